"""Raw efficiency, from strips of the full frame. A small image's error would mostly be aliasing."""

import itertools
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean

import numpy as np

from .images import away_from_lamps, read_exr, relative_mse, squared_errors
from .plan import FULL_SHOT, Plan, size_text
from .renderers import Stats, sampling_cpu_seconds
from .shots import FRAME, FRAME_PIXELS, FRAME_SPP, Image, Shot


@dataclass(frozen=True)
class Contender:
    flags: tuple[str, ...] = ()
    release: str = ""  # A commit, or empty for this build.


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


class Runner:
    """One contender's runs, with a cache of its own."""

    def __init__(self, plan: Plan, scene: Path, frame: Shot, contender: Contender, scratch: Path) -> None:
        release, self.scene = contender.release, scene
        renderers = plan.releases.renderers(release, plan.renderers) if release else plan.renderers
        self.renderers = replace(renderers, scratch=scratch)
        self.prepared = self.renderers.prepare(scene, frame, *contender.flags)
        self.flags = [*contender.flags, "--cache", scratch / "cache"]
        self.runs: list[Stats] = []
        self.images: list[Image] = []

    def render(self, strip: Shot) -> None:
        self.runs.append(self.renderers.run(self.scene, strip, *self.flags))
        self.images.append(read_exr(self.renderers.scratch / "image.exr"))

    def trial(self, reference: Image) -> Trial:
        first, second = np.split(np.vstack(self.images), 2)
        blocked, traced = (sum(run["shadow_rays"][key] for run in self.runs) for key in ("blocked", "traced"))
        return Trial(
            self.prepared["cpu_seconds"],
            mean(map(sampling_cpu_seconds, self.runs)) * FRAME_PIXELS / self.images[0][..., 0].size,
            relative_mse(first, second, reference),
            float(squared_errors(first, second, reference)[away_from_lamps(reference)].mean()),
            blocked / max(traced, 1),
            self.prepared["peak_memory_bytes"] / 1e6,
        )


def trials(plan: Plan, scene: Path, bounces: int, contenders: list[Contender]) -> list[Trial]:
    """They take turns, strip by strip, so that a drift in the machine's speed falls on all alike."""
    frame = replace(FULL_SHOT, bounces=bounces)
    reference = strip_reference(plan, scene, bounces)
    runners = [
        Runner(plan, scene, frame, contender, Path(tempfile.mkdtemp(dir=plan.renderers.scratch)))
        for contender in contenders
    ]
    for seed, crop, runner in itertools.product((1, 2), plan.effort.strips, runners):
        runner.render(replace(frame, seed=seed, crop=crop))
    return [runner.trial(reference) for runner in runners]
