"""How the pass grows with the size of the scene."""

from dataclasses import replace

from ..plan import FULL_SHOT, Plan

# Scale, culling and samples. Under `auto` the largest city gets a pass only for a long render.
CASES = ((1, "auto", 64), (40, "auto", 64), (200, "auto", 1024), (40, "on", 64))


def run(plan: Plan) -> None:
    table = plan.results.table(
        "From a town to a city",
        "`lamplight-scenes town --scale N`. Under `auto` a city gets the coarse pass. "
        "The peak is that of loading and the pre-passes.",
        {
            "Scale": "{}",
            "`--culling`": "{}",
            "Lights": "{}",
            "Pass": "{:.1f} s",
            "For each light": "{:.2f} ms",
            "Kept": "{:.0f} MB",
            "Peak": "{:.0f} MB",
        },
    )
    for _ in plan.scenes(["town"]):
        for scale, culling, spp in CASES:
            with table.attempt(scale, culling):
                scene = plan.renderers.generate("town", "--scale", scale)
                stats = plan.renderers.prepare(scene, replace(FULL_SHOT, spp=spp), "--culling", culling)
                seconds = stats["seconds"]["visibility"]
                memory = [stats["visibility"]["bytes"] / 1e6, stats["peak_memory_bytes"] / 1e6]
                table.add(scale, culling, stats["lights"], seconds, 1000 * seconds / stats["lights"], *memory)
