"""What the proof, the learned weights and guiding each buy."""

from dataclasses import dataclass, replace
from pathlib import Path
from statistics import mean

import numpy as np

from ..images import away_from_lamps, read_exr, relative_mse, squared_errors
from ..plan import BOUNCES, FULL_SHOT, REAL, SUITE, Plan, size_text
from ..shots import FRAME, FRAME_PIXELS, FRAME_SPP

BASELINES: dict[str, list[object]] = {
    "`tree`": ["--light-sampler", "tree", "--culling", "off"],
    "`weights`, no culling": ["--light-sampler", "weights", "--culling", "off"],
    "`weights`, culling": ["--light-sampler", "weights", "--culling", "on"],
    "`all`, culling": ["--light-sampler", "all", "--culling", "on"],
}


@dataclass
class Trial:
    fixed: float
    sampling: float
    error: float
    error_with_outliers: float
    blocked: float
    peak: float

    @property
    def seconds(self) -> float:
        return self.fixed + self.sampling

    def lead_over(self, other: "Trial", outliers: bool = False) -> float:
        ratio = other.error_with_outliers / self.error_with_outliers if outliers else other.error / self.error
        return ratio * other.seconds / self.seconds


def trial(plan: Plan, scene: Path, bounces: int, flags: list[object], released: bool = False) -> Trial:
    """Renders strips of the full frame. A small image's error would mostly be the aliasing of its detail."""
    renderers = plan.renderers
    frame = replace(FULL_SHOT, bounces=bounces)
    strips = [replace(frame, crop=crop) for crop in plan.effort.strips]
    reference = np.vstack([renderers.reference(scene, replace(strip, spp=2 * FRAME_SPP)) for strip in strips])
    prepared = renderers.prepare(scene, frame, *flags, released=released)
    images, runs = [], []
    for seed in (1, 2):
        parts = []
        for strip in strips:
            cached = [*flags, "--cache", renderers.scratch / "cache"]
            runs.append(renderers.run(scene, replace(strip, seed=seed), *cached, released=released))
            parts.append(read_exr(renderers.scratch / "image.exr"))
        images.append(np.vstack(parts))
    blocked, traced = (sum(stats["shadow_rays"][key] for stats in runs) for key in ("blocked", "traced"))
    return Trial(
        prepared["seconds"]["total"],
        mean(stats["seconds"]["sampling"] for stats in runs) * FRAME_PIXELS / strips[0].pixels,
        relative_mse(images[0], images[1], reference),
        float(squared_errors(images[0], images[1], reference)[away_from_lamps(reference)].mean()),
        blocked / max(traced, 1),
        prepared["peak_memory_bytes"] / 1e6,
    )


def run(plan: Plan) -> None:
    method = (
        f"Ratios of 1 / (seconds × relative MSE) for {size_text(FRAME)} at {FRAME_SPP} samples. The error is "
        f"from two seeds, in {len(plan.effort.strips)} strips across the frame. Loading and pre-passes are "
        "as measured, and sampling is scaled from the strips."
    )
    leads = {"Over 0.1": "{:.2f}×"}
    direct = plan.results.table(
        "Direct light",
        method,
        {"Scene": "{}", "Blocked": "{:.0%}", **leads, **{f"Over {name}": "{:.1f}×" for name in BASELINES}},
    )
    bounced = plan.results.table(
        f"With {BOUNCES} bounces",
        "The same. The second lead leaves the worst 0.1% of pixels in. The peak is that of the pre-passes.",
        {
            "Scene": "{}",
            "Loading and pre-passes": "{:.1f} s",
            "Sampling": "{:.0f} s",
            "Peak": "{:.0f} MB",
            **leads,
            "With outliers": "{:.2f}×",
            "Over `--guiding off`": "{:.2f}×",
        },
    )
    for name, scene in plan.scenes([*REAL, *SUITE, "gallery", "cornell"]):
        with direct.attempt(name):
            ours = trial(plan, scene, 0, [])
            others = [
                trial(plan, scene, 0, [], released=True),
                *(trial(plan, scene, 0, flags) for flags in BASELINES.values()),
            ]
            direct.add(name, ours.blocked, *map(ours.lead_over, others))
        with bounced.attempt(name):
            ours, old = (trial(plan, scene, BOUNCES, [], released) for released in (False, True))
            unguided = trial(plan, scene, BOUNCES, ["--guiding=off"])
            bounced.add(
                name,
                ours.fixed,
                ours.sampling,
                ours.peak,
                ours.lead_over(old),
                ours.lead_over(old, outliers=True),
                ours.lead_over(unguided),
            )
    for table in (direct, bounced):
        real = [row for row in table.rows if row[0] in REAL]
        table.add_geometric_means(
            ["Real scenes, geometric mean"],
            [h for h, form in table.formats.items() if form.endswith("×")],
            real,
        )
