"""Error against time, and when a curve reaches an error."""

import itertools
import math
from dataclasses import dataclass

from .tables import Figure

# Farther beyond its last point than this factor in samples, a curve says nothing.
LONGEST_EXTRAPOLATION = 16


@dataclass(frozen=True)
class Point:
    spp: int
    seconds: float
    error: float
    scaled: bool  # From crops or a small frame.


@dataclass(frozen=True)
class Arrival:
    seconds: float
    note: str  # Empty between two whole frames.


@dataclass
class Curve:
    points: list[Point]  # By rising sample count.

    def at(self, spp: int) -> Point | None:
        return next((point for point in self.points if point.spp == spp), None)

    def reach(self, error: float) -> Arrival | None:
        """Between two points, the error is a power of the sample count, and the time is linear in it.
        Nothing is extrapolated below the first point, where the fixed costs are."""
        first = self.points[0]
        if first.error <= error:
            return Arrival(first.seconds, "at least")
        for a, b in itertools.pairwise(self.points):
            beyond = b.error > error
            if beyond and (b is not self.points[-1] or b.error >= a.error):
                continue
            doublings = math.log(error / a.error) / math.log(b.error / a.error) * math.log2(b.spp / a.spp)
            if doublings > math.log2(LONGEST_EXTRAPOLATION * b.spp / a.spp):
                return None
            spp = a.spp * 2**doublings
            seconds = a.seconds + (b.seconds - a.seconds) * (spp - a.spp) / (b.spp - a.spp)
            if beyond:
                return Arrival(max(seconds, b.seconds), "extrapolated")
            return Arrival(seconds, "scaled" if b.scaled else "")
        return None

    def lead_over(self, point: Point | None) -> Figure | str:
        """How many times sooner this curve has the point's error."""
        if not point:
            return "not run"
        arrival = self.reach(point.error)
        if not arrival:
            return "not reached"
        return Figure(point.seconds / arrival.seconds, arrival.note)
