"""How the pass grows with the size of the scene."""

from ..plan import FULL_SHOT, Plan


def run(plan: Plan) -> None:
    table = plan.results.table(
        "Ten times the town",
        "Five by two copies of the town, side by side, with `--culling on`.",
        {"Scene": "{}", "Lights": "{:.0f}", "Pass, s": "{:.2f}", "Kept, MB": "{:.1f}", "Peak, MB": "{:.1f}"},
    )
    for name, town in plan.scenes(["town"]):
        with table.attempt(name):
            bounds = plan.renderers.info(town)["bounds"]
            width, _, depth = (high - low for low, high in zip(bounds["min"], bounds["max"], strict=True))
            copies = [
                {"file": str(town), "translate": [x * width, 0, z * depth]}
                for x in range(5)
                for z in range(2)
            ]
            rows = []
            for scene in (town, plan.write_scene("towns", {"objects": copies})):
                stats = plan.renderers.prepare(scene, FULL_SHOT, "--culling", "on")
                memory = [stats["visibility"]["bytes"] / 1e6, stats["peak_memory_bytes"] / 1e6]
                rows.append([stats["lights"], stats["seconds"]["visibility"], *memory])
                table.add(scene.stem, *rows[-1])
            table.add("Ratio", *(large / small for small, large in zip(*rows, strict=True)))
