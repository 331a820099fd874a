"""The probe volume that is baked for relighting, and the light that relights it."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, Field

from lightkiln.settings.base import Bounds, Colour, Seed, Settings, numbers


class PrtSettings(Settings):
    spacing: float = Field(
        1.0, ge=1e-6, le=1e9, description="The distance between probes, in the scene's units."
    )
    brick_size: float = Field(
        4.0,
        ge=1e-6,
        le=1e9,
        description="The size of the cells in which small patches of surface (surfels) are "
        "grouped into bricks, in the scene's units.",
    )
    bounds: Bounds | None = Field(
        None,
        description="The box to fill with probes, as its corners X0,Y0,Z0,X1,Y1,Z1. Without it, "
        "the whole level is filled.",
    )
    correction_samples: int = Field(
        64,
        ge=0,
        le=4096,
        description="The number of extra points traced for each probe, to capture shading that is "
        "finer than the spacing. More give smoother light. 0 turns this off, and halves the time "
        "of the bake.",
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. The same seed gives the same file."
    )


def _shining(values: tuple[float, ...]) -> tuple[float, ...]:
    if not any(values[:3]):
        raise ValueError("the direction toward the sun must not be zero")
    if not all(0 <= value <= 1e12 for value in values[3:]):
        raise ValueError("the irradiance must be between 0 and 1e12")
    return values


Sun = Annotated[tuple[float, ...], numbers("X,Y,Z,R,G,B"), AfterValidator(_shining)]


class RelightSettings(Settings):
    sky: Colour | None = Field(
        None, description="The colour and brightness of an even sky, as linear R,G,B."
    )
    envmap: Path | None = Field(
        None,
        description="A panorama (.hdr or .exr, twice as wide as it is high) to use as the sky.",
    )
    sun: Sun | None = Field(
        None,
        description="A sun to use in place of the scene's, as X,Y,Z,R,G,B. X,Y,Z is the direction "
        "toward it, and R,G,B is its irradiance on a surface that faces it.",
    )
