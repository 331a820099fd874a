"""How a scene file is read: what in it counts, which way is up, and what its numbers mean."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings


class ImportSettings(Settings):
    axes: Literal["source", "unity"] = Field(
        "source",
        description="`unity` mirrors X as Unity's importers do, so that the light lines up with "
        "the same file in Unity. `source` keeps the file's own coordinates.",
    )
    up: Literal["y", "z"] | None = Field(
        None,
        description="The axis that points up in the file. `z` turns the scene upright. Without "
        "it, Y is up.",
    )
    light_scale: float | None = Field(
        None,
        gt=0,
        le=1e12,
        description="Multiplies the brightness of directional, point and spot lights.",
    )
    exclude: list[str] = Field(
        default_factory=list,
        description="Leaves out meshes whose name, parent or material matches. A * stands for "
        "any text. Give as many as you like.",
    )
    include: list[str] = Field(
        default_factory=list,
        description="Keeps matching meshes, even if `exclude` or lightkiln itself would leave "
        "them out, as it does with collision meshes.",
    )
    no_shadow: list[str] = Field(
        default_factory=list,
        description="Stops matching meshes from casting shadows from directional, point and spot "
        "lights.",
    )
    missing_textures: Literal["error", "colour"] = Field(
        "error",
        description="What happens if a texture cannot be found. `error` stops, and `colour` "
        "carries on with the material's plain colour.",
    )
    player_height: float | None = Field(
        None,
        gt=0,
        le=1e12,
        description="How tall a player is, in the scene's units. Without it, this is judged from "
        "the rooms.",
    )

    @property
    def lacks_sky(self) -> bool:
        """Only settings that could give a sky can lack one."""
        return False
