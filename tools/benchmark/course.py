"""What a scene's race is scored against: its exposure, the raw truth and our converged picture."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path

from .crops import flip_of_crops
from .images import LAMP_LEVEL, read_denoiser_inputs, read_exr, typical_brightness
from .oidn import denoise
from .plan import BOUNCES, Plan
from .shots import FRAME, Image, Shot

METERING = Shot((160, 90), 16, BOUNCES)
FEATURES = ("--aov", "albedo,normal")


class Course:
    def __init__(self, plan: Plan, scene: Path) -> None:
        self.plan, self.scene, self.crops = plan, scene, plan.effort.crops
        # Races are run with each renderer's default filter.
        self.renderers = replace(plan.renderers, filter_flags=())

    @cached_property
    def mid_tone(self) -> float:
        return typical_brightness(read_exr(self.renderers.reference_file(self.scene, METERING)))

    @cached_property
    def reference_files(self) -> list[Path]:
        shots = (Shot(FRAME, self.plan.effort.converged.spp, BOUNCES, crop=w) for w in self.crops.windows())
        return [self.renderers.reference_file(self.scene, shot, *FEATURES) for shot in shots]

    @cached_property
    def truth(self) -> Image:
        return self.crops.scored([read_exr(file) for file in self.reference_files])

    @cached_property
    def converged(self) -> Image:
        return self.crops.scored([self.denoised(file) for file in self.reference_files])

    def denoised(self, raw_crop: Path) -> Image:
        """By the library alone, since Lamplight would sample a margin many times the size of a crop."""
        return denoise(self.renderers.build, 1, read_denoiser_inputs(raw_crop), False, self.mid_tone)[0]

    def error(self, crops: Image, converged: Image) -> float:
        return flip_of_crops(crops, converged, self.mid_tone)

    def brightness(self, crops: Image) -> float:
        """Against the truth, without the lamps in view."""
        lit = self.truth.mean(axis=-1) < LAMP_LEVEL * self.mid_tone
        return float(crops[lit].mean() / self.truth[lit].mean() - 1)
