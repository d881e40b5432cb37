"""Renders the converged images ahead of the parts that need them. Nothing here is timed."""

from ..plan import REAL, SUITE, Plan
from . import efficiency


def run(plan: Plan) -> None:
    for _, scene in plan.scenes(SUITE):
        for depth in efficiency.DEPTHS:
            efficiency.reference_image(plan, scene, depth)
    for _, scene in plan.scenes([*REAL, *SUITE]):
        plan.renderers.reference(scene, plan.effort.converged)
