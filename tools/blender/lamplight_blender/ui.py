"""The panel of settings, the export command, and Blender's own panels that apply."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty

from .engine import LamplightEngine
from .export import SCENE_FILE, export
from .settings import Failure

BORROWED_PANELS = {
    *("DATA_PT_EEVEE_light", "DATA_PT_EEVEE_light_beam", "DATA_PT_spot", "DATA_PT_camera_dof"),
    *("DATA_PT_camera_dof_aperture", "EEVEE_MATERIAL_PT_context_material", "EEVEE_MATERIAL_PT_surface"),
    *("EEVEE_WORLD_PT_surface", "VIEWLAYER_PT_layer_passes_lightgroups"),
}


class ExportFolder(bpy.types.Operator):
    """Write a folder for `lamplight render` or `lamplight-slurm`"""

    bl_idname = "export_scene.lamplight"
    bl_label = "Lamplight Scene"

    directory: StringProperty(subtype="DIR_PATH")  # type: ignore[valid-type]
    animation: BoolProperty(name="Animation", default=True)  # type: ignore[valid-type]

    def invoke(self, context: Any, _event: Any) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Any) -> set[str]:
        scene = context.scene
        whole = range(scene.frame_start, scene.frame_end + 1, scene.frame_step)
        folder = Path(bpy.path.abspath(self.directory))
        try:
            notes = export(
                scene,
                folder,
                whole if self.animation else range(scene.frame_current, scene.frame_current + 1),
            )
        except (Failure, OSError) as failure:
            self.report({"ERROR"}, str(failure))
            return {"CANCELLED"}
        scene.lamplight.left_out = "\n".join(notes)
        for note in notes:
            self.report({"WARNING"}, note)
        self.report({"INFO"}, f"Wrote {folder / SCENE_FILE}")
        return {"FINISHED"}


class SettingsPanel(bpy.types.Panel):
    bl_idname = "RENDER_PT_lamplight"
    bl_label = "Lamplight"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.engine == LamplightEngine.bl_idname)

    def draw(self, context: Any) -> None:
        layout, scene = self.layout, context.scene
        layout.use_property_split = True
        for name in ("samples", "bounces", "integrator", "denoise"):
            layout.prop(scene.lamplight, name)
        for name in ("film_transparent", "use_motion_blur", "motion_blur_shutter"):
            layout.prop(scene.render, name)
        for name in ("use_pass_z", "use_pass_normal", "use_pass_diffuse_color"):
            layout.prop(context.view_layer, name)
        layout.operator(ExportFolder.bl_idname, text="Export Folder")
        for note in scene.lamplight.left_out.splitlines():
            layout.label(text=note, icon="ERROR")


def add_to_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(ExportFolder.bl_idname)


def shared_panels() -> list[Any]:
    return [
        panel
        for panel in bpy.types.Panel.__subclasses__()
        if ("BLENDER_RENDER" in getattr(panel, "COMPAT_ENGINES", ()) and panel.__name__ != "DATA_PT_light")
        or panel.__name__ in BORROWED_PANELS
    ]


def register() -> None:
    bpy.utils.register_class(ExportFolder)
    bpy.utils.register_class(SettingsPanel)
    bpy.types.TOPBAR_MT_file_export.append(add_to_menu)
    for panel in shared_panels():
        panel.COMPAT_ENGINES.add(LamplightEngine.bl_idname)


def unregister() -> None:
    for panel in shared_panels():
        panel.COMPAT_ENGINES.discard(LamplightEngine.bl_idname)
    bpy.types.TOPBAR_MT_file_export.remove(add_to_menu)
    bpy.utils.unregister_class(SettingsPanel)
    bpy.utils.unregister_class(ExportFolder)
