"""What the add-on adds to Blender's own glTF export."""

import subprocess
import sys
import time
from pathlib import Path

from ..plan import REPOSITORY, Plan

REPEATS = 2


def time_exports(model: str, folder: Path, repeats: int) -> tuple[float, float]:
    import bpy

    sys.path.append(str(REPOSITORY / "tools/blender"))
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=model)
    bpy.ops.preferences.addon_enable(module="lamplight_blender")
    plain, ours = [], []
    for attempt in range(repeats):
        start = time.perf_counter()
        bpy.ops.export_scene.gltf(filepath=str(folder / "plain.glb"), export_apply=True)
        plain.append(time.perf_counter() - start)
        start = time.perf_counter()
        bpy.ops.export_scene.lamplight(directory=str(folder / f"export{attempt}"), animation=False)
        ours.append(time.perf_counter() - start)
    return min(plain), min(ours)


def run(plan: Plan) -> None:
    if "cycles" not in plan.peers:
        return
    table = plan.results.table(
        "Blender",
        f"The best of {REPEATS} exports of one frame, taken in turns.",
        {"Scene": "{}", "glTF exporter": "{:.2f} s", "Add-on": "{:.2f} s", "Ratio": "{:.2f}"},
    )
    for name, scene in plan.scenes(["clinic"]):
        # In a process of its own, since Blender's module keeps threads and state.
        command = [
            sys.executable,
            "-m",
            __name__,
            str(scene),
            str(plan.renderers.scratch),
            str(REPEATS),
        ]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        plain, ours = map(float, (plan.renderers.scratch / "seconds.txt").read_text().split())
        table.add(name, plain, ours, ours / plain)


if __name__ == "__main__":
    seconds = time_exports(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]))
    Path(sys.argv[2], "seconds.txt").write_text("{} {}".format(*seconds))
