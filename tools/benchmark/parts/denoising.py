"""What denoising and adaptive sampling gain, and what they cost."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..images import brightness_difference, flip, read_denoiser_inputs, read_exr, squared_errors
from ..oidn import denoise
from ..plan import BOUNCES, REAL, Plan, size_text
from ..shots import FRAME, Image, Shot

FEW_SAMPLES = 16
REGION = 16
UNIFORM_SAMPLES = (64, 256)
MOST_SAMPLES = 1024


def worst_tenth(errors: np.ndarray) -> float:
    """The root of the mean squared error in the worst tenth of the regions."""
    rows, columns = (side // REGION for side in errors.shape)
    regions = (
        errors[: rows * REGION, : columns * REGION].reshape(rows, REGION, columns, REGION).mean(axis=(1, 3))
    )
    return float(np.sqrt(np.sort(regions, axis=None)[-max(regions.size // 10, 1) :].mean()))


def compare_denoised(plan: Plan, scene: Path) -> list[float]:
    """Keeps the pictures beside the results, to be looked at."""
    renderers = plan.renderers
    shot = Shot(FRAME, FEW_SAMPLES, BOUNCES)
    stats = renderers.run(scene, shot, "--aov", "denoised")
    file = plan.results.stem.with_name(f"{scene.stem}.exr")
    shutil.move(renderers.scratch / "image.exr", file)
    crops = [replace(shot, spp=plan.effort.converged.spp, crop=crop) for crop in plan.effort.flip_crops]
    reference = np.hstack([renderers.reference(scene, crop) for crop in crops])

    def cropped(layer: str) -> Image:
        whole = read_exr(file, tuple(layer + c for c in "RGB"))
        return np.hstack([whole[y0:y1, x0:x1] for x0, y0, x1, y1 in (crop.window for crop in crops)])

    raw, denoised = (flip(cropped(layer), reference) for layer in ("", "denoised."))
    bias = brightness_difference(cropped("denoised."), reference)
    return [raw, denoised, denoised / raw, bias, stats["seconds"]["total"], stats["peak_memory_bytes"] / 1e6]


def compare_adaptive(plan: Plan, scene: Path) -> list[float]:
    renderers = plan.renderers
    reference = renderers.reference(scene, plan.effort.converged, "denoised.")

    def measure(spp: int, *flags: object) -> tuple[float, float, Image]:
        images, seconds = [], 0.0
        for seed in (1, 2):
            stats = renderers.run(
                scene,
                replace(plan.effort.converged, spp=spp, seed=seed),
                *flags,
                *renderers.warm_flags(),
                "--guiding",
                "on",
            )
            seconds += (stats["seconds"]["sampling"] + stats["seconds"]["prepare"]) / 2
            images.append(read_exr(renderers.scratch / "image.exr"))
        return (
            worst_tenth(squared_errors(images[0], images[1], reference)),
            seconds,
            (images[0] + images[1]) / 2,
        )

    few, many = (measure(spp) for spp in UNIFORM_SAMPLES)
    level = float(np.sqrt(few[0] * many[0]))
    error, seconds, image = measure(MOST_SAMPLES, "--noise", level)
    uniform = float(np.exp(np.interp(np.log(error), np.log([many[0], few[0]]), np.log([many[1], few[1]]))))
    bias = brightness_difference(image, renderers.reference(scene, plan.effort.converged))
    return [level, error, seconds, uniform, uniform / seconds, bias]


def compare_cost(plan: Plan, scene: Path) -> list[float]:
    renderers = plan.renderers
    ours, alone = [], []
    for _ in range(plan.effort.repeats):
        flags = ["--aov", "albedo,normal,denoised", "--culling", "off"]
        stats = renderers.run(scene, Shot(FRAME, 1, 0), *flags)
        ours.append(stats["seconds"]["denoise"])
        layers = read_denoiser_inputs(renderers.scratch / "image.exr")
        alone.append(denoise(renderers.build, renderers.threads, layers, stats["prefiltered"])[1])
    return [min(ours), min(alone), min(ours) / min(alone) - 1]


def run(plan: Plan) -> None:
    quality = plan.results.table(
        "Denoising",
        f"FLIP error of {size_text(FRAME)} pictures at {FEW_SAMPLES} samples, against raw ones at "
        f"{plan.effort.converged.spp}, within the crops {plan.effort.flip_crops}.",
        {
            "Scene": "{}",
            "Raw": "{:.4f}",
            "Denoised": "{:.4f}",
            "Ratio": "{:.2f}",
            "Brightness": "{:+.1%}",
            "Time": "{:.0f} s",
            "Peak": "{:.0f} MB",
        },
    )
    adaptive = plan.results.table(
        "Adaptive sampling",
        "The relative error in the worst tenth of the regions, from two seeds. `--noise` may take "
        f"{MOST_SAMPLES} samples. Uniform sampling's time for the same error is interpolated between "
        f"{UNIFORM_SAMPLES[0]} and {UNIFORM_SAMPLES[1]} samples, and never taken beyond them.",
        {
            "Scene": "{}",
            "Level": "{:.3f}",
            "Error": "{:.3f}",
            "`--noise`": "{:.1f} s",
            "Uniform": "{:.1f} s",
            "Sooner": "{:.2f}×",
            "Brightness": "{:+.2%}",
        },
    )
    cost = plan.results.table(
        "Denoising's cost",
        f"At {size_text(FRAME)}, the best of {plan.effort.repeats}, against the library alone on the same "
        "layers.",
        {"Scene": "{}", "Lamplight": "{:.2f} s", "Library": "{:.2f} s", "Difference": "{:+.0%}"},
    )
    for name, scene in plan.scenes(REAL):
        for table, compare in ((quality, compare_denoised), (adaptive, compare_adaptive)):
            with table.attempt(name):
                table.add(name, *compare(plan, scene))
    for name, scene in plan.scenes(["street"]):
        with cost.attempt(name):
            cost.add(name, *compare_cost(plan, scene))
    adaptive.add_summary(["Geometric mean"], ["Sooner"], adaptive.rows)
