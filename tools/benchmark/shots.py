"""What a renderer is asked for, and what it hands back."""

import resource
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.float32]
Size = tuple[int, int]
Window = tuple[int, int, int, int]

# All times are stated for this image.
FRAME: Size = (1280, 720)
FRAME_PIXELS = FRAME[0] * FRAME[1]
FRAME_SPP = 64


@dataclass(frozen=True)
class Shot:
    size: Size
    spp: int
    bounces: int
    seed: int = 0
    crop: Window | None = None
    frame: int = 1
    denoised: bool = False
    # What brings the picture to a mid-tone of 0.2. Given it, a peer keeps its users' defaults, which assume
    # such a picture. Without it, a peer is unbiased and has the box filter.
    exposure: float | None = None

    @property
    def window(self) -> Window:
        return self.crop or (0, 0, *self.size)

    @property
    def pixels(self) -> int:
        x0, y0, x1, y1 = self.window
        return (x1 - x0) * (y1 - y0)


@dataclass
class Take:
    """A peer's picture. Its times are CPU seconds."""

    image: Image
    fixed_seconds: float  # Loading and passes: what more samples would not add to.
    sampling_seconds: float  # With any denoising.
    spp: float  # The mean of those really taken.

    @property
    def seconds_per_sample(self) -> float:
        return self.sampling_seconds / (self.image.shape[0] * self.image.shape[1] * self.spp)


def cpu_seconds() -> float:
    """Of this process and its finished children."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


class Unavailable(Exception):
    """A renderer could not do what was asked. The text goes into the table."""
