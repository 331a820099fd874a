"""The stages that run Unity, and what they depend on."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lightkiln.formats.samples import Coverage, Samples
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeSettings
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.scene import SceneParams
from lightkiln.settings.unity import RESULT_SETTINGS, UnitySettings
from lightkiln.unity.dependencies import colour_space, editor_inputs, scene_inputs
from lightkiln.unity.project import UnityProject


def convert_scene() -> None:
    from lightkiln.unity.export import export_scene

    export_scene(*_unity_and_scene(), layout.CONVERTED_SCENE)


def bake_scene(settings: BakeSettings) -> Samples:
    from lightkiln.trace.setup import open_tracer
    from lightkiln.unity.bake import bake_in_unity

    path, lighting = read_scene()
    return bake_in_unity(*_unity_and_scene(), open_tracer(path, lighting), lighting, settings)


def capture_scene(
    weight_paths: Sequence[Path], settings: CaptureSettings, coverage: Coverage | None = None
) -> dict[str, Any]:
    from lightkiln.trace.setup import open_tracer
    from lightkiln.unity.capture import capture_in_unity

    path, lighting = read_scene()
    tracer, folders = open_tracer(path, lighting), (layout.SCREENSHOTS, layout.REFERENCE_PICTURES)
    return capture_in_unity(
        *_unity_and_scene(), tracer, lighting, weight_paths, settings, *folders, coverage
    )


def unity_dependencies(params: Any, stage: str) -> tuple[list[Path], dict[str, Any]]:
    """Files to hash, and values, whose change must rerun `stage`.

    The bake reads nothing of the scene that the export lacks, and DVC follows the export. So an
    edit that leaves the light as it was costs an export, and no bake.
    """
    scene = params.scene.path
    project = UnityProject.holding(scene)
    files = editor_inputs(project)
    if stage != "bake":
        files += scene_inputs(project, scene, rendered=stage == "capture")
    values = {"scene": project.asset_path(scene), "colour_space": colour_space(project)}
    if stage != "convert":
        values |= {name: getattr(params.unity, name) for name in RESULT_SETTINGS}
    return files, {"unity": values}


def _unity_and_scene() -> tuple[UnitySettings, Path]:
    scene = read_section("scene", SceneParams).path
    assert scene is not None, "the check stage allows Unity only with a .unity scene"
    return read_section("unity", UnitySettings), scene
