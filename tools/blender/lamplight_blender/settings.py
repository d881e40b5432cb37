"""What the user can set: once for all files, and for each scene."""

import shutil
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, PointerProperty, StringProperty


class Failure(Exception):
    """Its text is shown to the user."""


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    program: StringProperty(  # type: ignore[valid-type]
        name="Program", subtype="FILE_PATH", description="Empty for the lamplight on the PATH"
    )

    def draw(self, _context: Any) -> None:
        self.layout.prop(self, "program")


class SceneSettings(bpy.types.PropertyGroup):
    samples: IntProperty(name="Samples", default=64, min=1, max=1 << 24)  # type: ignore[valid-type]
    bounces: IntProperty(name="Bounces", default=8, min=0, max=1024)  # type: ignore[valid-type]
    denoise: BoolProperty(name="Denoise", default=True)  # type: ignore[valid-type]
    integrator: EnumProperty(  # type: ignore[valid-type]
        name="Integrator",
        items=[
            ("path", "Path Tracer", "Unbiased"),
            ("irradiance", "Irradiance Cache", "Quicker, and biased"),
        ],
        default="irradiance",
    )
    left_out: StringProperty(description="What the last export could not carry over")  # type: ignore[valid-type]


def find_program() -> str:
    addon = bpy.context.preferences.addons.get(__package__)
    name = bpy.path.abspath(addon.preferences.program) if addon and addon.preferences.program else "lamplight"
    program = shutil.which(name)
    if program is None:
        raise Failure(
            f'Cannot find the program "{name}"; install Lamplight, or name it in the add-on\'s preferences'
        )
    return program


def register() -> None:
    bpy.utils.register_class(Preferences)
    bpy.utils.register_class(SceneSettings)
    bpy.types.Scene.lamplight = PointerProperty(type=SceneSettings)


def unregister() -> None:
    del bpy.types.Scene.lamplight
    bpy.utils.unregister_class(SceneSettings)
    bpy.utils.unregister_class(Preferences)
