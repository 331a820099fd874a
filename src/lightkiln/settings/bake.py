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
        description="Irradiance on surfaces; SH probes in space; or volume: irradiance anywhere, "
        "for any normal, which also lights moving objects.",
    )
    viewpoints: list[Point] = Field(
        default_factory=list,
        description="X,Y,Z of a place that players see from, beside the cameras. Repeatable.",
        json_schema_extra={"flags": ["--viewpoint"]},
    )
    volumes: list[Bounds] = Field(
        default_factory=list,
        description="X0,Y0,Z0,X1,Y1,Z1 of a box that players move in. Repeatable.",
        json_schema_extra={"flags": ["--volume"]},
    )
    bounds: Bounds | None = Field(
        None, description="X0,Y0,Z0,X1,Y1,Z1 of the box to bake. Default: all but distant ground."
    )


class BakeSettings(RegionSettings):
    samples: int = Field(2_000_000, ge=1, le=MAX_SAMPLES, description="Points to bake.")
    spp: int = Field(64, ge=1, le=MAX_SPP, description="Paths for each point.")
    sampling: Literal["visible", "area", "grid", "random"] = Field(
        "visible",
        description="Favour what players see, or spread evenly: by area (surface and volume), "
        "or on a grid or at random (SH).",
    )
    estimator: Literal["cached", "paths"] = Field(
        "cached",
        description="`cached` ends paths at bounced light that a first round has gathered, which "
        "is quicker and less noisy. `paths` traces each to its end, as --points always does.",
    )
    seed: Seed = Field(0, description="The same seed gives the same bytes.")

    @model_validator(mode="after")
    def _sampling_suits_mode(self) -> Self:
        even = ("grid", "random") if self.mode == "sh" else ("area",)
        if self.sampling not in ("visible", *even):
            choices = " or ".join(("visible", *even))
            raise ValueError(f"sampling must be {choices} in {self.mode} mode, not {self.sampling}")
        return self


class BakeParams(BakeSettings):
    backend: Literal["embedded", "unity"] = Field("embedded", description="Which tracer bakes.")
    data: Path | None = Field(None, description="Existing bake data to use in place of baking.")
    data_matches_scene: bool = Field(
        False, description="`data` was baked from `scene`, so score and picture it there."
    )

    @property
    def has_scene(self) -> bool:
        return self.data is None or self.data_matches_scene
