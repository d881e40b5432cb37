"""How the pass grows with the size of the scene."""

from ..plan import FULL_SHOT, Plan

SCALES = (1, 40, 200)


def run(plan: Plan) -> None:
    table = plan.results.table(
        "From a town to a city",
        "`lamplight-scenes town --scale N`, with `--culling on`. "
        "The peak is that of loading and the pre-passes.",
        {
            "Scale": "{}",
            "Lights": "{}",
            "Pass": "{:.1f} s",
            "For each light": "{:.2f} ms",
            "Kept": "{:.0f} MB",
            "Peak": "{:.0f} MB",
        },
    )
    for _ in plan.scenes(["town"]):
        for scale in SCALES:
            with table.attempt(scale):
                scene = plan.renderers.generate("town", "--scale", scale)
                stats = plan.renderers.prepare(scene, FULL_SHOT, "--culling", "on")
                seconds = stats["seconds"]["visibility"]
                memory = [stats["visibility"]["bytes"] / 1e6, stats["peak_memory_bytes"] / 1e6]
                table.add(scale, stats["lights"], seconds, 1000 * seconds / stats["lights"], *memory)
