"""Camera walks: what a batch costs beyond its samples, and how much its frames flicker."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..images import read_exr, read_header
from ..plan import BOUNCES, FULL_SHOT, REAL, Plan, size_text
from ..shots import FRAME, FRAME_PIXELS, FRAME_SPP, Shot

FRAMES = 48
FLICKER_FRAMES = 8
METRES_A_FRAME = 0.06  # Walking pace at 24 frames a second.


def write_walk(plan: Plan, model: Path, frames: int) -> Path:
    """Straight ahead from the model's own camera."""
    camera = plan.renderers.info(model)["cameras"][0]
    start, direction = np.array(camera["position"]), np.array(camera["direction"])
    stride = direction * [1, 0, 1] * METRES_A_FRAME * frames

    def keyed(point: np.ndarray) -> dict[str, object]:
        return {"keys": {1: point.tolist(), frames: (point + stride).tolist()}}

    return plan.write_scene(
        "walk",
        {
            "camera": {"position": keyed(start), "look_at": keyed(start + direction), "fov": camera["fov"]},
            "objects": [{"file": str(model)}],
            "animation": {"frames": f"1-{frames}"},
        },
    )


def time_walk(plan: Plan, model: Path) -> None:
    renderers, shot = plan.renderers, plan.effort.walk
    table = plan.results.table(
        f"A walk of {FRAMES} frames through {model.stem}",
        f"Rendered at {size_text(shot.size)} and {shot.spp} samples; sampling times are scaled to "
        f"{size_text(FRAME)} at {FRAME_SPP} samples. The overhead (posing, encoding, writing) is measured on"
        " two frames of that size. Cycles keeps its data between frames and takes as many samples, so the "
        "two totals are not at equal noise.",
        {"Measure": "{}", "Value": "{:.4g}"},
    )
    with table.attempt("Lamplight"):
        walk = write_walk(plan, model, FRAMES)
        flags = ["--culling", "on"]
        cached = [*flags, "--cache", renderers.scratch / "cache"]
        whole = renderers.run(walk, shot, *flags, output="walk/##.exr")
        short = renderers.run(walk, shot, *flags, "--frames", "1-4", output="walk/##.exr")
        cold = renderers.prepare(walk, FULL_SHOT, *flags)
        warm = renderers.run(
            walk, replace(FULL_SHOT, spp=1), *cached, "--frames", "1-2", output="walk/##.exr"
        )

        seconds = whole["seconds"]
        overhead = (
            (warm["seconds"]["render"] - warm["seconds"]["sampling"]) / warm["frames_rendered"] * FRAMES
        )
        scale = FRAME_PIXELS * FRAME_SPP / (shot.pixels * shot.spp)
        sampling = seconds["sampling"] * scale
        table.add(
            "Visibility passes for each light", whole["visibility"]["lights_computed"] / whole["lights"]
        )
        table.add("Overhead a frame, %", 100 * overhead / sampling)
        table.add("Peak memory after 4 frames, MB", short["peak_memory_bytes"] / 1e6)
        table.add(f"Peak memory after {FRAMES} frames, MB", whole["peak_memory_bytes"] / 1e6)
        table.add("Pass, s", cold["seconds"]["visibility"])
        table.add("Warm cache, s", warm["seconds"]["visibility"])
        table.add("Pass over warm cache", cold["seconds"]["visibility"] / warm["seconds"]["visibility"])
        table.add("Whole batch, Lamplight, s", seconds["load"] + seconds["visibility"] + overhead + sampling)
        if "cycles" in plan.peers:
            with table.attempt("Whole batch, Cycles, s"):
                shots = [replace(shot, frame=i + 1) for i in range(FRAMES)]
                takes = plan.peer_runs.takes("cycles", walk, shots, timed=True)
                total = takes[0].fixed_seconds + scale * sum(take.sampling_seconds for take in takes)
                table.add("Whole batch, Cycles, s", total / renderers.threads)


def track(files: list[Path], channel: str) -> np.ndarray:
    """For each frame, the channel at the first frame's surface points; NaN where one is not seen."""
    points = None
    values = []
    for file in files:
        to_ndc = np.array(read_header(file)["worldToNDC"], dtype=float)
        light, depth = read_exr(file, (channel, "depth.Z")).transpose(2, 0, 1)
        height, width = depth.shape
        if points is None:
            y, x = np.nonzero(depth)
            z = depth[y, x]
            ndc = np.stack([(x + 0.5) / width * z, (y + 0.5) / height * z, np.ones_like(z), z], axis=-1)
            points = ndc @ np.linalg.inv(to_ndc)
        across, down, _, distance = (points @ to_ndc).T
        x, y = np.floor(across / distance * width).astype(int), np.floor(down / distance * height).astype(int)
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        x, y = x * inside, y * inside
        seen = inside & (np.abs(depth[y, x] - distance) < 0.02 * distance)
        values.append(np.where(seen, light[y, x], np.nan))
    return np.array(values)


def flicker(plan: Plan, scene: Path, channel: str, *flags: object) -> list[float]:
    renderers = plan.renderers
    flags += ("--frames", f"1-{FLICKER_FRAMES}", "--guiding", "on", *renderers.warm_flags())
    layers = channel.partition(".")[0] + ",depth"
    renderers.run(
        scene,
        Shot(plan.effort.small_size, 16, BOUNCES),
        *flags,
        "--aov",
        layers,
        output="flicker/##.exr",
    )
    values = track(sorted(renderers.scratch.glob("flicker/*.exr")), channel)
    values = values[:, values.mean(axis=0) > 0]
    return list(map(float, np.percentile(values.std(axis=0, ddof=1) / values.mean(axis=0), [50, 95])))


def measure_flicker(plan: Plan) -> None:
    table = plan.results.table(
        "Flicker",
        f"Fixed surface points are followed over {FLICKER_FRAMES} frames of "
        f"{size_text(plan.effort.small_size)} at 16 samples. A point's flicker is the standard "
        "deviation of its light over its mean. In a walk, that includes detail which moves within a pixel.",
        {"Scene": "{}", "Camera": "{}", "Light": "{}", "Median": "{:.2%}", "95th percentile": "{:.2%}"},
    )
    for name, model in plan.scenes([*REAL, "office"]):
        cases: list[tuple[str, str, Path, list[str]]] = [("still", "denoised", model, [])]
        if name == "office":
            walk = write_walk(plan, model, FLICKER_FRAMES)
            cases += [
                ("walks", "denoised", walk, []),
                ("walks", "indirect", walk, ["--integrator=irradiance"]),
            ]
        for camera, layer, scene, flags in cases:
            labels = [name, camera, "cached indirect" if flags else layer]
            with table.attempt(*labels):
                table.add(*labels, *flicker(plan, scene, f"{layer}.G", *flags))


def run(plan: Plan) -> None:
    for _, model in plan.scenes(["helsinki"]):
        time_walk(plan, model)
    measure_flicker(plan)
