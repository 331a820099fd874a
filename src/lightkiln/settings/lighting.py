"""How a scene is loaded and lit. Everything that traces a scene takes these."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from lightkiln.settings.base import Colour, Settings


class LightingSettings(Settings):
    sky: Colour | None = Field(None, description="Radiance of a uniform sky, as R,G,B.")
    envmap: Path | None = Field(None, description="Equirectangular .hdr or .exr sky.")
    bounces: int = Field(8, ge=0, le=256, description="Most reflections on a path.")
    direct: bool = Field(
        False, description="Include direct light from directional, point and spot lights."
    )
    axes: Literal["source", "unity"] = Field(
        "source", description="`unity` mirrors X on loading, as Unity's importers do."
    )

    @model_validator(mode="after")
    def _one_sky(self) -> Self:
        if self.sky is not None and self.envmap is not None:
            raise ValueError("give sky or envmap, not both")
        return self
