"""How screenshots are taken and what they are compared with."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings

DebugView = Literal["depth", "raw", "hidden", "unclamped", "position"]

# The settings that path-traced references depend on; changing another does not retrace them.
REFERENCE_SETTINGS = (
    "cameras",
    "width",
    "height",
    "antialias",
    "spheres",
    "reference_spp",
    "reference_blur",
    "denoiser",
)


class CaptureSettings(Settings):
    cameras: list[str] = Field(
        [],
        description="Use only the camera of this name; may be repeated.",
        json_schema_extra={"flags": ["--camera"]},
    )
    width: int = Field(960, ge=16, le=8192, description="Picture width in pixels.")
    height: int | None = Field(
        None, ge=16, le=8192, description="Picture height; by default from the camera, else 16:9."
    )
    antialias: int = Field(6, ge=1, le=64, description="Camera rays a pixel.")
    spheres: int = Field(
        0, ge=0, le=16, description="Test spheres in the air of each view, lit as moving objects."
    )
    exposure: float | None = Field(
        None, ge=-60, le=60, description="Scale radiance by 2 to this power; by default metered."
    )
    reference_spp: int = Field(
        12, ge=0, le=1 << 20, description="Paths a pixel in the reference; 0 for no reference."
    )
    denoiser: Literal["oidn", "blur"] = Field(
        "oidn", description="What cleans the reference: Open Image Denoise, or a blur."
    )
    reference_blur: int = Field(
        4,
        ge=0,
        le=16,
        description="The blur's radius in pixels. With either denoiser, 0 leaves the reference "
        "as it was traced: unbiased and noisy.",
    )
    debug: list[DebugView] = Field(
        [], description="Add a view: depth, raw, hidden, unclamped or position; may be repeated."
    )
