"""How a scene is loaded and lit. Everything that traces a scene takes these."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from lightkiln.settings.base import Colour
from lightkiln.settings.importing import ImportSettings


class LightingSettings(ImportSettings):
    sky: Colour | None = Field(None, description="Radiance of a uniform sky, as R,G,B.")
    envmap: Path | None = Field(None, description="Equirectangular .hdr or .exr sky.")
    bounces: int = Field(8, ge=0, le=256, description="Most reflections on a path.")
    direct: bool = Field(
        False, description="Include direct light from directional, point and spot lights."
    )

    @model_validator(mode="after")
    def _one_sky(self) -> Self:
        if self.sky is not None and self.envmap is not None:
            raise ValueError("give sky or envmap, not both")
        return self

    @property
    def lacks_sky(self) -> bool:
        return self.sky is None and self.envmap is None
