"""Gives LuxCore a model's meshes, materials and lights."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import pyluxcore

from ..shots import Shot, Unavailable
from .luxcore_gltf import Glb, Mesh
from .model import Model

SRGB = 2.2  # LuxCore has only a plain gamma.


def properties(values: dict[str, Any]) -> Any:
    result = pyluxcore.Properties()
    for name, value in values.items():
        result.Set(pyluxcore.Property(name, value))
    return result


def camera_of(model: Model, shot: Shot) -> Any:
    """It sees the shot's window alone."""
    _, up, backward, position = model.cameras[shot.frame - 1]
    (width, height), (x0, y0, x1, y1) = shot.size, shot.window
    # LuxCore draws everything one row too low.
    window = (2 * x0 - width, 2 * x1 - width, height - 2 * (y1 + 1), height - 2 * (y0 + 1))
    values = {
        "lookat.orig": position.tolist(),
        "lookat.target": (position - backward).tolist(),
        "up": up.tolist(),
        "fieldofview": math.degrees(model.fov),
        "screenwindow": [edge / height for edge in window],
    }
    return properties({f"scene.camera.{name}": value for name, value in values.items()})


def floats(values: Any) -> list[float]:
    return [float(value) for value in values]


class Translation:
    def __init__(self, model: Model, folder: Path) -> None:
        self.glb, self.folder = Glb(model.file.with_suffix(".glb")), folder
        self.values: dict[str, Any] = {}
        self.meshes: dict[str, Mesh] = {}
        for material, mesh in self.glb.meshes():
            shape = f"mesh{len(self.meshes)}"
            self.meshes[shape] = mesh
            self.add("objects", {"shape": shape, "material": self.material(material, "COLOR_0" in mesh)})
        for light in model.lights:
            self.light(light)
        if max(model.background) > 0:
            self.add("lights", {"type": "constantinfinite", "color": model.background})

    def add(self, kind: str, fields: dict[str, Any]) -> str:
        name = f"{kind}{len(self.values)}"
        self.values |= {f"scene.{kind}.{name}.{field}": value for field, value in fields.items()}
        return name

    def image(self, slot: dict[str, Any], gamma: float, channel: str = "rgb") -> str:
        file = str(self.glb.image_file(slot["index"], self.folder))
        fields = {"type": "imagemap", "file": file, "gamma": gamma, "channel": channel}
        return self.add("textures", fields | {"mapping.uvscale": [1.0, -1.0]})

    def combined(self, operation: str, first: Any, second: Any) -> str:
        return self.add("textures", {"type": operation, "texture1": first, "texture2": second})

    def textured(self, factor: Any, slot: dict[str, Any] | None, gamma: float, channel: str = "rgb") -> Any:
        return self.combined("scale", factor, self.image(slot, gamma, channel)) if slot else factor

    def reflection(self, material: dict[str, Any], color: Any) -> dict[str, Any]:
        pbr, extensions = material.get("pbrMetallicRoughness", {}), material.get("extensions", {})
        specular = extensions.get("KHR_materials_specular", {}).get("specularFactor", 1)
        metallic, packed = float(pbr.get("metallicFactor", 1)), pbr.get("metallicRoughnessTexture")
        fields = {"type": "matte", "kd": color}
        if specular or metallic:
            fields = {
                "type": "disney",
                "basecolor": color,
                "specular": specular / 2,
                "metallic": self.textured(metallic, packed, 1.0, "blue"),
                "roughness": self.textured(float(pbr.get("roughnessFactor", 1)), packed, 1.0, "green"),
            }
        if weight := extensions.get("KHR_materials_transmission", {}).get("transmissionFactor", 0):
            # Shadow rays pass this kind of glass.
            pane = {"type": "archglass", "kt": color, "interiorior": 1.5, "exteriorior": 1.0}
            if weight == 1:
                return pane
            parts = {"material1": self.add("materials", fields), "material2": self.add("materials", pane)}
            return {"type": "mix", "amount": float(weight), **parts}
        return fields

    def material(self, material: dict[str, Any], vertex_colors: bool) -> str:
        pbr = material.get("pbrMetallicRoughness", {})
        *tint, alpha = floats(pbr.get("baseColorFactor", (1, 1, 1, 1)))
        color = self.textured(tint, pbr.get("baseColorTexture"), SRGB)
        if vertex_colors:
            color = self.combined("scale", color, self.add("textures", {"type": "hitpointcolor"}))
        fields = self.reflection(material, color)
        if "normalTexture" in material:
            fields["normaltex"] = self.image(material["normalTexture"], 1.0)
        if (mode := material.get("alphaMode", "OPAQUE")) != "OPAQUE":
            opacity = self.textured(alpha, pbr.get("baseColorTexture"), 1.0, "alpha")
            cutoff = float(material.get("alphaCutoff", 0.5))
            fields["transparency"] = (
                self.combined("greaterthan", opacity, cutoff) if mode == "MASK" else opacity
            )
        if max(emission := material.get("emissiveFactor", (0, 0, 0))) > 0:
            extension = material.get("extensions", {}).get("KHR_materials_emissive_strength", {})
            radiance = floats(np.multiply(emission, extension.get("emissiveStrength", 1)))
            fields["emission"] = self.textured(radiance, material.get("emissiveTexture"), SRGB)
            # By default a mesh of many triangles is not sampled as a light at all.
            fields["emission.directlightsampling.type"] = "ENABLED"
        return self.add("materials", fields)

    def light(self, light: dict[str, Any]) -> None:
        fields = {"type": light["type"], "position": light["position"], "color": light["strength"]}
        if light["type"] == "point":
            fields["gain"] = [4 * math.pi] * 3
        elif light["type"] == "spot":
            fields["target"] = floats(np.add(light["position"], light["direction"]))
            fields["coneangle"] = math.degrees(light["outer_angle"])
            fields["conedeltaangle"] = math.degrees(light["outer_angle"] - light["inner_angle"])
        else:
            raise Unavailable(f"a {light['type']} light is not translated for it")
        self.add("lights", fields)

    def scene(self, camera: Any) -> Any:
        scene = pyluxcore.Scene()
        for name, mesh in self.meshes.items():
            arrays = {key: np.ascontiguousarray(values, np.float32) for key, values in mesh.items()}
            # With V upwards, normal maps have their green as LuxCore expects it.
            uvs = [arrays["TEXCOORD_0"] * np.array([1, -1], np.float32)] if "TEXCOORD_0" in mesh else None
            scene.DefineMeshExt(
                name=name,
                points=arrays["POSITION"],
                triangles=np.ascontiguousarray(mesh["triangles"], np.uint32),
                normals=arrays.get("NORMAL"),
                uvs=uvs,
                colors=[arrays["COLOR_0"]] if "COLOR_0" in mesh else None,
            )
        scene.Parse(camera)
        scene.Parse(properties(self.values))
        return scene
