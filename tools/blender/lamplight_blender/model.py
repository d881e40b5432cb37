"""Geometry and materials, by way of Blender's glTF exporter."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy

from . import nodes
from .folder import Folder, Json
from .material_keys import key_materials
from .settings import Failure

FILE = "model.gltf"
COAT = "LAMPLIGHT_materials_cycles_coat"
# The exporter reads these, or `mend_material` does.
KNOWN_NODES = {
    *("BSDF_PRINCIPLED", "BSDF_DIFFUSE", "BSDF_GLOSSY", "BSDF_GLASS", "EMISSION", "TEX_IMAGE", "NORMAL_MAP"),
    *(
        "RGB",
        "VALUE",
        "UVMAP",
        "TEX_COORD",
        "MAPPING",
        "VERTEX_COLOR",
        "SEPARATE_COLOR",
        "GROUP",
        "GROUP_INPUT",
    ),
    "GROUP_OUTPUT",
}
OPTIONS = {
    "export_format": "GLTF_SEPARATE",
    "export_apply": True,
    "use_renderable": True,
    "use_active_scene": True,
    "export_extras": False,
    "export_animation_mode": "SCENE",
    "export_anim_scene_split_object": False,
    "export_anim_slide_to_zero": False,
    "export_frame_range": True,
    "export_current_frame": True,
    "export_rest_position_armature": True,
    "export_all_influences": True,
    "export_pointer_animation": False,
}


@contextmanager
def as_rendered(scene: Any, frames: range) -> Iterator[None]:
    """The exporter sees what the viewport shows, so that is made to show what a render would."""
    with ExitStack() as undo:

        def override(owner: Any, name: str, value: Any) -> None:
            if getattr(owner, name) != value and not owner.is_property_readonly(name):
                undo.callback(setattr, owner, name, getattr(owner, name))
                setattr(owner, name, value)

        for collection in scene.collection.children_recursive:
            override(collection, "hide_viewport", collection.hide_render)
        layers = [bpy.context.view_layer.layer_collection]
        for layer in layers:
            layers += layer.children
            override(layer, "hide_viewport", False)
        for item in [
            item for item in bpy.context.view_layer.objects if item.type == "LIGHT" and item.hide_get()
        ]:
            undo.callback(item.hide_set, True)
            item.hide_set(False)
        for item in scene.objects:
            override(item, "hide_viewport", False)
            for modifier in item.modifiers:
                override(modifier, "show_viewport", modifier.show_render)
                if hasattr(modifier, "render_levels"):
                    override(modifier, "levels", modifier.render_levels)
        override(scene.render, "simplify_subdivision", scene.render.simplify_subdivision_render)
        undo.callback(scene.frame_set, scene.frame_current)
        undo.callback(setattr, scene, "frame_end", scene.frame_end)
        undo.callback(setattr, scene, "frame_start", scene.frame_start)
        scene.frame_start, scene.frame_end = frames[0], frames[-1]
        yield


def mend_material(folder: Folder, material: Any, entry: Json) -> None:
    """Fills in the simple shaders that the exporter skips, and notes the nodes that nothing reads."""
    shader = nodes.surface(material)
    if shader is None:
        return
    for node in nodes.upstream(shader):
        if node.type not in KNOWN_NODES:
            folder.leave_out(material, f"the node {node.bl_label} is left out; bake it into an image")
    output = material.node_tree.get_output_node("CYCLES")
    for name in ("Volume", "Displacement"):
        if nodes.source(output.inputs[name]):
            folder.leave_out(material, f"its {name.lower()} is left out")
    if shader.type == "BSDF_PRINCIPLED" and nodes.value(shader.inputs["Subsurface Weight"]):
        folder.leave_out(material, "its subsurface scattering is left out")

    extensions = entry.setdefault("extensions", {})
    if shader.type in ("BSDF_DIFFUSE", "BSDF_GLOSSY", "BSDF_GLASS", "EMISSION"):
        emits = shader.type == "EMISSION"
        if not emits and any(node.type == "TEX_IMAGE" for node in nodes.upstream(shader)):
            folder.leave_out(material, "its textures are left out; use a Principled BSDF")
        entry["pbrMetallicRoughness"] = {
            "baseColorFactor": [*([0, 0, 0] if emits else nodes.color(shader.inputs["Color"])), 1],
            "metallicFactor": int(shader.type == "BSDF_GLOSSY"),
            "roughnessFactor": 1
            if emits or shader.type == "BSDF_DIFFUSE"
            else nodes.value(shader.inputs["Roughness"]),
        }
        extensions["KHR_materials_specular"] = {
            "specularFactor": int(shader.type in ("BSDF_GLOSSY", "BSDF_GLASS"))
        }
    if shader.type == "BSDF_GLASS":
        extensions["KHR_materials_transmission"] = {"transmissionFactor": 1}
        extensions["KHR_materials_ior"] = {"ior": nodes.value(shader.inputs["IOR"])}
    # Cycles refracts at every surface, and emits from both sides.
    if "KHR_materials_transmission" in extensions:
        extensions.setdefault("KHR_materials_volume", {})["thicknessFactor"] = 1
    entry["doubleSided"] = True


def check_object(folder: Folder, item: Any) -> None:
    if item.type in ("VOLUME", "POINTCLOUD", "CURVES", "GPENCIL", "GREASEPENCIL"):
        folder.leave_out(item, "it has no surface, and is not drawn")
    if item.type != "MESH":
        return
    if not (item.visible_camera and item.visible_shadow) or item.is_holdout or item.is_shadow_catcher:
        folder.leave_out(item, "it is drawn whatever its ray visibility, and is no holdout or shadow catcher")
    if any(
        system.settings.render_type not in ("NONE", "OBJECT", "COLLECTION")
        for system in item.particle_systems
    ):
        folder.leave_out(item, "its hair and halos are left out")
    if item.lightgroup:
        folder.leave_out(
            item, 'its light is in the group "other"; only lamps and the world keep their groups'
        )


def export_model(folder: Folder, scene: Any, frames: range) -> Json | None:
    """Returns the scene file's object, or None if there are no surfaces."""
    known = bpy.ops.export_scene.gltf.get_rna_type().properties.keys()
    moves = len(frames) > 1
    options = OPTIONS | {"export_animations": moves, "export_skins": moves, "export_morph": moves}
    # It takes time in the square of the number of objects.
    options["export_gn_mesh"] = any(
        m.type in ("NODES", "PARTICLE_SYSTEM") for item in scene.objects for m in item.modifiers
    )
    file = folder.path / FILE
    try:
        bpy.ops.export_scene.gltf(
            filepath=str(file), **{key: options[key] for key in options if key in known}
        )
    except RuntimeError as error:
        cause = str(error).partition("Location:")[0].strip().splitlines()[-1]
        raise Failure(f"Blender's glTF exporter has failed: {cause}") from error

    model = json.loads(file.read_text())
    for entry in model.get("materials", []):
        if material := bpy.data.materials.get(entry.get("name", "")):
            mend_material(folder, material, entry)
    # What Cycles gives a surface that has no material.
    materials = model.setdefault("materials", [])
    materials.append(
        {
            "pbrMetallicRoughness": {
                "baseColorFactor": [0.8, 0.8, 0.8, 1],
                "metallicFactor": 0,
                "roughnessFactor": 0.5,
            }
        }
    )
    for mesh in model.get("meshes", []):
        for primitive in mesh["primitives"]:
            primitive.setdefault("material", len(materials) - 1)
    for entry in materials:
        entry.setdefault("extensions", {})[COAT] = {}
    model.setdefault("extensionsUsed", []).append(COAT)
    key_materials(folder, scene, frames, model)
    file.write_text(json.dumps(model))
    for item in scene.objects:
        if not item.hide_render:
            check_object(folder, item)
    return {"file": FILE, "scale": folder.metres} if model.get("meshes") else None
