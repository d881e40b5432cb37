"""Fills the store with references and the peers' pictures, ahead of the timed parts."""

from pathlib import Path

from ..course import Course
from ..plan import BOUNCES, PLAIN, REAL, Plan
from ..rivals import Entry, rivals_in
from ..strips import strip_reference


def fill(plan: Plan, scene: Path) -> list[str]:
    strip_reference(plan, scene, BOUNCES)
    if scene.stem in PLAIN:
        return []
    course = Course(plan, scene)
    _ = course.reference_files
    return [", ".join(Entry(course, rival).set_up for rival in rivals_in(plan))]


def run(plan: Plan) -> None:
    table = plan.results.table("References", "What is stored.", {"Scene": "{}", "Peers' set-ups": "{}"})
    table.add_results(plan.on_single_cores([*REAL, *PLAIN], fill))
