"""How soon the irradiance cache gives a clean picture, and how biased it is."""

from dataclasses import replace
from pathlib import Path

from ..images import brightness_difference, flip, read_exr
from ..plan import BOUNCES, REAL, Plan, size_text
from ..shots import FRAME, Shot
from .clean_picture import cycles_pictures, samples_for

CACHE = ("--integrator", "irradiance")
BIAS_SPP = 64
RADIANCE_SPP = 4


def compare(plan: Plan, scene: Path) -> list[float]:
    renderers = plan.renderers
    timed, converged = cycles_pictures(plan, scene)
    target = flip(timed.image, converged)
    cells: list[float] = []
    for flags in ((), CACHE):
        spp, _ = samples_for(plan, scene, target, *flags)
        stats = renderers.run(scene, Shot(FRAME, spp, BOUNCES), "--denoise", "on", *flags)
        cells += [spp, stats["seconds"]["total"]]
    renderers.run(scene, replace(plan.effort.converged, spp=BIAS_SPP), *CACHE, *renderers.warm_flags())
    image = read_exr(renderers.scratch / "image.exr")
    return [
        *cells,
        cells[1] / cells[3],
        brightness_difference(image, renderers.reference(scene, plan.effort.converged)),
    ]


def compare_with_radiance(plan: Plan, scene: Path) -> list[float]:
    renderers, shot = plan.renderers, replace(plan.effort.converged, spp=RADIANCE_SPP)
    reference = renderers.reference(scene, plan.effort.converged)
    (theirs,) = renderers.peer("radiance", scene, [shot])
    seconds = renderers.run(scene, shot, *CACHE)["seconds"]["total"]
    ours = read_exr(renderers.scratch / "image.exr")
    return [
        flip(theirs.image, reference),
        brightness_difference(theirs.image, reference),
        theirs.fixed_seconds + theirs.sampling_seconds,
        flip(ours, reference),
        seconds,
    ]


def measure_leak(plan: Plan) -> float:
    """Two closed rooms with a 2 cm wall between them, and a lamp in one."""
    room = {"box": {"min": [-4, 0, -2], "max": [4, 3, 2]}}
    wall = {"box": {"min": [-0.01, -0.1, -2.1], "max": [0.01, 3.1, 2.1]}}
    lamp = {"type": "sphere", "position": [-1, 2.5, 0], "radius": 0.1, "radiance": 300}
    means = []
    for side in (-1, 1):
        camera = {"position": [3.5 * side, 1.5, 1], "look_at": [0, 1, -1], "fov": 40}
        scene = plan.write_scene("leak", {"camera": camera, "objects": [room, wall], "lights": [lamp]})
        plan.renderers.run(scene, Shot(plan.effort.efficiency_size, 4, BOUNCES), *CACHE)
        means.append(float(read_exr(plan.renderers.scratch / "image.exr").mean()))
    return means[1] / means[0]


def run(plan: Plan) -> None:
    table = plan.results.table(
        "Irradiance cache",
        f"The time to a clean picture of {size_text(FRAME)}, as in the part `clean`. Both integrators are "
        "held against the path tracer's converged picture. The brightness is of a raw picture at "
        f"{BIAS_SPP} samples.",
        {
            "Scene": "{}",
            "Path, samples": "{}",
            "Path": "{:.1f} s",
            "Cache, samples": "{}",
            "Cache": "{:.1f} s",
            "Sooner": "{:.2f}×",
            "Brightness": "{:+.1%}",
        },
    )
    for name, scene in plan.scenes([*REAL, "office"] if "cycles" in plan.peers else []):
        with table.attempt(name):
            table.add(name, *compare(plan, scene))

    radiance = plan.results.table(
        "Radiance",
        f"`rtrace` and our cache, at {size_text(plan.effort.converged.size)} and {RADIANCE_SPP} samples.",
        {
            "Scene": "{}",
            "FLIP": "{:.4f}",
            "Brightness": "{:+.1%}",
            "Time": "{:.1f} s",
            "Our FLIP": "{:.4f}",
            "Our time": "{:.1f} s",
        },
    )
    for name, scene in plan.scenes(["cornell", "office"] if "radiance" in plan.peers else []):
        with radiance.attempt(name):
            radiance.add(name, *compare_with_radiance(plan, scene))

    leak = plan.results.table(
        "Leaks", "Mean brightness of the dark room over the lit one's.", {"Wall": "{}", "Leak": "{:.4%}"}
    )
    if plan.wants("leak"):
        with leak.attempt("2 cm"):
            leak.add("2 cm", measure_leak(plan))
