"""What the irradiance cache gains over the path tracer of the same build, and its bias."""

from pathlib import Path
from typing import Any

import numpy as np

from ..course import Course
from ..images import block_differences, read_exr, read_layer, relative_mse
from ..laps import Laps, frame_seconds
from ..plan import BOUNCES, REAL, Plan, size_text
from ..shots import FRAME, FRAME_SPP
from ..tables import Figure

MATCHED_SPP = (64, 16)
BLOCKS = 8
MANY_BOUNCES = 16
LEADS = [*(f"Sooner than {spp} samples" for spp in MATCHED_SPP), "Raw efficiency"]


def raw_cost(laps: Laps) -> float:
    """Seconds times the error against the truth, so that bias counts."""
    course, crops = laps.course, laps.crops(FRAME_SPP)
    image = np.vstack(list(course.crops.scored([read_exr(lap.file) for lap in crops], FRAME_SPP)))
    truth = np.vstack(list(course.truth))
    return frame_seconds(crops) * relative_mse(image, truth, truth)


def bias(cache: Laps, path: Laps, spp: int) -> list[Figure]:
    image, reference = (read_layer(laps.whole(spp).file, "noisy") for laps in (cache, path))
    figures = []
    for blocks in (1, BLOCKS):
        differences, errors = block_differences(image, reference, blocks)
        worst = np.abs(differences).argmax()
        figures.append(Figure(float(differences[worst]), f"±{errors[worst]:.1%}"))
    return figures


def cost_of_bounces(cache: Laps) -> float:
    """At the top of the ladder, with the added time of sampling scaled from the rung below."""
    ladder = cache.course.plan.ladders.whole
    spp, top = ladder[-2:][0], cache.whole(ladder[-1])
    few, many = cache.whole(spp), cache.whole(spp, MANY_BOUNCES)
    return (top.fixed + many.fixed - few.fixed + top.sampling * many.sampling / few.sampling) / top.seconds


def compare(plan: Plan, scene: Path) -> list[Any]:
    course = Course(plan, scene)
    cache, path = Laps(course, "irradiance"), Laps(course, "path")
    cached, traced = cache.curve(), path.curve()
    return [
        *(cached.lead_over(traced.at(spp)) for spp in MATCHED_SPP),
        raw_cost(path) / raw_cost(cache),
        *bias(cache, path, plan.ladders.whole[-1]),
        cost_of_bounces(cache),
    ]


def run(plan: Plan) -> None:
    ladder = plan.ladders.whole
    table = plan.results.table(
        "Irradiance cache",
        f"Against the path tracer, at {size_text(FRAME)} in CPU seconds with everything included. The first "
        "two columns come from the curves of the part `race`"
        f"{'' if MATCHED_SPP[0] in ladder else f', whose points above {ladder[-1]} samples are scaled'}. Raw "
        f"efficiency is 1 / (seconds × relative MSE) at {FRAME_SPP} samples, in the race's crops and against "
        "its raw truth, so bias counts; sampling is scaled from the crops. Bias is that of whole raw frames "
        f"at {ladder[-1]} samples, in the mean and the worst of {BLOCKS}×{BLOCKS} blocks, with the standard "
        f"error of their noise. The last column is for {ladder[-1]} samples, scaled from frames of "
        f"{ladder[-2:][0]}.",
        {
            "Scene": "{}",
            **dict.fromkeys(LEADS, "{:.2f}×"),
            "Bias": "{:+.1%}",
            "Worst block": "{:+.1%}",
            f"Time of {MANY_BOUNCES} bounces over {BOUNCES}": "{:.2f}",
        },
    )
    table.add_results(plan.on_single_cores(REAL, compare))
    rows = list(table.rows)
    table.add_summary(["Geometric mean"], [*LEADS, list(table.formats)[-1]], rows)
    table.add_summary(["Worst"], LEADS, rows, min)
