"""Raw efficiency against earlier releases."""

from pathlib import Path

from ..plan import BOUNCES, PLAIN, REAL, Plan
from ..releases import BASELINE, FIRST_RELEASE
from ..strips import describe_trials, trial

LEADS = [f"Over {BASELINE}", "With outliers"]


def compare(plan: Plan, scene: Path) -> list[float]:
    ours, old = (trial(plan, scene, BOUNCES, [], release) for release in ("", BASELINE))
    cells = [ours.fixed, ours.sampling, old.seconds / ours.seconds, old.error / ours.error]
    cells += [ours.lead_over(old), ours.lead_over(old, outliers=True)]
    if FIRST_RELEASE in plan.releases.programs and scene.stem in PLAIN:
        cells.append(ours.lead_over(trial(plan, scene, BOUNCES, [], FIRST_RELEASE)))
    return cells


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
