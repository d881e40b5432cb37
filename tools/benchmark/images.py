"""Reading images, and the measures of their error. Every renderer's images go through the same code."""

import subprocess
from pathlib import Path
from typing import Any

import flip_evaluator
import numpy as np
import OpenEXR

from .shots import Image

# Errors in pixels darker than this part of the typical brightness count as if they were that bright.
BLACK_LEVEL = 0.1
# A pixel this many times brighter than is typical is taken to show a lamp.
LAMP_LEVEL = 20
MIDDLE_GREY = 0.18


def read_exr(file: Path, channels: tuple[str, ...] = ("R", "G", "B")) -> Image:
    layers = OpenEXR.File(str(file), separate_channels=True).channels()
    return np.stack([layers[name].pixels for name in channels], axis=-1).astype(np.float32)


def read_layer(file: Path, layer: str) -> Image:
    return read_exr(file, tuple(f"{layer}.{channel}" for channel in ("XYZ" if layer == "normal" else "RGB")))


def read_denoiser_inputs(file: Path) -> dict[str, Image]:
    return {
        "color": read_exr(file),
        "albedo": read_layer(file, "albedo"),
        "normal": read_layer(file, "normal"),
    }


def read_header(file: Path) -> dict[str, Any]:
    return dict(OpenEXR.File(str(file), header_only=True).header())


def neighbourhood(values: np.ndarray, radius: int) -> np.ndarray:
    """Each pixel's square of neighbours, along two new last axes."""
    side = 2 * radius + 1
    return np.lib.stride_tricks.sliding_window_view(np.pad(values, radius, mode="edge"), (side, side))


def typical_brightness(image: Image) -> float:
    """The mean, without the brightest twentieth, where the lamps are."""
    ranked = np.sort(image.mean(axis=-1), axis=None)
    return float(ranked[: ranked.size - ranked.size // 20].mean())


def away_from_lamps(reference: Image) -> np.ndarray:
    """False at and beside lamps in view. They would hide any difference in the light that they cast."""
    return neighbourhood(reference.mean(axis=-1), 1).max(axis=(-2, -1)) < LAMP_LEVEL * typical_brightness(
        reference
    )


def run_relative_mse(first: Image, second: Image, reference: Image) -> np.ndarray:
    """See relative_mse.cpp."""
    data = (
        np.array(first.shape[1::-1], np.int32).tobytes()
        + np.array([first, second, reference], np.float32).tobytes()
    )
    return np.frombuffer(
        subprocess.run(["relative_mse"], input=data, stdout=subprocess.PIPE, check=True).stdout
    )


def squared_errors(first: Image, second: Image, reference: Image) -> np.ndarray:
    """Relative, by pixel, from two renders with different seeds."""
    return run_relative_mse(first, second, reference)[1:].reshape(first.shape[:2])


def relative_mse(first: Image, second: Image, reference: Image) -> float:
    """Of one unbiased render, without the lamps in view and the worst pixels."""
    lit = away_from_lamps(reference)[..., None]
    return float(run_relative_mse(first * lit, second * lit, reference)[0])


def block_sums(values: np.ndarray, blocks: int) -> np.ndarray:
    rows = np.array_split(values, blocks)
    return np.array([block.sum() for row in rows for block in np.array_split(row, blocks, axis=1)])


def block_differences(image: Image, reference: Image, blocks: int) -> tuple[np.ndarray, np.ndarray]:
    """Each block's relative difference in brightness, and the standard error that the pixels' noise gives
    it. Only what is bright in both is taken for a lamp, so that specks keep their light."""
    lit = away_from_lamps(np.minimum(image, reference))
    a, b = (values.mean(axis=-1).astype(float) * lit for values in (image, reference))
    floor = block_sums(np.full(lit.shape, BLACK_LEVEL * typical_brightness(reference)), blocks)
    scale = np.maximum(block_sums(b, blocks), floor)
    return block_sums(a - b, blocks) / scale, np.sqrt(block_sums((a - b) ** 2, blocks)) / scale


def brightness_difference(image: Image, reference: Image) -> float:
    lit = away_from_lamps(reference)
    return float(image[lit].mean() / reference[lit].mean() - 1)


def worst_block_difference(first: Image, second: Image, reference: Image, blocks: int) -> float:
    """The largest relative difference in brightness that three standard errors of noise do not explain."""
    lit = away_from_lamps(reference)
    a, b, expected = (image.mean(axis=-1) * lit for image in (first, second, reference))
    noise = np.sqrt(block_sums((a - b) ** 2, blocks)) / 2
    excess = np.abs(block_sums((a + b) / 2 - expected, blocks)) - 3 * noise
    scale = block_sums(expected + BLACK_LEVEL * typical_brightness(reference), blocks)
    return float(max(0, (excess / scale).max()))


def flip(image: Image, reference: Image, mid_tone: float | None = None) -> float:
    """Mean LDR-FLIP, both images exposed, clipped and sRGB-encoded. The mid-tone, by default the
    reference's own, goes to middle grey."""
    gain = MIDDLE_GREY / (mid_tone or typical_brightness(reference))

    def encode(values: Image) -> Image:
        linear = np.clip(gain * values, 0, 1)
        srgb = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
        return np.ascontiguousarray(srgb, dtype=np.float32)

    return float(flip_evaluator.evaluate(encode(reference), encode(image), "LDR", applyMagma=False)[1])
