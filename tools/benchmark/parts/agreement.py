"""Whether the peers, made unbiased where they can be, converge to our picture."""

from pathlib import Path

from ..images import brightness_difference, worst_block_difference
from ..plan import BOUNCES, REAL, SUITE, Plan, size_text
from ..shots import Shot

SEEDS = (1, 2)
REFERENCE_FACTOR = 4
MEAN_TOLERANCE = 0.03
BLOCK_TOLERANCE = 0.10
UNBIASED = {"luxcore": "luxcore_plain"}


def compare(plan: Plan, scene: Path, peer: str) -> list[float | str]:
    size, spp = plan.effort.small_size, plan.effort.spp
    agrees = True
    differences: list[float] = []
    for bounces in (0, BOUNCES):
        shots = [Shot(size, spp, bounces, seed) for seed in SEEDS]
        a, b = (take.image for take in plan.peer_runs.takes(UNBIASED.get(peer, peer), scene, shots))
        reference = plan.renderers.reference(scene, Shot(size, REFERENCE_FACTOR * spp, bounces))
        whole, block = (worst_block_difference(a, b, reference, blocks) for blocks in (1, 4))
        agrees &= whole <= MEAN_TOLERANCE and block <= BLOCK_TOLERANCE
        differences += [brightness_difference((a + b) / 2, reference), block]
    return [*differences, "yes" if agrees else "NO"]


def run(plan: Plan) -> None:
    effort = plan.effort
    table = plan.results.table(
        "Do the renderers agree?",
        f"The mean of two raw images of {size_text(effort.small_size)} at {effort.spp} samples against "
        f"Lamplight's at {REFERENCE_FACTOR * effort.spp}, with lamps in view masked. The block figure is the "
        "worst of 4×4 blocks, less three standard errors of its noise. They agree if, beyond that noise, the "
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
    for name, scene in plan.scenes([*REAL, *SUITE]):
        for peer in plan.peers:
            with table.attempt(name, peer):
                table.add(name, peer, *compare(plan, scene, peer))
