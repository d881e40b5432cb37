"""Lamps and the world, as bright as Cycles makes them."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from . import nodes
from .folder import Folder, Json, y_up

# What Cycles makes of one candela in an IES file.
IES_FACTOR = 4 * math.pi / 177.83
BEAM_STEPS = 90
IMAGE_SUFFIXES = (".exr", ".hdr", ".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp", ".tga")


def beam_file(folder: Folder, half_angle: float, candela: Callable[[float], float]) -> str:
    """A round beam, as a function of the angle from its axis."""
    angles = [half_angle * step / BEAM_STEPS for step in range(BEAM_STEPS + 1)]
    rows = [
        [1, -1, 1, len(angles), 1, 1, 2, 0, 0, 0, 1, 1, 0],
        map(math.degrees, angles),
        [0],
        map(candela, angles),
    ]
    text = "IESNA:LM-63-2002\nTILT=NONE\n" + "".join(" ".join(f"{x:.6g}" for x in row) + "\n" for row in rows)
    return folder.store(text.encode(), ".ies")


def spot_beam(folder: Folder, lamp: Any) -> str:
    edge = math.cos(lamp.spot_size / 2)

    def candela(angle: float) -> float:
        t = min(max(math.cos(angle) - edge, 0) / max((1 - edge) * lamp.spot_blend, 1e-9), 1)
        return t * t * (3 - 2 * t)

    return beam_file(folder, lamp.spot_size / 2, candela)


def spread_beam(folder: Folder, lamp: Any) -> str:
    """Cycles hangs a grid before the lamp, and keeps its power."""
    half = max(lamp.spread / 2, 1e-3)
    tangent = math.tan(half)
    return beam_file(
        folder, half, lambda angle: max(tangent - math.tan(angle), 0) / (tangent - half) * math.cos(angle)
    )


def ies_file(folder: Folder, lamp: Any, node: Any) -> str | None:
    if node.mode == "INTERNAL":
        return folder.store(node.ies.as_string().encode(), ".ies") if node.ies else None
    try:
        return folder.store(Path(bpy.path.abspath(node.filepath, library=lamp.library)).read_bytes(), ".ies")
    except OSError as error:
        folder.leave_out(lamp, f"its IES file cannot be read ({error.strerror})")
        return None


def shader_of(folder: Folder, lamp: Any) -> tuple[list[float], float, str | None]:
    """The colour, the strength and the profile that the lamp's nodes give."""
    shader = nodes.surface(lamp)
    if shader is None:
        return [1, 1, 1], 1, None
    if any(node.type not in ("EMISSION", "TEX_IES", "RGB", "VALUE") for node in nodes.upstream(shader)):
        folder.leave_out(lamp, "of its nodes, only Emission and IES Texture are read")
    if shader.type != "EMISSION":
        return [1, 1, 1], 1, None
    color, strength = nodes.color(shader.inputs["Color"]), nodes.value(shader.inputs["Strength"])
    ies = next((node for node in nodes.upstream(shader) if node.type == "TEX_IES"), None)
    profile = ies and ies_file(folder, lamp, ies)
    if ies is None or not profile:
        return color, strength, None
    if nodes.source(shader.inputs["Color"]) == ies:
        return [1, 1, 1], strength * nodes.value(ies.inputs["Strength"]) * IES_FACTOR, profile
    return color, nodes.value(ies.inputs["Strength"]) * IES_FACTOR, profile


def describe_lamp(folder: Folder, placed: Any, matrix: Any) -> Json:
    lamp = placed.data
    tint, strength, profile = shader_of(folder, lamp)
    warmth = lamp.temperature_color if getattr(lamp, "use_temperature", False) else (1, 1, 1)
    color = [a * b * c for a, b, c in zip(lamp.color, tint, warmth, strict=True)]
    brightest = max(*color, 1e-9)
    power = lamp.energy * 2 ** getattr(lamp, "exposure", 0) * strength * brightest
    if power < 0 or not lamp.use_shadow:
        folder.leave_out(lamp, "a lamp is never negative, and always casts shadows")
    power = max(power, 0)
    axes = matrix.to_3x3()
    result: Json = {
        "name": placed.name,
        "color": [c / brightest for c in color],
        "direction": y_up(-axes.col[2]),
    }
    if placed.lightgroup:
        result["group"] = placed.lightgroup
    if lamp.type == "SUN":
        angle = min(lamp.angle, math.pi)
        size = math.pi * math.sin(angle / 2) ** 2 if angle and not getattr(lamp, "normalize", True) else 1
        return result | {
            "type": "sun",
            "irradiance": power * size,
            "angle": math.degrees(angle),
            "visible": False,
        }

    result |= {"position": folder.point(matrix.translation), "up": y_up(axes.col[1])}
    if lamp.type == "AREA":
        second = lamp.size_y if lamp.shape in ("RECTANGLE", "ELLIPSE") else lamp.size
        sides = [max(side * axes.col[i].length, 1e-6) for i, side in enumerate((lamp.size, second))]
        is_round = lamp.shape in ("DISK", "ELLIPSE")
        area = projected = sides[0] * sides[1] * (math.pi / 4 if is_round else 1)
        size_key, scale = ("radius", folder.metres / 2) if is_round else ("size", folder.metres)
        result |= {"type": "disk" if is_round else "rect", size_key: [side * scale for side in sides]}
        if profile:
            folder.leave_out(lamp, "its IES file gives the whole beam, without the cosine that Cycles adds")
        elif lamp.spread < math.pi - 1e-3:
            profile = spread_beam(folder, lamp)
    else:
        radius = lamp.shadow_soft_size
        projected = math.pi * radius**2
        area = 4 * projected if radius else 4.0
        result |= {"type": "sphere", "radius": radius * folder.metres} if radius else {"type": "point"}
        if profile:
            # Cycles has C0 towards -Y, and counts the planes clockwise.
            result |= {"up": y_up(axes.col[0]), "mirror": True}
        if lamp.type == "SPOT" and profile:
            folder.leave_out(lamp, "its IES file gives the whole beam, without the spot's cone")
        elif lamp.type == "SPOT":
            profile = spot_beam(folder, lamp)

    radiance = power / math.pi / (area if getattr(lamp, "normalize", True) else 1)
    # Cycles pays no heed to the scene's units, so a lamp grows with the scene and keeps its radiance.
    candela = radiance * (projected or 1) * folder.metres**2
    if result["type"] != "point":
        result["visible"] = False
    if profile:
        return result | {"profile": profile, "gain": candela}
    return result | ({"intensity": candela} if result["type"] == "point" else {"radiance": radiance})


def store_image(folder: Folder, image: Any) -> str | None:
    path = Path(bpy.path.abspath(image.filepath, library=image.library))
    suffix = path.suffix.lower()
    if suffix in IMAGE_SUFFIXES and not image.is_dirty and (image.packed_file or path.is_file()):
        return folder.store(image.packed_file.data if image.packed_file else path.read_bytes(), suffix)
    if not image.size[0]:
        return None
    name = "world.exr" if image.is_float else "world.png"
    copy = bpy.data.images.new(name, *image.size, float_buffer=image.is_float)
    try:
        # Otherwise saving would encode the values for a display.
        copy.colorspace_settings.is_data = True
        copy.pixels = image.pixels[:]
        copy.file_format = "OPEN_EXR" if image.is_float else "PNG"
        copy.save(filepath=str(folder.path / name))
    finally:
        bpy.data.images.remove(copy)
    return name


def describe_world(folder: Folder, world: Any) -> Json:
    if world is None:
        return {"scale": 0, "group": "other"}
    result: Json = {"scale": list(world.color), "group": world.lightgroup or "other"}
    shader = nodes.surface(world)
    if shader is None:
        return result | ({"scale": 0} if getattr(world, "use_nodes", True) and world.node_tree else {})
    used = nodes.upstream(shader)
    for node in used:
        if node.type not in (
            "BACKGROUND",
            "EMISSION",
            "TEX_ENVIRONMENT",
            "MAPPING",
            "TEX_COORD",
            "RGB",
            "VALUE",
        ):
            folder.leave_out(world, f"the node {node.bl_label} is left out")
    if background := next((node for node in used if node.type in ("BACKGROUND", "EMISSION")), None):
        strength = max(nodes.value(background.inputs["Strength"]), 0)
        result["scale"] = [strength * channel for channel in nodes.color(background.inputs["Color"])]
    texture = next((node for node in used if node.type == "TEX_ENVIRONMENT" and node.image), None)
    if texture is None:
        return result
    if (name := store_image(folder, texture.image)) is None:
        folder.leave_out(world, f"its image {texture.image.name} is missing")
        return result
    mapping = nodes.source(texture.inputs["Vector"])
    rotation = (
        mapping.inputs["Rotation"].default_value if mapping and mapping.type == "MAPPING" else (0, 0, 0)
    )
    if rotation[0] or rotation[1] or texture.projection != "EQUIRECTANGULAR":
        folder.leave_out(world, "its image is taken as equirectangular, and turns about Z only")
    turn = math.degrees(rotation[2]) * (
        1 if mapping and getattr(mapping, "vector_type", "") == "TEXTURE" else -1
    )
    # The middle of Blender's panorama lies towards +X, and ours towards -Z.
    return result | {"file": name, "scale": strength if background else 1, "rotate": turn - 90}
