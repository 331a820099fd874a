"""How a scene file is read: what in it counts, which way is up, and what its numbers mean."""

from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Settings


class ImportSettings(Settings):
    axes: Literal["source", "unity"] = Field(
        "source", description="`unity` mirrors X on loading, as Unity's importers do."
    )
    up: Literal["y", "z"] | None = Field(
        None, description="The file's up axis; `z` turns the scene upright. Default: y."
    )
    light_scale: float | None = Field(
        None,
        gt=0,
        le=1e12,
        description="Multiply directional, point and spot lights by this. Default: 1.",
    )
    exclude: list[str] = Field(
        default_factory=list,
        description="Leave out meshes with this name, parent or material; * is any text. "
        "Repeatable.",
    )
    include: list[str] = Field(
        default_factory=list,
        description="Keep these meshes as they are, whatever would leave them out. Repeatable.",
    )
    no_shadow: list[str] = Field(
        default_factory=list,
        description="These meshes cast no shadow from directional, point and spot lights. "
        "Repeatable.",
    )
    missing_textures: Literal["error", "colour"] = Field(
        "error", description="`colour` carries on with a material's colour if its texture is lost."
    )
    player_height: float | None = Field(
        None,
        gt=0,
        le=1e12,
        description="How tall a player is, in the scene's units. Default: judged from its rooms.",
    )

    @property
    def lacks_sky(self) -> bool:
        """Only settings that could give a sky can lack one."""
        return False
