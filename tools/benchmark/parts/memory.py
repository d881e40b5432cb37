"""What a triangle and an instance cost."""

import numpy as np

from ..generated import hills, write_glb
from ..plan import BOUNCES, Plan, size_text
from ..renderers import Stats
from ..shots import Shot

SIDE = 100  # Metres.
MESH_CELLS = (500, 1000)
INSTANCES = (20_000, 300_000)
INSTANCE_CELLS = (10, 5)
SHOT = Shot((320, 180), 4, BOUNCES)
CULLING = ("auto", "on")


def render(plan: Plan, mesh: tuple[np.ndarray, np.ndarray], places: np.ndarray | None, culling: str) -> Stats:
    model = plan.renderers.scratch / "memory.glb"
    write_glb(model, *mesh, places)
    spots = [[x * SIDE / 4, 5, z * SIDE / 4] for x in (-1, 1) for z in (-1, 1)]
    content = {
        "camera": {"position": [0, SIDE / 4, SIDE / 2], "look_at": [0, 0, 0], "fov": 50},
        "objects": [{"file": str(model)}],
        "lights": [{"type": "sphere", "position": spot, "radius": 0.2, "radiance": 1000} for spot in spots],
    }
    return plan.renderers.run(plan.write_scene("memory", content), SHOT, "--culling", culling)


def measure_triangles(plan: Plan) -> None:
    table = plan.results.table(
        "Memory for a triangle",
        f"The growth of the process's peak between two generated terrains, at {size_text(SHOT.size)}.",
        {
            "`--culling`": "{}",
            **{f"{2 * cells**2:,} triangles": "{:.0f} MB" for cells in MESH_CELLS},
            "A triangle": "{:.0f} bytes",
        },
    )
    for culling in CULLING:
        with table.attempt(culling):
            small, large = (render(plan, hills(cells, cells, SIDE), None, culling) for cells in MESH_CELLS)
            peaks = [stats["peak_memory_bytes"] for stats in (small, large)]
            growth = (peaks[1] - peaks[0]) / (large["triangles"] - small["triangles"])
            table.add(culling, *(peak / 1e6 for peak in peaks), growth)


def measure_instances(plan: Plan) -> None:
    mesh = hills(*INSTANCE_CELLS, 0.3)
    table = plan.results.table(
        "Instances",
        f"Of one mesh of {mesh[1].size // 3} triangles, scattered at random, and rendered at "
        f"{size_text(SHOT.size)} and {SHOT.spp} samples. The time is the whole run's CPU seconds.",
        {"`--culling`": "{}", "Instances": "{:,}", "Peak": "{:.0f} MB", "Time": "{:.1f} s"},
    )
    for culling in CULLING:
        for count in INSTANCES:
            with table.attempt(culling, count):
                places = (np.random.default_rng(0).random((count, 3)) - 0.5) * [SIDE, 2, SIDE]
                stats = render(plan, mesh, places, culling)
                table.add(culling, count, stats["peak_memory_bytes"] / 1e6, stats["cpu_seconds"])


def run(plan: Plan) -> None:
    measure_triangles(plan)
    measure_instances(plan)
