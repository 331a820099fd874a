"""What goes into the page that `lightkiln view` writes."""

from pydantic import Field

from lightkiln.settings.base import Point, Settings
from lightkiln.settings.capture import SavedViews


class ViewSettings(Settings):
    texture_size: int = Field(
        1024,
        ge=16,
        le=4096,
        description="Shrinks larger textures to this many pixels along a side.",
    )
    exposure: float | None = Field(
        None,
        ge=-60,
        le=60,
        description="The exposure that the page starts with, in stops: each 1 doubles the "
        "brightness. Without it, each camera is exposed automatically.",
    )
    views: SavedViews = Field([])
    viewpoints: list[Point] = Field(
        [],
        description="A project's viewpoints, which the page repeats when it adds one.",
        json_schema_extra={"flags": []},
    )
