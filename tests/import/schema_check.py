"""Checks the JSON Schema against the example scenes, the manual's examples and the program itself."""

import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import jsonschema
import yaml

ROOT = Path(__file__).resolve().parents[2]

WRONG = [
    "version: 2",
    "render: {sp: 4}",
    "render: {octree_depth: 21}",
    "camera: {position: [0, 0, 1]}",
    "materials: {a: {color: 2}}",
    "objects: [{sphere: {radius: 1}, box: {min: [0, 0, 0], max: [1, 1, 1]}}]",
    "objects: [{sphere: {radius: 1}, translate: {keys: {1: [0, 0]}}}]",
    "lights: [{type: point, position: [0, 0, 0], radiance: 1}]",
    "lights: [{type: sun, irradiance: 1, direction: [0, 0, 0]}]",
    "animation: {frames: 1..48}",
]

# For each map of the format, where it stands in the schema and a scene that gives it an unknown key.
MAPS = {
    "": "{%s}",
    "properties/image": "image: {%s}",
    "properties/render": "render: {%s}",
    "properties/render/properties/irradiance": "render: {irradiance: {%s}}",
    "properties/animation": "animation: {%s}",
    "properties/background/anyOf/1": "background: {%s}",
    "properties/sensors/items": "sensors: [{%s}]",
    "$defs/camera": "camera: {%s}",
    "$defs/keys": "camera: {fov: {%s}}",
    "$defs/material": "materials: {a: {%s}}",
    "$defs/texture/anyOf/1": "materials: {a: {color_texture: {%s}}}",
    "$defs/object": "objects: [{%s}]",
    "$defs/object/properties/box": "objects: [{box: {%s}}]",
    "$defs/object/properties/sphere": "objects: [{sphere: {%s}}]",
} | {
    f"$defs/light/oneOf/{index}": f"lights: [{{type: {kind}, %s}}]"
    for index, kind in enumerate(["rect", "sphere", "point", "spot", "sun", "disk"])
}


def as_json(text: str) -> object:
    """The scene as an editor sees it: with text keys."""
    return json.loads(json.dumps(yaml.safe_load(text)))


def refusal(program: str, text: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder, "scene.yaml")
        scene.write_text(text)
        result = subprocess.run([program, "info", scene], capture_output=True, text=True, check=False)
    assert result.returncode == 2, f"the program accepts {text}"
    return result.stderr


def main(program: str) -> None:
    schema = json.loads((ROOT / "scenes/scene.schema.json").read_text())
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)

    examples = [file.read_text() for file in ROOT.glob("scenes/*.yaml")]
    in_manual = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/scene-file.md").read_text(), re.DOTALL)
    assert examples
    assert in_manual
    for text in examples + in_manual:
        validator.validate(as_json(text))

    for text in WRONG:
        assert not validator.is_valid(as_json(text)), f"the schema accepts {text}"
        refusal(program, text)

    for path, template in MAPS.items():
        node = schema
        for step in filter(None, path.split("/")):
            node = node[int(step) if step.isdigit() else step]
        listed = refusal(program, template % "qqqqqqqq: 1").split("use one of: ")[1]
        assert set(listed.strip().split(", ")) == set(node["properties"]), (
            f"the keys of {path} differ: {listed}"
        )


if __name__ == "__main__":
    main(sys.argv[1])
