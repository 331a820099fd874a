"""Where light is sampled, and with how many paths."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Field, model_validator

from lightkiln.settings.base import Bounds, Point, Seed, Settings

MAX_SAMPLES = 500_000_000
MAX_SPP = 1 << 24


class RegionSettings(Settings):
    """What is baked and where players go; the converged reference shares these."""

    mode: Literal["surface", "sh", "volume"] = Field(
        "surface",
        description="What the network lights. `volume` lights walls, normal maps and moving "
        "objects. `surface` lights only surfaces that stand still. `sh` stores what light probes "
        "do, a blurred picture of the light around each point called spherical harmonics (SH), "
        "which is less sharp.",
    )
    viewpoints: list[Point] = Field(
        default_factory=list,
        description="Adds a place that players see from, as X,Y,Z. Give as many as you like.",
        json_schema_extra={"flags": ["--viewpoint"]},
    )
    volumes: list[Bounds] = Field(
        default_factory=list,
        description="Adds a box that players move in, as its corners X0,Y0,Z0,X1,Y1,Z1. Give as "
        "many as you like.",
        json_schema_extra={"flags": ["--volume"]},
    )
    bounds: Bounds | None = Field(
        None,
        description="Bakes only this box, given as its corners X0,Y0,Z0,X1,Y1,Z1. Without it, "
        "everything but distant ground is baked.",
    )


class BakeSettings(RegionSettings):
    samples: int = Field(
        2_000_000,
        ge=1,
        le=MAX_SAMPLES,
        description="The number of points at which light is measured. More give finer detail.",
    )
    spp: int = Field(
        64,
        ge=1,
        le=MAX_SPP,
        description="The number of light paths traced from each point. More give less noise.",
    )
    sampling: Literal["visible", "area", "grid", "random"] = Field(
        "visible",
        description="Where the points go. `visible` favours what players see. `area` spreads "
        "them evenly over surfaces, and `grid` and `random` do so through the air in "
        "sh mode.",
    )
    estimator: Literal["cached", "paths"] = Field(
        "cached",
        description="`cached` reuses bounced light from a small first round, which is quicker "
        "and less noisy. `paths` traces every path to its end, as --points always "
        "does.",
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. The same seed gives the same file."
    )

    @model_validator(mode="after")
    def _sampling_suits_mode(self) -> Self:
        even = ("grid", "random") if self.mode == "sh" else ("area",)
        if self.sampling not in ("visible", *even):
            choices = " or ".join(("visible", *even))
            raise ValueError(f"sampling must be {choices} in {self.mode} mode, not {self.sampling}")
        return self


class BakeParams(BakeSettings):
    backend: Literal["embedded", "unity"] = Field(
        "embedded",
        description="`embedded` bakes on the CPU, without Unity. `unity` bakes on the GPU in the "
        "Editor.",
    )
    data: Path | None = Field(
        None,
        description="A file of bake data that you already have, to train on in place of baking.",
    )
    data_matches_scene: bool = Field(
        False,
        description="Says that `data` was baked from `scene.path`, so that the network can be "
        "scored and its screenshots taken in that scene.",
    )

    @property
    def has_scene(self) -> bool:
        return self.data is None or self.data_matches_scene
