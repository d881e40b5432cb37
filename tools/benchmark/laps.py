"""Our side of a race. Each run is made once, and shared by the parts that need it."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from .course import FEATURES, Course
from .curves import Curve, Point
from .images import read_exr
from .plan import BOUNCES
from .renderers import Stats, sampling_cpu_seconds
from .shots import FRAME, FRAME_PIXELS, Shot
from .store import digest


@dataclass
class Lap:
    shot: Shot
    file: Path
    stats: Stats

    @property
    def seconds(self) -> float:
        return float(self.stats["cpu_seconds"])

    @property
    def sampling(self) -> float:
        return sampling_cpu_seconds(self.stats)

    @property
    def fixed(self) -> float:
        return self.seconds - self.sampling


def frame_seconds(crops: list[Lap]) -> float:
    """Of a whole raw frame. The first crop ran the pre-passes."""
    share = sum(lap.shot.pixels for lap in crops) / FRAME_PIXELS
    return crops[0].fixed + sum(lap.sampling for lap in crops) / share


@dataclass
class Laps:
    """One integrator on one scene."""

    course: Course
    integrator: str

    def lap(self, shot: Shot, *flags: object) -> Lap:
        renderers, scene = self.course.renderers, self.course.scene
        kind = f"{self.integrator}-{shot.spp}{'-crop' if shot.crop else ''}"
        file = renderers.timed.file(scene, kind, ".exr", digest(renderers.program), shot)
        stats = file.with_suffix(".json")
        if not stats.exists():
            figures = renderers.run(scene, shot, "--integrator", self.integrator, *flags)
            shutil.move(renderers.scratch / "image.exr", file)
            stats.write_text(json.dumps(figures))
        return Lap(shot, file, json.loads(stats.read_text()))

    def whole(self, spp: int, bounces: int = BOUNCES) -> Lap:
        """What a PNG would hold, before its view transform. Nothing is cached."""
        return self.lap(Shot(FRAME, spp, bounces), "--denoise", "on", "--aov", "noisy")

    def crops(self, spp: int) -> list[Lap]:
        cache = self.course.renderers.scratch / f"{self.integrator}-{spp}"
        shots = (Shot(FRAME, spp, BOUNCES, crop=window) for window in self.course.crops.windows(spp))
        return [self.lap(shot, *FEATURES, "--cache", cache) for shot in shots]

    def crop_error(self, spp: int) -> float:
        course = self.course
        pictures = [course.denoised(lap.file) for lap in self.crops(spp)]
        return course.error(course.crops.scored(pictures, spp), course.converged)

    def whole_point(self, spp: int) -> Point:
        course, lap = self.course, self.whole(spp)
        error = course.error(course.crops.scored_of_frame(read_exr(lap.file)), course.converged)
        return Point(spp, lap.seconds, error, False)

    def seconds_per_spp(self) -> float:
        """What one more sample a pixel adds, without any part of sampling that is done only once."""
        *lower, top = map(self.whole, self.course.plan.ladders.whole[-2:])
        steps = [(top.sampling - lap.sampling) / (top.shot.spp - lap.shot.spp) for lap in lower]
        return min(step for step in [top.sampling / top.shot.spp, *steps] if step > 0)

    def scaled_point(self, top: Point, spp: int) -> Point:
        """Crops miss what Lamplight does round the denoiser, so they only say by what factor the error of
        the last whole frame falls."""
        longer_passes = max(self.crops(spp)[0].fixed - self.crops(top.spp)[0].fixed, 0)
        seconds = top.seconds + longer_passes + (spp - top.spp) * self.seconds_per_spp()
        return Point(spp, seconds, top.error * self.crop_error(spp) / self.crop_error(top.spp), True)

    def curve(self) -> Curve:
        ladders = self.course.plan.ladders
        points = [self.whole_point(spp) for spp in ladders.whole]
        return Curve(points + [self.scaled_point(points[-1], spp) for spp in ladders.cropped])
