"""Animated materials, as KHR_animation_pointer.

Blender's exporter can write these too, but fails by chance on the materials of objects with modifiers.
"""

import base64
import struct
from typing import Any

import bpy

from . import nodes
from .folder import Folder, Json, frames_a_second

POINTER = "KHR_animation_pointer"
FLOAT = 5126
BASE_COLOR = "pbrMetallicRoughness/baseColorFactor"
ROUGHNESS = "pbrMetallicRoughness/roughnessFactor"
EMISSION = "emissiveFactor"
STRENGTH = "extensions/KHR_materials_emissive_strength/emissiveStrength"
# By shader, the inputs that can be keyed, and where each goes in a material.
TARGETS = {
    "BSDF_PRINCIPLED": {
        "Base Color": BASE_COLOR,
        "Alpha": BASE_COLOR,
        "Metallic": "pbrMetallicRoughness/metallicFactor",
        "Roughness": ROUGHNESS,
        "Emission Color": EMISSION,
        "Emission Strength": STRENGTH,
    },
    "BSDF_DIFFUSE": {"Color": BASE_COLOR},
    "BSDF_GLOSSY": {"Color": BASE_COLOR, "Roughness": ROUGHNESS},
    "BSDF_GLASS": {"Color": BASE_COLOR, "Roughness": ROUGHNESS},
    "EMISSION": {"Color": EMISSION, "Strength": STRENGTH},
}

Factors = dict[str, tuple[float, ...]]


def factors_of(shader: Any) -> Factors:
    factors: Factors = {}
    for name, target in TARGETS.get(shader.type, {}).items():
        socket = shader.inputs[name]
        given = nodes.color(socket) if nodes.is_plain(socket) else [1.0] * 3  # A texture says it all.
        if name == "Alpha":
            factors[target] = (*factors[target][:3], given[0])
        else:
            factors[target] = {BASE_COLOR: (*given, 1.0), EMISSION: tuple(given)}.get(target, (given[0],))
    return factors


def other_inputs(shader: Any) -> list[Any]:
    """The values that `factors_of` does not read."""
    keyed = TARGETS.get(shader.type, {})
    sockets = [
        socket
        for node in nodes.upstream(shader)
        for socket in node.inputs
        if hasattr(socket, "default_value") and nodes.is_plain(socket)
        if node != shader or socket.name not in keyed
    ]
    return [value[:] if hasattr(value, "__len__") else value for value in map(nodes.value, sockets)]


def is_animated(material: Any) -> bool:
    shader = material and nodes.surface(material)
    return bool(shader) and any(node.id_data.animation_data for node in nodes.upstream(shader))


def add_accessor(model: Json, rows: list[tuple[float, ...]]) -> int:
    content = b"".join(struct.pack(f"<{len(row)}f", *row) for row in rows)
    uri = "data:application/octet-stream;base64," + base64.b64encode(content).decode()
    model["buffers"].append({"byteLength": len(content), "uri": uri})
    model["bufferViews"].append({"buffer": len(model["buffers"]) - 1, "byteLength": len(content)})
    model["accessors"].append(
        {
            "bufferView": len(model["bufferViews"]) - 1,
            "componentType": FLOAT,
            "count": len(rows),
            "type": "SCALAR" if len(rows[0]) == 1 else f"VEC{len(rows[0])}",
            "min": [min(column) for column in zip(*rows, strict=True)],
            "max": [max(column) for column in zip(*rows, strict=True)],
        }
    )
    return len(model["accessors"]) - 1


def add_channel(model: Json, pointer: str, times: int, values: int) -> None:
    """To the one clip, since clips are alternatives."""
    clip = model.setdefault("animations", [{"channels": [], "samplers": []}])[0]
    target = {"path": "pointer", "extensions": {POINTER: {"pointer": pointer}}}
    clip["channels"].append({"sampler": len(clip["samplers"]), "target": target})
    clip["samplers"].append({"input": times, "output": values})
    if POINTER not in model["extensionsUsed"]:
        model["extensionsUsed"].append(POINTER)


def key_materials(folder: Folder, scene: Any, frames: range, model: Json) -> None:
    materials = (bpy.data.materials.get(entry.get("name", "")) for entry in model["materials"])
    animated = {index: material for index, material in enumerate(materials) if is_animated(material)}
    if len(frames) == 1 or not animated:
        return
    keys: dict[int, list[Factors]] = {index: [] for index in animated}
    others: dict[int, list[Any]] = {}
    for frame in frames:
        scene.frame_set(frame)
        graph = bpy.context.evaluated_depsgraph_get()
        for index, material in animated.items():
            shader = nodes.surface(material.evaluated_get(graph))
            keys[index].append(factors_of(shader))
            values = other_inputs(shader)
            if others.setdefault(index, values) != values:
                folder.leave_out(
                    material, "only its colour, alpha, metal, roughness and emission are animated"
                )

    times = add_accessor(model, [(frame / frames_a_second(scene),) for frame in frames])
    for index, by_frame in keys.items():
        changing = {
            target for factors in by_frame for target in factors if factors[target] != by_frame[0][target]
        }
        # The exporter has split their product between the two in its own way.
        if changing & {EMISSION, STRENGTH}:
            changing |= {EMISSION, STRENGTH}
            model["materials"][index]["extensions"].setdefault("KHR_materials_emissive_strength", {})
        for target in sorted(changing):
            column = add_accessor(model, [factors[target] for factors in by_frame])
            add_channel(model, f"/materials/{index}/{target}", times, column)
