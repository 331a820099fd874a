"""Refusing a params.yaml that cannot work, before any long stage starts."""

from collections.abc import Mapping
from typing import Any

from lightkiln.errors import LightkilnError
from lightkiln.project import layout
from lightkiln.project.levels import level_values
from lightkiln.project.params import read_params
from lightkiln.settings.params import Params
from lightkiln.settings.sweep import grid_entries


def read_valid_params() -> Params:
    return valid_params(read_params())


def valid_params(values: Mapping[str, Any], level: str = layout.MAIN) -> Params:
    """A level's settings, given the whole of params.yaml. Paths are from the project's root."""
    merged = level_values(values, level)
    try:
        params = Params.parse(merged)
        _check_together(params)
        for name, grid in params.sweep.items() if level == layout.MAIN else ():
            grid_entries(name, grid, params.train)
    except LightkilnError as error:
        within = "" if level == layout.MAIN else f"levels.{level}."
        raise LightkilnError(f"{layout.PARAMS}: {within}{error}") from None
    return params


def _check_together(params: Params) -> None:
    scene, bake = params.scene, params.bake
    if scene.path is None and bake.has_scene:
        raise LightkilnError("scene.path: give a scene, or existing bake data as bake.data")
    if scene.path is None and (params.place or params.prt):
        raise LightkilnError("scene.path: the jobs under place and prt need a scene")
    for name in ("up", "light_scale", "exclude", "no_shadow"):
        in_unity = "unity" in (bake.backend, params.capture.backend)
        if in_unity and getattr(scene, name) not in (None, [], "y", 1):
            raise LightkilnError(
                f"scene.{name}: has no effect with `backend: unity`, as the Unity backends draw "
                "the scene as Unity has it; change the scene in Unity, or set bake.backend and "
                "capture.backend to embedded"
            )
    if params.capture.backend == "unity" and params.capture.spheres:
        raise LightkilnError(
            "capture.spheres: only the embedded backend draws test spheres; set it to 0, or set "
            "capture.backend to embedded"
        )
    backends = {
        "bake": bake.data is None and bake.backend,
        "capture": bake.has_scene and params.capture.backend,
    }
    for section, backend in backends.items():
        if backend == "unity" and not scene.is_unity:
            raise LightkilnError(f"{section}.backend: unity needs scene.path to be a .unity scene")
