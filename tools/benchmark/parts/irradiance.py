"""How much sooner the irradiance cache reaches the path tracer's error, and how biased it is."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..images import brightness_difference, flip, read_header
from ..plan import BOUNCES, FULL_SHOT, SUITE, Plan, size_text
from ..shots import FRAME, FRAME_PIXELS, Image, Shot, Take
from ..tables import Table

TARGET_SPP = 256
RADIANCE_SCENES = ("cornell", "office")
RADIANCE_SPP = 4
TEXTURED_SCENE = "street"
SCENES = [*SUITE, TEXTURED_SCENE, "cornell"]


def reference_image(plan: Plan, scene: Path) -> Image:
    shot = replace(FULL_SHOT, spp=plan.effort.reference_spp, crop=plan.effort.flip_crop)
    return plan.renderers.reference(scene, shot)


def spp_for_error(errors: dict[float, float], target: float) -> float:
    """Along the straight line, in logarithms, through the two counts that come nearest to the target."""
    nearest = sorted(errors.items(), key=lambda item: abs(math.log(item[1] / target)))[:2]
    (few, worse), (many, better) = sorted(nearest)
    if better >= worse:
        return math.inf
    return few * (many / few) ** (math.log(worse / target) / math.log(worse / better))


def climb(error_at: Callable[[int], float], target: float) -> float | None:
    """The samples that a biased renderer needs. It is never extrapolated, since its error has a floor."""
    errors = {16: error_at(16)}
    for spp in (4,) if errors[16] <= target else (64, TARGET_SPP):
        neighbour = next(reversed(errors))
        errors[spp] = error_at(spp)
        if (errors[spp] <= target) != (errors[neighbour] <= target):
            return spp_for_error({count: errors[count] for count in (neighbour, spp)}, target)
    return min(errors) if errors[16] <= target else None


def cycles_spp(
    plan: Plan, scene: Path, shot: Shot, reference: Image | None, target: float
) -> tuple[float, Take]:
    """The samples that Cycles needs, and its longest render. Without a reference, it is held to itself."""
    shots = [replace(shot, spp=shot.spp // 4), shot]
    if reference is not None:
        takes = plan.renderers.peer("cycles", scene, shots)
        errors = {take.spp: flip(take.image, reference) for take in takes}
    else:
        takes = plan.renderers.peer(
            "cycles", scene, [replace(s, seed=seed) for seed in (1, 2) for s in shots]
        )
        # Two renders differ as much as one with these fewer samples would from a reference.
        errors = {
            1 / (2 / a.spp - 1 / plan.effort.reference_spp): flip(a.image, b.image)
            for a, b in zip(takes[:2], takes[2:], strict=True)
        }
    return spp_for_error(errors, target), takes[-1]


def time_cache(plan: Plan, scene: Path, prepared: dict[str, Any], spp: float) -> float:
    """For the whole image. Records are made as samples need them, so a crop's time would not scale."""
    renderers, flags = plan.renderers, ("--integrator", "irradiance")
    if not plan.effort.flip_crop:
        take = renderers.take(scene, replace(FULL_SHOT, spp=math.ceil(spp)), prepared, *flags)
        return take.fixed_seconds + take.sampling_seconds
    filling = renderers.take(scene, replace(FULL_SHOT, spp=1), prepared, *flags)
    # The second of two frames finds the records made, and pays for its samples alone.
    view = Shot(plan.effort.efficiency_size, 16, BOUNCES)
    renderers.run(
        scene, view, *renderers.flags_like(prepared), *flags, "--frames", "1-2", output="view-#.exr"
    )
    per_sample = read_header(renderers.scratch / "view-2.exr")["renderSeconds"] / (view.pixels * view.spp)
    return filling.fixed_seconds + filling.sampling_seconds + per_sample * FRAME_PIXELS * spp


def compare(plan: Plan, name: str, scene: Path, table: Table, radiance: Table) -> None:
    renderers = plan.renderers
    shot = replace(FULL_SHOT, spp=TARGET_SPP, crop=plan.effort.flip_crop)
    reference = reference_image(plan, scene)
    prepared = renderers.prepare(scene, replace(shot, crop=None))
    path = renderers.take(scene, shot, prepared, "--integrator", "path")
    target = flip(path.image, reference)
    # A sample in the crop need not cost what one in the whole view does.
    view = Shot(plan.effort.efficiency_size, 16, BOUNCES)
    whole = renderers.take(scene, view, prepared, "--integrator", "path") if shot.crop else path

    def seconds(take: Take, spp: float) -> float:
        return take.frame_seconds(spp * whole.seconds_per_sample / path.seconds_per_sample)

    takes: list[Take] = []

    def cached_error(spp: int) -> float:
        takes.append(renderers.take(scene, replace(shot, spp=spp), prepared, "--integrator", "irradiance"))
        return flip(takes[-1].image, reference)

    spp = climb(cached_error, target)
    best = max(takes, key=lambda take: take.spp)
    bias = brightness_difference(best.image, reference)
    path_seconds = seconds(path, TARGET_SPP)
    cache_seconds = time_cache(plan, scene, prepared, spp or takes[0].spp)
    cache_error = target if spp else flip(takes[0].image, reference)
    row = [name, target, path_seconds, bias]
    if spp is None:
        row += [f"never: FLIP {flip(best.image, reference):.4f} at {best.spp}"]
        row += [f"{cache_seconds:.1f} s for FLIP {cache_error:.4f} at {takes[0].spp}", None]
    else:
        row += [spp, cache_seconds, path_seconds / cache_seconds]

    with table.attempt(*row):
        if "cycles" in plan.peers and name != "cornell":
            needed, take = cycles_spp(
                plan, scene, shot, None if name == TEXTURED_SCENE else reference, target
            )
            cycles_seconds = seconds(take, needed)
            row += [brightness_difference(take.image, reference), cycles_seconds]
            row.append(cycles_seconds / cache_seconds if spp and math.isfinite(needed) else None)
        table.add(*row)

    if "radiance" in plan.peers and name in RADIANCE_SCENES:
        with radiance.attempt(name):
            (theirs,) = renderers.peer("radiance", scene, [replace(shot, spp=RADIANCE_SPP)])
            difference = brightness_difference(theirs.image, reference)
            radiance.add(
                name,
                flip(theirs.image, reference),
                difference,
                theirs.sampling_seconds,
                theirs.frame_seconds(RADIANCE_SPP),
                cache_error,
                cache_seconds,
            )


def measure_leak(plan: Plan) -> float:
    """Two closed rooms with a 2 cm wall between them, and a lamp in one."""
    room = {"box": {"min": [-4, 0, -2], "max": [4, 3, 2]}}
    wall = {"box": {"min": [-0.01, -0.1, -2.1], "max": [0.01, 3.1, 2.1]}}
    lamp = {"type": "sphere", "position": [-1, 2.5, 0], "radius": 0.1, "radiance": 300}
    means = []
    for side in (-1, 1):
        camera = {"position": [3.5 * side, 1.5, 1], "look_at": [0, 1, -1], "fov": 40}
        scene = plan.write_scene("leak", {"camera": camera, "objects": [room, wall], "lights": [lamp]})
        shot = Shot(plan.effort.efficiency_size, 4, BOUNCES)
        take = plan.renderers.take(
            scene, shot, plan.renderers.prepare(scene, shot), "--integrator", "irradiance"
        )
        means.append(float(take.image.mean()))
    return means[1] / means[0]


def run(plan: Plan) -> None:
    crop = plan.effort.flip_crop
    share = replace(FULL_SHOT, crop=crop).pixels / FRAME_PIXELS
    on_crop = (
        f" Errors and brightness are measured on the crop {crop} ({share:.1%} of the image), and the path "
        "tracers' times are scaled from it to the whole view. The cache's time is that of the whole image "
        "at one sample, which makes the records, plus its samples at the rate of a small image with a full "
        "cache."
    )
    table = plan.results.table(
        "Irradiance cache",
        f"Seconds to reach, at {size_text(FRAME)} with {BOUNCES} bounces, the FLIP error that the path "
        f"tracer has at {TARGET_SPP} samples, against a path-traced reference of "
        f"{plan.effort.reference_spp}. The cache's samples are interpolated between two renders; Cycles' are"
        f" extrapolated from {TARGET_SPP // 4} and {TARGET_SPP}."
        + (on_crop if crop else "")
        + f" In {TEXTURED_SCENE}, Cycles is compared with its own other seed.",
        {
            "Scene": "{}",
            "FLIP": "{:.4f}",
            "Path": "{:.0f} s",
            "Cache, brightness": "{:+.1%}",
            "Cache, samples": "{:.0f}",
            "Cache": "{:.1f} s",
            "Sooner than path": "{:.1f}×",
            "Cycles, brightness": "{:+.1%}",
            "Cycles": "{:.0f} s",
            "Sooner than Cycles": "{:.1f}×",
        },
    )
    radiance = plan.results.table(
        "Radiance",
        f"`rtrace` at {RADIANCE_SPP} rays a pixel, on the same pixels. Scaling its time to the image gives "
        "an upper bound, since a crop shares its ambient values less.",
        {
            "Scene": "{}",
            "FLIP": "{:.4f}",
            "Brightness": "{:+.1%}",
            "Measured": "{:.1f} s",
            "Scaled": "{:.0f} s",
            "Our cache, FLIP": "{:.4f}",
            "Our cache": "{:.1f} s",
        },
    )
    for name, scene in plan.scenes(SCENES):
        with table.attempt(name):
            compare(plan, name, scene, table, radiance)
    rows = [row for row in table.rows if row[0] != "cornell"]
    table.add_geometric_means(
        ["Geometric mean, without cornell"], ["Sooner than path", "Sooner than Cycles"], rows
    )

    leak = plan.results.table(
        "Leaks", "Mean brightness of the dark room over the lit one's.", {"Wall": "{}", "Leak": "{:.4%}"}
    )
    for _ in plan.scenes(["leak"]):
        with leak.attempt("2 cm"):
            leak.add("2 cm", measure_leak(plan))
