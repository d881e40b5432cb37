"""Illuminance at sensors, against Radiance's rtrace."""

import math
import time
from pathlib import Path

import numpy as np

from ..peers.model import Model
from ..plan import BOUNCES, Plan
from ..renderers import call

SIDE = 100
# Prime, so that the points with a reference do not line up.
REFERENCE_STRIDE = 41
REFERENCE_SPP = 65536
BELOW_CAMERA = 0.8
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
DIRECT = "-av 0 0 0 -dj 0.7 -ds 0.2 -dc 1"
HIGH = f"{DIRECT} -dt 0.01 -aa 0 -ad 2048 -as 0 -lw 1e-4"
TIMED = {
    "ambient cache": f"{DIRECT} -dt 0.05 -dc 0.5 -aa 0.2 -ar 64 -ad 512 -as 128 -lw 2e-3 -af scene.amb",
    "no cache": f"{DIRECT} -dt 0.05 -dc 0.5 -aa 0 -ad 64 -as 0 -lw 1e-2",
}


def grid_in(model: Model) -> np.ndarray:
    """Over the whole of the camera's storey, facing up."""
    corners = np.concatenate([part.corners for part in model.parts])
    low, high = corners.min(axis=0), corners.max(axis=0)
    x, z = np.meshgrid(*(low[i] + (high[i] - low[i]) * (np.arange(SIDE) + 0.5) / SIDE for i in (0, 2)))
    height = np.full_like(x, model.cameras[0][3][1] - BELOW_CAMERA)
    return np.stack([x, height, z, 0 * x, 0 * x + 1, 0 * x], axis=-1).reshape(-1, 6)


def ours(plan: Plan, scene: Path, points: np.ndarray, spp: int, seed: int = 0) -> tuple[np.ndarray, float]:
    renderers = plan.renderers
    listed, result = renderers.scratch / "points.txt", renderers.scratch / "lux.csv"
    np.savetxt(listed, points)
    flags = ["--spp", spp, "--bounces", BOUNCES, "--seed", seed, "--threads", renderers.threads]
    start = time.perf_counter()
    call(renderers.program, "lux", scene, "--points", listed, "-o", result, *flags)
    return np.loadtxt(result, delimiter=",", skiprows=1, usecols=4), time.perf_counter() - start


def run(plan: Plan) -> None:
    if "radiance" not in plan.peers:
        return
    from ..peers.radiance import Peer

    table = plan.results.table(
        "Lux",
        f"{SIDE * SIDE:,} sensors with {BOUNCES} bounces, everything included. The error is the root mean "
        f"square at every {REFERENCE_STRIDE}st, over their mean, against ours at {REFERENCE_SPP:,} "
        "samples. Lamplight doubles its samples until its error is no greater than the row's. The high "
        "settings measure those points only.",
        {
            "Scene": "{}",
            "`rtrace`": "{}",
            "Mean": "{:+.1%}",
            "Error": "{:.1%}",
            "Time": "{:.0f} s",
            "Our error": "{:.1%}",
            "Our time": "{:.1f} s",
            "Sooner": "{:.1f}×",
        },
    )
    for name, scene in plan.scenes(["office"]):
        folder, threads = plan.renderers.scratch, plan.renderers.threads
        (folder / "model.json").write_text(plan.renderers.export(scene))
        model = Model(folder / "model.json")
        points = grid_in(model)
        peer = Peer(model, threads, folder)
        reference = ours(plan, scene, points[::REFERENCE_STRIDE], REFERENCE_SPP, seed=99)[0]

        def theirs(where: np.ndarray, quality: str, peer: Peer = peer) -> tuple[np.ndarray, float]:
            options = f"-h -w -I -fdf -n {peer.threads} -ab {BOUNCES} {quality} scene.oct".split()
            start = time.perf_counter()
            values = np.frombuffer(
                peer.call("rtrace", *options, data=where.astype(np.float64).tobytes()), np.float32
            )
            return values.reshape(-1, 3) @ LUMINANCE, time.perf_counter() - start + peer.load_seconds

        def judge(lux: np.ndarray, reference: np.ndarray = reference) -> list[float]:
            return [
                lux.mean() / reference.mean() - 1,
                math.sqrt(np.mean((lux - reference) ** 2)) / reference.mean(),
            ]

        table.add(name, "high", *judge(theirs(points[::REFERENCE_STRIDE], HIGH)[0]))
        for label, quality in TIMED.items():
            lux, seconds = theirs(points, quality)
            mean, error = judge(lux[::REFERENCE_STRIDE])
            for spp in (256 << doubling for doubling in range(6)):
                our_lux, our_seconds = ours(plan, scene, points, spp)
                if (our_error := judge(our_lux[::REFERENCE_STRIDE])[1]) <= error:
                    break
            table.add(name, label, mean, error, seconds, our_error, our_seconds, seconds / our_seconds)
