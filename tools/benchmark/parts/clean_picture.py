"""The headline: how soon a denoised picture is as clean as Cycles' is at 256 samples."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..images import brightness_difference, flip, read_exr
from ..plan import BOUNCES, REAL, SUITE, Plan, size_text
from ..shots import FRAME, FRAME_PIXELS, Image, Shot, Take, Unavailable

CYCLES_SPP = 256
LADDER = (1, 2, 4, 8, 16, 32, 64, 128, 256)
CONFIRMED_SCENE = "street"
CONFIRMING_SPP = 4


def cycles_pictures(plan: Plan, scene: Path) -> tuple[Take, Image]:
    """The picture to match, and the converged one. Denoising so few pixels adds little to the time."""
    converged = replace(plan.effort.converged, denoised=True, seed=99)
    timed, reference = plan.renderers.peer(
        "cycles", scene, [replace(converged, spp=CYCLES_SPP, seed=0), converged]
    )
    return timed, reference.image


def samples_for(plan: Plan, scene: Path, target: float, *flags: object) -> tuple[int, Take]:
    """Interpolated between two renders and rounded up. The small pictures have all the pre-passes."""
    renderers = plan.renderers
    reference = renderers.reference(scene, plan.effort.converged, "denoised.")
    flags += ("--denoise", "on", "--guiding", "on", *renderers.warm_flags())
    worse = None
    for spp in LADDER:
        seconds = renderers.run(scene, replace(plan.effort.converged, spp=spp), *flags)["seconds"]
        take = Take(read_exr(renderers.scratch / "image.exr"), 0, seconds["sampling"], spp)
        error = flip(take.image, reference)
        if error <= target:
            return (
                math.ceil(spp / 2 ** (math.log(target / error) / math.log(worse / error))) if worse else spp
            ), take
        worse = error
    raise Unavailable(f"FLIP {worse:.4f} at {LADDER[-1]} samples")


def compare(plan: Plan, scene: Path) -> list[Any]:
    renderers = plan.renderers
    timed, converged = cycles_pictures(plan, scene)
    target = flip(timed.image, converged)
    spp, take = samples_for(plan, scene, target)
    if spp <= plan.effort.most_full_size_spp:
        seconds = renderers.run(scene, Shot(FRAME, spp, BOUNCES), "--denoise", "on")["seconds"]
        total = seconds["total"]
    else:
        prepared = renderers.prepare(scene, Shot(FRAME, spp, BOUNCES))["seconds"]["total"]
        seconds = renderers.run(scene, Shot(FRAME, 1, 0), "--denoise", "on", "--culling", "off")["seconds"]
        total = prepared + take.seconds_per_sample * FRAME_PIXELS * spp + seconds["denoise"]
    theirs = timed.frame_seconds(CYCLES_SPP) + seconds["denoise"]
    ours = renderers.reference(scene, plan.effort.converged, "denoised.")
    how = "measured" if spp <= plan.effort.most_full_size_spp else "scaled"
    return [target, brightness_difference(converged, ours), theirs, spp, total, how, theirs / total]


def confirm(plan: Plan, scene: Path) -> list[float]:
    (full,) = plan.renderers.peer("cycles", scene, [Shot(FRAME, CONFIRMING_SPP, BOUNCES)])
    scaled = cycles_pictures(plan, scene)[0].seconds_per_sample * FRAME_PIXELS * CONFIRMING_SPP
    return [scaled, full.sampling_seconds]


def run(plan: Plan) -> None:
    if "cycles" not in plan.peers:
        return
    converged = plan.effort.converged
    table = plan.results.table(
        "Time to a clean picture",
        f"Seconds for {size_text(FRAME)} with {BOUNCES} bounces, everything included, to reach the FLIP "
        f"error that Cycles has at {CYCLES_SPP} samples. Both are denoised, and each is held against its "
        f"own denoised picture of {converged.spp} samples. Errors are found at "
        f"{size_text(converged.size)}. Cycles' sampling time is scaled from that size, and it is charged "
        "only our denoiser's time.",
        {
            "Scene": "{}",
            "FLIP": "{:.4f}",
            "Cycles' brightness": "{:+.1%}",
            "Cycles": "{:.0f} s",
            "Our samples": "{}",
            "Lamplight": "{:.1f} s",
            "Our time is": "{}",
            "Sooner": "{:.1f}×",
        },
    )
    for name, scene in plan.scenes([*REAL, *SUITE, "gallery"]):
        with table.attempt(name):
            table.add(name, *compare(plan, scene))
    table.add_geometric_means(
        ["Real scenes, geometric mean"], ["Sooner"], [row for row in table.rows if row[0] in REAL]
    )

    check = plan.results.table(
        "Does Cycles' time scale?",
        f"Sampling {size_text(FRAME)} at {CONFIRMING_SPP} samples.",
        {"Scene": "{}", "Scaled": "{:.1f} s", "Measured": "{:.1f} s"},
    )
    for name, scene in plan.scenes([CONFIRMED_SCENE]):
        with check.attempt(name):
            check.add(name, *confirm(plan, scene))
