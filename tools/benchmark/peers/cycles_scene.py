"""Gives Cycles a model as its own users would, for its best speed."""

import math
from collections.abc import Iterator
from typing import Any

import bpy
import mathutils
import numpy as np

from ..shots import Unavailable
from .model import Model

# Blender's importer turns glTF's Y up into Z up.
Z_UP = mathutils.Matrix.Rotation(math.pi / 2, 4, "X")
PANE_TRANSMITTANCE = 0.96
LAMP_CLEARANCE = 1e-3


def transform(axes_and_origin: np.ndarray) -> Any:
    return mathutils.Matrix([*axes_and_origin.T.tolist(), [0, 0, 0, 1]])


def add_object(data: Any, matrix: Any) -> Any:
    item = bpy.data.objects.new(data.name, data)
    item.matrix_world = matrix
    bpy.context.scene.collection.objects.link(item)
    return item


def add_light(light: dict[str, Any], turn: Any) -> Any:
    kind = light["type"]
    data = bpy.data.lights.new("light", {"rect": "AREA", "sphere": "POINT"}.get(kind, kind.upper()))
    peak = max(light["strength"]) or 1
    data.color = [value / peak for value in light["strength"]]
    if kind == "sun":
        data.energy, data.angle = peak, 0
    elif kind == "rect":
        data.shape = "RECTANGLE"
        data.size, data.size_y = light["size"]
        data.energy = peak * math.pi * data.size * data.size_y
    else:
        # In Cycles a lamp of 4 pi watts gives an irradiance of 1 at a metre.
        area = math.pi * light["radius"] ** 2 if kind == "sphere" else 1
        data.energy = 4 * math.pi * peak * area
        data.shadow_soft_size, data.use_soft_falloff = light["radius"], False
    if kind == "spot":
        inner, outer = math.cos(light["inner_angle"]), math.cos(light["outer_angle"])
        data.spot_size, data.spot_blend = 2 * light["outer_angle"], (inner - outer) / (1 - outer)
    x, z = np.array(light["tangent"]), -np.array(light["direction"])
    lamp = add_object(data, turn @ transform(np.array([x, np.cross(z, x), z, light["position"]])))
    lamp.visible_camera = kind in ("rect", "sphere")
    return lamp


def principled(material: Any) -> Any:
    return next((node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED"), None)


def emits(material: Any) -> bool:
    node = material and principled(material)
    return bool(
        node
        and node.inputs["Emission Strength"].default_value > 0
        and (
            node.inputs["Emission Color"].is_linked
            or max(node.inputs["Emission Color"].default_value[:3]) > 0
        )
    )


def scale_emission(material: Any, source: str, output: str, zero: float, one: float) -> None:
    """Multiplies the strength by `zero` where a node's output is 0, and by `one` where it is 1."""
    tree, strength = material.node_tree, principled(material).inputs["Emission Strength"]
    line = tree.nodes.new("ShaderNodeMath")
    line.operation = "MULTIPLY_ADD"
    line.inputs[1].default_value = (one - zero) * strength.default_value
    line.inputs[2].default_value = zero * strength.default_value
    tree.links.new(tree.nodes.new(source).outputs[output], line.inputs[0])
    tree.links.new(line.outputs[0], strength)


def make_pane_transparent(material: Any) -> None:
    """Shadow rays then pass it. It keeps its colour and texture."""
    tree, node = material.node_tree, principled(material)
    if not node or node.inputs["Transmission Weight"].default_value == 0:
        return
    clear, mix = (tree.nodes.new("ShaderNode" + kind) for kind in ("BsdfTransparent", "MixShader"))
    color, weight = node.inputs["Base Color"], node.inputs["Transmission Weight"]
    clear.inputs["Color"].default_value = color.default_value
    if color.is_linked:
        tree.links.new(color.links[0].from_socket, clear.inputs["Color"])
    mix.inputs[0].default_value = PANE_TRANSMITTANCE * weight.default_value
    weight.default_value = 0
    target = node.outputs[0].links[0].to_socket
    for socket, into in (
        (node.outputs[0], mix.inputs[1]),
        (clear.outputs[0], mix.inputs[2]),
        (mix.outputs[0], target),
    ):
        tree.links.new(socket, into)


def connected(triangles: np.ndarray, points: np.ndarray) -> list[list[int]]:
    """Groups of triangles that share corners at equal positions."""
    corners = np.unique(points[triangles.ravel()], axis=0, return_inverse=True)[1].reshape(-1, 3).tolist()
    parents = list(range(3 * len(corners)))

    def root(i: int) -> int:
        while parents[i] != i:
            parents[i] = parents[parents[i]]
            i = parents[i]
        return i

    for a, b, c in corners:
        parents[root(b)] = root(a)
        parents[root(c)] = root(a)
    groups: dict[int, list[int]] = {}
    for index, triangle in enumerate(corners):
        groups.setdefault(root(triangle[0]), []).append(index)
    return list(groups.values())


def as_rectangle(triangles: np.ndarray) -> dict[str, Any] | None:
    """The rect light with the shape of two triangles, if there is one."""
    corners = np.unique(triangles.reshape(-1, 3), axis=0)
    if len(triangles) != 2 or len(corners) != 4:
        return None
    a, b, diagonal = sorted(corners[1:] - corners[0], key=lambda side: float(side @ side))
    width, height = float(np.linalg.norm(a)), float(np.linalg.norm(b))
    if abs(a @ b) > 1e-2 * width * height or np.linalg.norm(a + b - diagonal) > 1e-2 * width:
        return None
    normal = np.cross(triangles[0, 1] - triangles[0, 0], triangles[0, 2] - triangles[0, 0])
    normal /= np.linalg.norm(normal)
    position = corners.mean(axis=0) + LAMP_CLEARANCE * normal
    return {
        "type": "rect",
        "position": position,
        "direction": normal,
        "tangent": a / width,
        "size": (width, height),
    }


def attribute(items: Any, name: str, width: int, kind: type = np.float32) -> np.ndarray:
    values: np.ndarray = np.empty(len(items) * width, kind)
    items.foreach_get(name, values)
    return values.reshape(-1, width)


def lamps_of(item: Any) -> Iterator[tuple[Any, np.ndarray, np.ndarray, list[int]]]:
    """Each emissive piece: its material, its corners in the world, its UVs and its faces."""
    mesh, matrix = item.data, np.array(item.matrix_world)
    points = attribute(mesh.vertices, "co", 3) @ matrix[:3, :3].T + matrix[:3, 3]
    order = slice(None, None, 1 if np.linalg.det(matrix) > 0 else -1)
    triangles = attribute(mesh.loops, "vertex_index", 1, np.int32).reshape(-1, 3)[:, order]
    uvs = attribute(mesh.uv_layers[0].uv, "vector", 2) if mesh.uv_layers else np.zeros((triangles.size, 2))
    slots = attribute(mesh.polygons, "material_index", 1, np.int32).ravel()
    for slot, material in enumerate(mesh.materials):
        faces = np.flatnonzero(slots == slot)
        for group in connected(triangles[faces], points) if emits(material) and len(faces) else []:
            yield (
                material,
                points[triangles[faces[group]]],
                uvs.reshape(-1, 3, 2)[faces[group], order],
                faces[group].tolist(),
            )


def remove_faces(item: Any, faces: list[int]) -> None:
    import bmesh  # noqa: PLC0415 It exists only once bpy is loaded.

    item.data = item.data.copy()
    editable = bmesh.new()
    editable.from_mesh(item.data)
    editable.faces.ensure_lookup_table()
    bmesh.ops.delete(editable, geom=[editable.faces[face] for face in faces], context="FACES")
    editable.to_mesh(item.data)


def separate_lamps() -> None:
    """The light tree does best with each lamp apart, and with area lamps for plain rectangles."""
    emitters = [material for material in bpy.data.materials if emits(material)]
    seen_only = {material: material.copy() for material in emitters}
    for item in [
        item
        for item in bpy.context.scene.objects
        if item.type == "MESH" and any(m in seen_only for m in item.data.materials)
    ]:
        taken = []
        for material, corners, uvs, faces in lamps_of(item):
            inputs = principled(material).inputs
            plain = material.use_backface_culling and not inputs["Emission Color"].is_linked
            rectangle = as_rectangle(corners) if plain else None
            if rectangle:
                strength = (
                    np.array(inputs["Emission Color"].default_value[:3])
                    * inputs["Emission Strength"].default_value
                )
                add_light(rectangle | {"strength": strength}, mathutils.Matrix()).visible_camera = False
            mesh = bpy.data.meshes.new("lamp")
            mesh.from_pydata(
                corners.reshape(-1, 3).tolist(), [], np.arange(3 * len(faces)).reshape(-1, 3).tolist()
            )
            mesh.uv_layers.new().uv.foreach_set("vector", uvs.ravel().astype(np.float32))
            mesh.materials.append(seen_only[material] if rectangle else material)
            add_object(mesh, mathutils.Matrix())
            taken += faces
        remove_faces(item, taken)
    for material, twin in seen_only.items():
        scale_emission(twin, "ShaderNodeLightPath", "Is Camera Ray", 0, 1)
        twin.cycles.emission_sampling = "NONE"
        material.cycles.emission_sampling = "FRONT" if material.use_backface_culling else "FRONT_BACK"
        if material.use_backface_culling:
            scale_emission(material, "ShaderNodeNewGeometry", "Backfacing", 1, 0)


def import_model(model: Model) -> None:
    file = model.file.with_suffix(".glb")
    if not file.exists():
        raise Unavailable("it is given only scenes that are one GLB file")
    bpy.ops.import_scene.gltf(filepath=str(file), export_import_convert_lighting_mode="COMPAT")
    for item in [item for item in bpy.data.objects if item.type == "LIGHT"]:
        bpy.data.objects.remove(item)
    for light in model.lights:
        add_light(light, Z_UP)
    bpy.context.view_layer.update()
    for material in bpy.data.materials:
        make_pane_transparent(material)
    separate_lamps()
