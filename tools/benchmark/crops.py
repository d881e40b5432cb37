"""The crops that stand for the whole frame in scoring. They are the same for every scene and renderer."""

from dataclasses import dataclass

import numpy as np

from .images import flip
from .shots import FRAME, Image, Size, Window

# The denoiser's network halves a picture four times. Crops on that grid are filtered as the whole is.
GRID = 16
# Rendered but not scored, since the denoiser does worse at a border.
MARGIN = 6
# With this many samples or fewer it looks farther, so crops are grown by one step of the grid.
FEW_SAMPLES = 64


def grown(window: Window, pixels: int) -> Window:
    x0, y0, x1, y1 = window
    return max(x0 - pixels, 0), max(y0 - pixels, 0), min(x1 + pixels, FRAME[0]), min(y1 + pixels, FRAME[1])


def cut(image: Image, origin: Window, window: Window) -> Image:
    """The pixels of `window`, from an image of the window `origin`."""
    x0, y0, x1, y1 = window
    return image[y0 - origin[1] : y1 - origin[1], x0 - origin[0] : x1 - origin[0]]


@dataclass(frozen=True)
class Crops:
    count: int  # Odd, so that the lattice has one in each row and column.
    size: Size

    def windows(self, spp: int | None = None) -> list[Window]:
        """What is rendered; without `spp`, for a converged picture."""
        windows = []
        for i in range(self.count):
            cells = (i, (2 * i + self.count // 2 + 1) % self.count)
            x, y = (
                GRID * round(((cell + 0.5) * whole / self.count - side / 2) / GRID)
                for cell, whole, side in zip(cells, FRAME, self.size, strict=True)
            )
            window = (x, y, x + self.size[0], y + self.size[1])
            windows.append(grown(window, GRID if spp and spp <= FEW_SAMPLES else 0))
        return windows

    def scored(self, images: list[Image], spp: int | None = None) -> Image:
        """A stack of the scored pixels, from the images of `windows(spp)`."""
        triples = zip(images, self.windows(spp), self.windows(), strict=True)
        return np.stack([cut(image, origin, grown(window, -MARGIN)) for image, origin, window in triples])

    def scored_of_frame(self, frame: Image) -> Image:
        return self.scored([cut(frame, (0, 0, *FRAME), window) for window in self.windows()])


def flip_of_crops(crops: Image, reference: Image, mid_tone: float) -> float:
    return float(np.mean([flip(a, b, mid_tone) for a, b in zip(crops, reference, strict=True)]))
