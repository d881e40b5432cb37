"""What `--culling auto` costs where there is nothing to win."""

from ..plan import BOUNCES, Plan, size_text
from ..shots import Shot


def run(plan: Plan) -> None:
    effort = plan.effort
    table = plan.results.table(
        "Nothing to cull",
        f"The whole run's time, the best of {effort.repeats}, taken in turns. The field has lamps and no "
        "wall.",
        {
            "Scene": "{}",
            "Image": "{}",
            "`off`": "{:.3f} s",
            "`auto`": "{:.3f} s",
            "Change": "{:+.1%}",
            "Pass run": "{}",
        },
    )
    image = Shot(effort.small_size, effort.spp, BOUNCES)
    preview = Shot((320, 180), 1, BOUNCES)
    for name, scene in plan.scenes(["cornell", "field", "town"]):
        shot = preview if name == "town" else image
        with table.attempt(name):
            runs = [
                plan.renderers.run(scene, shot, "--culling", culling)
                for culling in ("off", "auto") * effort.repeats
            ]
            off, auto = (min(stats["seconds"]["total"] for stats in runs[first::2]) for first in (0, 1))
            ran = "yes" if runs[1]["visibility"]["enabled"] else "no"
            table.add(name, f"{size_text(shot.size)}, {shot.spp} spp", off, auto, auto / off - 1, ran)
