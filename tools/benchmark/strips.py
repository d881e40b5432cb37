"""Raw efficiency, from strips of the full frame. A small image's error would mostly be aliasing."""

import json
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import mean

import numpy as np

from .images import away_from_lamps, read_exr, relative_mse, squared_errors
from .plan import FULL_SHOT, Plan, size_text
from .renderers import Renderers, sampling_cpu_seconds
from .shots import FRAME, FRAME_PIXELS, FRAME_SPP, Image
from .store import digest


@dataclass
class Trial:
    fixed: float
    sampling: float
    error: float
    error_with_outliers: float
    blocked: float
    peak: float

    @property
    def seconds(self) -> float:
        return self.fixed + self.sampling

    def lead_over(self, other: "Trial", outliers: bool = False) -> float:
        ratio = other.error_with_outliers / self.error_with_outliers if outliers else other.error / self.error
        return ratio * other.seconds / self.seconds


def describe_trials(plan: Plan) -> str:
    return (
        f"Ratios of 1 / (CPU seconds × relative MSE) for {size_text(FRAME)} at {FRAME_SPP} samples, with no "
        f"denoiser or clamp. The error is from two seeds, in {len(plan.effort.strips)} strips across the "
        "frame, without the lamps in view and the worst 0.1% of pixels. Loading and pre-passes are as "
        "measured, and sampling is scaled from the strips."
    )


def strip_reference(plan: Plan, scene: Path, bounces: int) -> Image:
    """It gives the brightness that errors are relative to."""
    shot = replace(FULL_SHOT, spp=2 * FRAME_SPP, bounces=bounces)
    return np.vstack([plan.renderers.reference(scene, replace(shot, crop=s)) for s in plan.effort.strips])


def run_trial(plan: Plan, scene: Path, bounces: int, flags: list[object], renderers: Renderers) -> Trial:
    frame = replace(FULL_SHOT, bounces=bounces)
    strips = [replace(frame, crop=crop) for crop in plan.effort.strips]
    reference = strip_reference(plan, scene, bounces)
    prepared = renderers.prepare(scene, frame, *flags)
    images, runs = [], []
    for seed in (1, 2):
        parts = []
        for strip in strips:
            cached = [*flags, "--cache", renderers.scratch / "cache"]
            runs.append(renderers.run(scene, replace(strip, seed=seed), *cached))
            parts.append(read_exr(renderers.scratch / "image.exr"))
        images.append(np.vstack(parts))
    blocked, traced = (sum(stats["shadow_rays"][key] for stats in runs) for key in ("blocked", "traced"))
    return Trial(
        prepared["cpu_seconds"],
        mean(map(sampling_cpu_seconds, runs)) * FRAME_PIXELS / strips[0].pixels,
        relative_mse(images[0], images[1], reference),
        float(squared_errors(images[0], images[1], reference)[away_from_lamps(reference)].mean()),
        blocked / max(traced, 1),
        prepared["peak_memory_bytes"] / 1e6,
    )


def trial(plan: Plan, scene: Path, bounces: int, flags: list[object], release: str = "") -> Trial:
    """Of this build, or of the release with that commit."""
    renderers = plan.releases.renderers(release, plan.renderers) if release else plan.renderers
    inputs = (digest(renderers.program), bounces, flags, plan.effort.strips)
    file = renderers.timed.file(scene, f"strips{release}", ".json", *inputs)
    if not file.exists():
        file.write_text(json.dumps(asdict(run_trial(plan, scene, bounces, flags, renderers))))
    return Trial(**json.loads(file.read_text()))
