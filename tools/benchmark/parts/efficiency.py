"""Time and noise against our light tree and the peers, and what the visibility pass costs."""

from dataclasses import replace
from pathlib import Path
from statistics import mean

from ..images import brightness_difference, relative_mse, worst_block_difference
from ..plan import BOUNCES, FULL_SHOT, REAL, SUITE, Plan, size_text
from ..shots import FRAME, FRAME_PIXELS, FRAME_SPP, Image, Shot, Take, Unavailable

DEPTHS = (0, BOUNCES)
SEEDS = (1, 2)
REFERENCE_FACTOR = 4
MEAN_TOLERANCE = 0.03
BLOCK_TOLERANCE = 0.10


def reference_image(plan: Plan, scene: Path, bounces: int) -> Image:
    shot = Shot(plan.effort.efficiency_size, REFERENCE_FACTOR * plan.effort.spp, bounces)
    return plan.renderers.reference(scene, shot)


def frame_seconds(pair: list[Take]) -> float:
    return mean(take.frame_seconds() for take in pair)


class Comparison:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        effort = plan.effort
        self.shots = [
            Shot(effort.efficiency_size, effort.spp, depth, seed) for depth in DEPTHS for seed in SEEDS
        ]
        self.agreement = plan.results.table(
            "Do the renderers agree?",
            f"The mean of each renderer's two images ({2 * effort.spp} samples a pixel) against Lamplight's "
            f"at {REFERENCE_FACTOR * effort.spp}, with lamps in view masked. The block figure is the worst "
            "of 4×4 blocks, less three standard errors of its noise. They agree if, beyond that noise, the "
            f"means are within {MEAN_TOLERANCE:.0%} and the blocks within {BLOCK_TOLERANCE:.0%}.",
            {
                "Scene": "{}",
                "Renderer": "{}",
                "Mean, direct": "{:+.1%}",
                "Block, direct": "{:.1%}",
                "Mean, bounces": "{:+.1%}",
                "Block, bounces": "{:.1%}",
                "Agrees": "{}",
            },
        )
        self.efficiency = plan.results.table(
            "Efficiency",
            "Efficiency is 1 / (seconds × relative MSE); the lead is Lamplight's over the row's. Each "
            f"renderer makes two images of {size_text(effort.efficiency_size)} at {effort.spp} samples with "
            "different seeds, without clamping, denoising or adaptive sampling; half their squared "
            "difference estimates the MSE. Lamps in view and then the worst 0.1% of pixels are "
            f"left out, for all alike. Seconds are for {size_text(FRAME)} at {FRAME_SPP} samples: loading "
            "and passes as measured, plus the sampling time scaled by the number of samples. Bounces are "
            f"{BOUNCES}.",
            {
                "Scene": "{}",
                "Renderer": "{}",
                "Seconds, direct": "{:.1f}",
                "MSE, direct": "{:.2e}",
                "Lead, direct": "{:.2f}×",
                "Seconds, bounces": "{:.1f}",
                "MSE, bounces": "{:.2e}",
                "Lead, bounces": "{:.2f}×",
            },
        )
        self.costs = plan.results.table(
            "The visibility pass",
            f"Default settings for {size_text(FRAME)} at {FRAME_SPP} samples and {BOUNCES} bounces. The "
            "share is of that image's sampling time; the peak is the process's, up to the end of the pass.",
            {"Scene": "{}", "Pass": "{:.2f} s", "Share": "{:.1%}", "Kept": "{:.1f} MB", "Peak": "{:.0f} MB"},
        )

    def our_takes(self, name: str, scene: Path, sampler: str) -> list[Take]:
        renderers = self.plan.renderers
        flags = ["--light-sampler", sampler, *(["--culling", "off"] if sampler == "tree" else [])]
        takes = []
        for depth in DEPTHS:
            prepared = renderers.prepare(scene, replace(FULL_SHOT, bounces=depth), *flags)
            takes += [
                renderers.take(scene, shot, prepared, *flags) for shot in self.shots if shot.bounces == depth
            ]
        if sampler == "auto":
            seconds = prepared["seconds"]["visibility"]
            share = seconds / (takes[-1].seconds_per_sample * FRAME_PIXELS * FRAME_SPP)
            kept, peak = prepared["visibility"]["bytes"], prepared["peak_memory_bytes"]
            self.costs.add(name, seconds, share, kept / 1e6, peak / 1e6)
        return takes

    def compare(self, name: str, scene: Path, renderer: str, theirs: list[Take], ours: list[Take]) -> None:
        agrees = True
        differences: list[float] = []
        figures: list[float | None] = []
        for first in range(0, len(ours), 2):
            our_pair, pair = ours[first : first + 2], theirs[first : first + 2]
            reference = reference_image(self.plan, scene, self.shots[first].bounces)
            a, b = pair[0].image, pair[1].image
            whole, block = (worst_block_difference(a, b, reference, blocks) for blocks in (1, 4))
            agrees &= whole <= MEAN_TOLERANCE and block <= BLOCK_TOLERANCE
            differences += [brightness_difference((a + b) / 2, reference), block]
            our_error, error = (relative_mse(x.image, y.image, reference) for x, y in (our_pair, pair))
            error *= mean(take.spp for take in pair) / self.plan.effort.spp
            lead = frame_seconds(pair) * error / (frame_seconds(our_pair) * our_error)
            figures += [frame_seconds(pair), error, None if theirs is ours else lead]
        self.efficiency.add(
            name, renderer, *(figures if agrees or theirs is ours else ["left out: it disagrees"])
        )
        if theirs is not ours:
            self.agreement.add(name, renderer, *differences, "yes" if agrees else "NO")


def run(plan: Plan) -> None:
    comparison = Comparison(plan)
    table = comparison.efficiency
    others = ["tree", *(peer for peer in plan.peers if peer != "radiance")]
    for name, scene in plan.scenes([*REAL, *SUITE]):
        try:
            ours = comparison.our_takes(name, scene, "auto")
        except Unavailable as failure:
            table.add(name, "lamplight", f"no result: {failure}")
            continue
        comparison.compare(name, scene, "lamplight", ours, ours)
        for other in others:
            with table.attempt(name, other):
                if other == "tree":
                    theirs = comparison.our_takes(name, scene, "tree")
                else:
                    theirs = plan.renderers.peer(other, scene, comparison.shots)
                comparison.compare(name, scene, other, theirs, ours)
    for other in others:
        rows = [row for row in table.rows if row[1] == other]
        table.add_geometric_means(["Geometric mean", other], ["Lead, direct", "Lead, bounces"], rows)
