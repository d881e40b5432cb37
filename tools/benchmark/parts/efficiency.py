"""Raw efficiency against earlier releases."""

from pathlib import Path

from ..plan import BOUNCES, PLAIN, REAL, Plan
from ..releases import BASELINE, FIRST_RELEASE
from ..strips import Contender, describe_trials, trials

LEADS = [f"Over {BASELINE}", "With outliers"]


def compare(plan: Plan, scene: Path) -> list[float]:
    releases = [commit for commit in plan.releases.programs if commit == BASELINE or scene.stem in PLAIN]
    ours, old, *older = trials(plan, scene, BOUNCES, [Contender(release=c) for c in ("", *releases)])
    cells = [ours.fixed, ours.sampling, old.seconds / ours.seconds, old.error / ours.error]
    return [*cells, ours.lead_over(old), ours.lead_over(old, outliers=True), *map(ours.lead_over, older)]


def run(plan: Plan) -> None:
    table = plan.results.table(
        f"Raw efficiency with {BOUNCES} bounces",
        f"{describe_trials(plan)} The lead over {BASELINE} is the product of the two ratios before it.",
        {
            "Scene": "{}",
            "Loading and pre-passes": "{:.1f} s",
            "Sampling": "{:.0f} s",
            **dict.fromkeys(["Quicker", "Less error", *LEADS, f"Over {FIRST_RELEASE}"], "{:.2f}×"),
        },
    )
    # Any that must be built are built now, with every core, and not beside a timed run.
    for commit in plan.releases.programs:
        plan.releases.program(commit)
    table.add_results(plan.on_single_cores([*REAL, *PLAIN], compare))
    table.add_summary(["Real scenes, geometric mean"], LEADS, [row for row in table.rows if row[0] in REAL])
