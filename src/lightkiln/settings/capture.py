"""How screenshots are taken and what they are compared with."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings

DebugView = Literal["depth", "raw", "hidden", "unclamped", "position"]

# The settings that path-traced references depend on; changing another does not retrace them.
REFERENCE_SETTINGS = ("cameras", "width", "height", "antialias", "reference_spp", "reference_blur")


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
    exposure: float | None = Field(
        None, ge=-60, le=60, description="Scale radiance by 2 to this power; by default metered."
    )
    reference_spp: int = Field(
        12, ge=0, le=1 << 20, description="Paths a pixel in the reference; 0 for no reference."
    )
    reference_blur: int = Field(
        4,
        ge=0,
        le=16,
        description="Average the reference's indirect light over this many pixels along each "
        "surface; 0 leaves it unbiased and noisier.",
    )
    debug: list[DebugView] = Field(
        [], description="Add a view: depth, raw, hidden, unclamped or position; may be repeated."
    )
