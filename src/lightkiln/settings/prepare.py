"""What is done to samples before training."""

from pydantic import Field

from lightkiln.settings.base import Seed, Settings


class SplitSettings(Settings):
    fraction: float = Field(
        0.02,
        ge=0,
        le=0.5,
        description="The share of the samples that is kept out of training, to check the network "
        "against.",
        json_schema_extra={"flags": ["--validation-fraction"]},
    )
    seed: Seed = Field(
        0, description="Chooses which samples are kept out.", json_schema_extra={"flags": []}
    )


class SmoothSettings(Settings):
    k: int = Field(
        0,
        ge=0,
        le=1024,
        description="Averages each sample with this many of its neighbours before training. 0 "
        "turns it off.",
    )
    normal_thresh: float = Field(
        0.5,
        ge=-1,
        le=1,
        description="Neighbours are averaged only if they face nearly the same way. This is the "
        "least dot product of their normals: 1 is the same direction, and 0.5 allows 60 degrees.",
    )


class JitterSettings(Settings):
    copies: int = Field(
        0,
        ge=0,
        le=256,
        description="Adds this many slightly moved copies of each sample before training. 0 "
        "turns it off.",
    )
    radius: float = Field(
        0.05, ge=0, description="How far a copy may be moved, in the scene's units."
    )
    seed: Seed = Field(
        0, description="Chooses where the copies go.", json_schema_extra={"flags": []}
    )
