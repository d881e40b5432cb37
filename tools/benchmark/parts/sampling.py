"""What the proof, the learned weights and guiding each buy."""

from pathlib import Path

from ..plan import BOUNCES, REAL, SUITE, Plan
from ..strips import Contender, describe_trials, trials

BASELINES = {
    "`tree`": Contender(("--light-sampler", "tree", "--culling", "off")),
    "`weights`, no culling": Contender(("--light-sampler", "weights", "--culling", "off")),
    "`weights`, culling": Contender(("--light-sampler", "weights", "--culling", "on")),
    "`all`, culling": Contender(("--light-sampler", "all", "--culling", "on")),
}


def compare_direct(plan: Plan, scene: Path) -> list[float]:
    ours, *others = trials(plan, scene, 0, [Contender(), *BASELINES.values()])
    return [ours.blocked, *map(ours.lead_over, others)]


def compare_bounced(plan: Plan, scene: Path) -> list[float]:
    ours, unguided = trials(plan, scene, BOUNCES, [Contender(), Contender(("--guiding=off",))])
    return [ours.fixed, ours.sampling, ours.peak, ours.lead_over(unguided)]


def run(plan: Plan) -> None:
    direct = plan.results.table(
        "Direct light",
        describe_trials(plan),
        {"Scene": "{}", "Blocked": "{:.0%}", **{f"Over {name}": "{:.1f}×" for name in BASELINES}},
    )
    bounced = plan.results.table(
        f"With {BOUNCES} bounces",
        "The same. The peak is that of the pre-passes.",
        {
            "Scene": "{}",
            "Loading and pre-passes": "{:.1f} s",
            "Sampling": "{:.0f} s",
            "Peak": "{:.0f} MB",
            "Over `--guiding off`": "{:.2f}×",
        },
    )
    for table, compare in ((direct, compare_direct), (bounced, compare_bounced)):
        table.add_results(plan.on_single_cores([*REAL, *SUITE, "gallery", "cornell"], compare))
        real = [row for row in table.rows if row[0] in REAL]
        table.add_summary(
            ["Real scenes, geometric mean"],
            [h for h, form in table.formats.items() if form.endswith("×")],
            real,
        )
