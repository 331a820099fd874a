"""How the Unity Editor is run. The project is the one that holds `scene.path`."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings

# What changes a stage's result; where the Editor is and how long it may take do not.
RESULT_SETTINGS = ("tracer", "graphics_api")


class UnitySettings(Settings):
    editor: str | None = Field(
        None,
        description="The path of the Unity Editor. Without it, the UNITY_EDITOR variable is "
        "used, or else the project's own version from Unity Hub.",
    )
    timeout: float = Field(
        14400,
        gt=0,
        description="The seconds that one run of the Editor may take, importing included.",
    )
    tracer: Literal["auto", "dxr", "compute"] = Field(
        "auto",
        description="`dxr` bakes with hardware ray tracing, and `compute` with a compute shader. "
        "`auto` uses the first where the GPU has it.",
        json_schema_extra={"flags": []},
    )
    graphics_api: Literal["default", "d3d11", "d3d12", "vulkan", "metal"] = Field(
        "default",
        description="The graphics API that the Editor starts with. Hardware ray tracing needs "
        "`d3d12`.",
    )
