"""What a renderer is asked for, and what it hands back."""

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

    @property
    def window(self) -> Window:
        return self.crop or (0, 0, *self.size)

    @property
    def pixels(self) -> int:
        x0, y0, x1, y1 = self.window
        return (x1 - x0) * (y1 - y0)


@dataclass
class Take:
    image: Image
    fixed_seconds: float  # Loading and passes: what more samples would not add to.
    sampling_seconds: float
    spp: float  # Those really taken, where a renderer cannot stop at an exact count.

    @property
    def seconds_per_sample(self) -> float:
        return self.sampling_seconds / (self.image.shape[0] * self.image.shape[1] * self.spp)

    def frame_seconds(self, spp: float = FRAME_SPP) -> float:
        return self.fixed_seconds + self.seconds_per_sample * FRAME_PIXELS * spp


class Unavailable(Exception):
    """A renderer could not do what was asked. The text goes into the table."""
