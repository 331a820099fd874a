"""What goes into the page that `lightkiln view` writes."""

from pydantic import Field

from lightkiln.settings.base import Point, Settings
from lightkiln.settings.capture import SavedViews


class ViewSettings(Settings):
    texture_size: int = Field(
        1024, ge=16, le=4096, description="Shrink larger textures to this many pixels a side."
    )
    exposure: float | None = Field(
        None,
        ge=-60,
        le=60,
        description="Start with radiance scaled by 2 to this power; by default each camera is "
        "metered.",
    )
    views: SavedViews = Field([])
    viewpoints: list[Point] = Field(
        [],
        description="A project's viewpoints, which the page repeats when it adds one.",
        json_schema_extra={"flags": []},
    )
