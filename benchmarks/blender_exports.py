"""The rules for Blender's files, against Blender: `python benchmarks/blender_exports.py PYTHON`.

PYTHON is an interpreter with the `bpy` package. It runs this file too, to write the scenes and to
render their light with Cycles.
"""

import json
import math
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

LIGHTS = {"SUN": 3.0, "POINT": 100.0, "SPOT": 5.0}
MODES = ("SPEC", "COMPAT")
ALBEDO = 0.8


def export(folder: Path) -> None:
    bpy, irradiance = import_module("bpy"), {}
    for kind, strength in LIGHTS.items():
        bpy.ops.wm.read_factory_settings(use_empty=True)
        scene, add = bpy.context.scene, bpy.ops.mesh
        add.primitive_plane_add(size=40)
        paint = bpy.data.materials.new("Matte")
        shader = paint.node_tree.nodes["Principled BSDF"]
        shader.inputs["Specular IOR Level"].default_value = 0
        bpy.context.object.data.materials.append(paint)
        bpy.ops.object.light_add(type=kind, location=(0, 0, 2))
        bpy.context.object.data.energy = strength
        bpy.ops.object.camera_add(location=(0, 0, 0.05))
        scene.camera = bpy.context.object
        scene.camera.data.clip_start = 0.001
        scene.render.engine, scene.cycles.samples = "CYCLES", 64
        scene.render.resolution_x = scene.render.resolution_y = 8
        scene.render.image_settings.file_format = "OPEN_EXR"
        scene.render.filepath = str(folder / f"{kind}.exr")
        bpy.ops.render.render(write_still=True)
        irradiance[kind] = (
            bpy.data.images.load(scene.render.filepath).pixels[4 * 36] * math.pi / ALBEDO
        )

        # What a game keeps beside its level, well away from the light that was measured.
        for name, size in (("Crate_LOD0", 2), ("Crate_LOD1", 2.1), ("UCX_Crate_00", 2.2)):
            add.primitive_cube_add(size=size, location=(15, 15, 1))
            bpy.context.object.name = name
        add.primitive_uv_sphere_add(radius=0.05, location=(0, 0, 2 if kind != "SUN" else -1))
        for mode, upright in ((MODES[0], True), (MODES[1], True), (MODES[0], False)):
            bpy.ops.export_scene.gltf(
                filepath=str(folder / f"{kind}-{mode}-{'y' if upright else 'z'}.glb"),
                export_lights=True,
                export_yup=upright,
                export_import_convert_lighting_mode=mode,
            )
    (folder / "cycles.json").write_text(json.dumps(irradiance))


def check(python: str) -> None:
    import numpy as np

    from lightkiln.progress import gathered_remarks
    from lightkiln.scene.load import import_and_guess
    from lightkiln.settings.lighting import LightingSettings
    from lightkiln.trace.setup import open_tracer

    with TemporaryDirectory() as folder, gathered_remarks():
        subprocess.run(
            [python, __file__, "--export", folder], check=True, stdout=subprocess.DEVNULL
        )
        cycles = json.loads(Path(folder, "cycles.json").read_text())
        print("| File | Guesses | Left out | Irradiance over Cycles' |")
        for path in sorted(Path(folder).glob("*.glb")):
            guessed = {g.setting: g.value for g in import_and_guess(path, LightingSettings())[1]}
            tracer = open_tracer(path, LightingSettings.parse(guessed))
            got = tracer.direct_irradiance(np.zeros((1, 3)), np.array([[0, 1.0, 0]]))[0, 0]
            ratio = got / cycles[path.stem.split("-")[0]]
            print(f"| {path.name} | {guessed} | {', '.join(tracer.scene.left_out)} | {ratio:.3f} |")


if __name__ == "__main__":
    export(Path(sys.argv[2])) if sys.argv[1] == "--export" else check(sys.argv[1])
