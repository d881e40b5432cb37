"""The paper's experiment: one shadow ray to every light, with and without culling."""

from ..plan import BOUNCES, REAL, SUITE, Plan, size_text
from ..shots import Shot


def run(plan: Plan) -> None:
    size = plan.effort.all_lights_size
    table = plan.results.table(
        "Culling with `--light-sampler all`",
        f"`lamplight measure` at {size_text(size)}, one sample a pixel with {BOUNCES} bounces and four with "
        "direct light. Every culled ray is traced again to look for wrong ones. Speed-ups leave out the "
        "pass.",
        {
            "Scene": "{}",
            "Lights": "{}",
            "Wrongly culled": "{}",
            "Catch rate, direct": "{:.1%}",
            "Catch rate, bounces": "{:.1%}",
            "Speed-up, direct": "{:.1f}×",
            "Speed-up, bounces": "{:.1f}×",
        },
    )
    for name, scene in plan.scenes([*REAL, *SUITE, "gallery", "residential"]):
        with table.attempt(name):
            reports = [
                plan.renderers.measure(scene, shot) for shot in (Shot(size, 4, 0), Shot(size, 1, BOUNCES))
            ]
            table.add(
                name,
                reports[0]["lights"],
                sum(report["wrongly_culled"] for report in reports),
                *(report["catch_rate"] for report in reports),
                *(report["speed_up"]["all"] for report in reports),
            )
    suite_rows = [row for row in table.rows if row[0] in SUITE]
    table.add_summary(["Suite, geometric mean"], ["Speed-up, direct", "Speed-up, bounces"], suite_rows)
