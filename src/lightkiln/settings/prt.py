"""The probe volume that is baked for relighting, and the light that relights it."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from lightkiln.settings.base import Bounds, Colour, Seed, Settings, numbers


class PrtSettings(Settings):
    spacing: float = Field(1.0, ge=1e-6, le=1e9, description="Distance between probes.")
    brick_size: float = Field(
        4.0, ge=1e-6, le=1e9, description="Side of the grid cells that surfels are grouped by."
    )
    bounds: Bounds | None = Field(
        None, description="X0,Y0,Z0,X1,Y1,Z1 of the box to fill. Default: the level."
    )
    correction_samples: int = Field(
        64,
        ge=0,
        le=4096,
        description="Points traced for each probe, to learn the shading that is finer than the "
        "spacing. More is smoother; 0 learns none, and bakes in half the time.",
    )
    seed: Seed = Field(0, description="The same seed gives the same bytes.")


def _shining(values: tuple[float, ...]) -> tuple[float, ...]:
    if not any(values[:3]):
        raise ValueError("the direction toward the sun must not be zero")
    if not all(0 <= value <= 1e12 for value in values[3:]):
        raise ValueError("the irradiance must be between 0 and 1e12")
    return values


Sun = Annotated[tuple[float, ...], numbers("X,Y,Z,R,G,B"), AfterValidator(_shining)]


class RelightSettings(Settings):
    sky: Colour | None = Field(None, description="Radiance of a uniform sky, as R,G,B.")
    envmap: Path | None = Field(None, description="Equirectangular .hdr or .exr sky.")
    sun: Sun | None = Field(
        None,
        description="X,Y,Z,R,G,B: the direction toward the sun and its irradiance, "
        "in place of the scene's.",
    )
