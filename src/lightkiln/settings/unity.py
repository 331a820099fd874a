"""How the Unity Editor is run. The project is the one that holds `scene.path`."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings

# What changes a stage's result; where the Editor is and how long it may take do not.
RESULT_SETTINGS = ("tracer", "graphics_api")


class UnitySettings(Settings):
    editor: str | None = Field(
        None,
        description="The Editor's executable. Default: $UNITY_EDITOR, else the project's version "
        "from Unity Hub.",
    )
    timeout: float = Field(
        14400, gt=0, description="Seconds that one Editor run may take, importing included."
    )
    tracer: Literal["auto", "dxr", "compute"] = Field(
        "auto",
        description="`auto` bakes with DXR where it is supported, else a compute shader.",
        json_schema_extra={"flags": []},
    )
    graphics_api: Literal["default", "d3d11", "d3d12", "vulkan", "metal"] = Field(
        "default", description="The Editor's graphics API. DXR needs d3d12."
    )
