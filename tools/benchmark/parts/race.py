"""The headline: how much sooner a denoised picture is as clean as a rival's."""

from dataclasses import dataclass
from pathlib import Path

from ..course import Course
from ..curves import Curve
from ..laps import Laps
from ..plan import BOUNCES, REAL, Plan, size_text
from ..plot import draw_races
from ..rivals import Entry, rivals_in
from ..shots import FRAME, Image, Unavailable

LABELS = {"path": "Lamplight, path", "irradiance": "Lamplight, irradiance"}


@dataclass
class Standing:
    curve: Curve
    set_up: str
    from_truth: list[float]  # The brightness and FLIP of the converged picture that the curve is held to.


Race = dict[str, Standing | Unavailable]


def race(plan: Plan, scene: Path) -> Race:
    course = Course(plan, scene)

    def from_truth(converged: Image) -> list[float]:
        return [course.brightness(converged), course.error(converged, course.truth)]

    standings: Race = {}
    for rival in rivals_in(plan):
        try:
            entry = Entry(course, rival)
            standings[rival.label] = Standing(entry.curve(), entry.set_up, from_truth(entry.converged))
        except Unavailable as failure:
            standings[rival.label] = failure
    for integrator in plan.integrators:
        try:
            curve = Laps(course, integrator).curve()
            standings[LABELS[integrator]] = Standing(curve, "defaults", from_truth(course.converged))
        except Unavailable as failure:
            standings[LABELS[integrator]] = failure
    return standings


def curves_of(standings: Race) -> dict[str, Curve]:
    return {label: entry.curve for label, entry in standings.items() if isinstance(entry, Standing)}


def add_leads(plan: Plan, races: dict[str, dict[str, Curve]], rival: str) -> None:
    columns = {f"{name} at {spp}": (name, spp) for name in plan.integrators for spp in plan.ladders.peers}
    table = plan.results.table(
        f"Lead over {rival}",
        "How many times sooner each of our integrators has the error that the rival has at so many samples. "
        'Our curve is interpolated between whole frames, unless it says "scaled" (towards a point from '
        'crops), "extrapolated", or "at least" (our fewest samples are already cleaner).',
        {"Scene": "{}", **dict.fromkeys(columns, "{:.1f}×")},
    )
    for scene, curves in races.items():
        if rival in curves:
            leads = (
                curves[LABELS[name]].lead_over(curves[rival].at(spp)) if LABELS[name] in curves else "failed"
                for name, spp in columns.values()
            )
            table.add(scene, *leads)
    rows = list(table.rows)
    table.add_summary(["Geometric mean"], list(columns), rows)
    table.add_summary(["Worst"], list(columns), rows, min)


def add_curves(plan: Plan, races: dict[str, Race | Unavailable]) -> None:
    effort = plan.effort
    points = plan.results.table(
        "Error against time",
        f"Denoised pictures of {size_text(FRAME)} with {BOUNCES} bounces, in CPU seconds on one core with "
        f"everything included. The error is FLIP in {effort.crops.count} crops, against the renderer's own "
        f"denoised picture of {effort.converged.spp} samples; both our integrators are held against the path "
        f"tracer's. The peers' times are scaled from {size_text(effort.timing_size)}. Our scaled points "
        "continue the last whole frame, by the fall in error of raw crops that are denoised apart.",
        {"Scene": "{}", "Renderer": "{}", "Samples": "{}", "Time": "{:.1f} s", "FLIP": "{:.4f}", "How": "{}"},
    )
    truth = plan.results.table(
        "Converged pictures against the raw truth",
        f"The truth is our raw picture of {effort.converged.spp} samples, in the same crops. Its noise is in "
        "every FLIP here, and ours is denoised from those very samples. Brightness leaves out lamps in view.",
        {"Scene": "{}", "Renderer": "{}", "Set-up": "{}", "Brightness": "{:+.1%}", "FLIP": "{:.4f}"},
    )
    for scene, standings in races.items():
        for label, entry in standings.items() if isinstance(standings, dict) else [("All", standings)]:
            if isinstance(entry, Unavailable):
                points.add(scene, label, f"no result: {entry}")
                continue
            for p in entry.curve.points:
                points.add(scene, label, p.spp, p.seconds, p.error, "scaled" if p.scaled else "whole")
            if label != LABELS["irradiance"] or "path" not in plan.integrators:
                truth.add(
                    scene, "Lamplight" if label in LABELS.values() else label, entry.set_up, *entry.from_truth
                )


def run(plan: Plan) -> None:
    races = plan.on_single_cores(REAL, race)
    curves = {scene: curves_of(found) for scene, found in races.items() if isinstance(found, dict)}
    for rival in rivals_in(plan):
        add_leads(plan, curves, rival.label)
    add_curves(plan, races)
    if drawn := {scene: found for scene, found in curves.items() if found}:
        labels = [*LABELS.values(), *(rival.label for rival in rivals_in(plan))]
        plan.results.stem.with_suffix(".svg").write_text(draw_races(drawn, labels))
