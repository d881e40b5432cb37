"""The peers' side of a race."""

from dataclasses import dataclass, replace
from statistics import mean

from .course import Course
from .curves import Curve, Point
from .images import relative_mse
from .plan import BOUNCES, Plan
from .renderers import REFERENCE_SEED
from .shots import FRAME, FRAME_PIXELS, Image, Shot, Take

MID_TONE = 0.2
PILOT = Shot((96, 54), 16, BOUNCES)
TIMING_SPP = 16


@dataclass(frozen=True)
class Rival:
    label: str
    set_ups: tuple[str, ...]  # Modules of `peers`. The most efficient on a scene runs there.


RIVALS = {
    "cycles": [Rival("Cycles", ("cycles", "cycles_no_mis"))],
    "luxcore": [Rival("LuxCore, caches", ("luxcore",)), Rival("LuxCore", ("luxcore_plain",))],
}


def rivals_in(plan: Plan) -> list[Rival]:
    return [rival for peer in plan.peers for rival in RIVALS.get(peer, [])]


class Entry:
    """One rival on one scene."""

    def __init__(self, course: Course, rival: Rival) -> None:
        self.course = course
        self.exposure = float(f"{MID_TONE / course.mid_tone:.3g}")
        self.set_up = min(rival.set_ups, key=self.pilot_cost) if rival.set_ups[1:] else rival.set_ups[0]
        converged = self.crop_takes([course.plan.effort.converged.spp], REFERENCE_SEED)[0]
        self.converged: Image = course.crops.scored([take.image for take in converged])
        self.rungs = self.crop_takes(course.plan.ladders.peers, 0)

    def takes(self, set_up: str, shots: list[Shot], timed: bool = False) -> list[Take]:
        exposed = [replace(shot, exposure=self.exposure) for shot in shots]
        return self.course.plan.peer_runs.takes(set_up, self.course.scene, exposed, timed)

    def pilot_cost(self, set_up: str) -> float:
        first, second = self.takes(set_up, [replace(PILOT, seed=seed) for seed in (1, 2)])
        error = relative_mse(first.image, second.image, (first.image + second.image) / 2)
        return error * (first.sampling_seconds + second.sampling_seconds)

    def crop_takes(self, ladder: list[int], seed: int) -> list[list[Take]]:
        crops = self.course.crops
        shots = [
            Shot(FRAME, spp, BOUNCES, seed, window, denoised=True)
            for spp in ladder
            for window in crops.windows(None if seed == REFERENCE_SEED else spp)
        ]
        takes = self.takes(self.set_up, shots)
        return [takes[first : first + crops.count] for first in range(0, len(takes), crops.count)]

    def curve(self) -> Curve:
        """Times are scaled from a small frame, and count only the samples that the crops really took."""
        course = self.course
        small = Shot(course.plan.effort.timing_size, TIMING_SPP, BOUNCES)
        raw, denoised = self.takes(self.set_up, [small, replace(small, spp=1, denoised=True)], timed=True)
        denoising = max(denoised.seconds_per_sample - raw.seconds_per_sample, 0) * denoised.spp
        points = []
        for spp, takes in zip(course.plan.ladders.peers, self.rungs, strict=True):
            sampling = raw.seconds_per_sample * mean(take.spp for take in takes)
            error = course.error(course.crops.scored([take.image for take in takes], spp), self.converged)
            points.append(Point(spp, raw.fixed_seconds + FRAME_PIXELS * (sampling + denoising), error, True))
        return Curve(points)
