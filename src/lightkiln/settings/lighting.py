"""How a scene is loaded and lit. Everything that traces a scene takes these."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from lightkiln.settings.base import Colour
from lightkiln.settings.importing import ImportSettings


class LightingSettings(ImportSettings):
    sky: Colour | None = Field(
        None, description="The colour and brightness of an even sky, as linear R,G,B."
    )
    envmap: Path | None = Field(
        None,
        description="A panorama (.hdr or .exr, twice as wide as it is high) to use as the sky.",
    )
    bounces: int = Field(8, ge=0, le=256, description="The most times that light may bounce.")
    direct: bool = Field(
        False,
        description="Also bakes the light that comes straight from directional, point and spot "
        "lights. Leave it off if the engine draws those lights.",
    )

    @model_validator(mode="after")
    def _one_sky(self) -> Self:
        if self.sky is not None and self.envmap is not None:
            raise ValueError("give sky or envmap, not both")
        return self

    @property
    def lacks_sky(self) -> bool:
        return self.sky is None and self.envmap is None
