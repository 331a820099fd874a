"""What is done to samples before training."""

from pydantic import Field

from lightkiln.settings.base import Seed, Settings


class SplitSettings(Settings):
    fraction: float = Field(
        0.02,
        ge=0,
        le=0.5,
        description="Share of the samples held out of smoothing, jitter and training.",
        json_schema_extra={"flags": ["--validation-fraction"]},
    )
    seed: Seed = Field(0, description="Chooses them.", json_schema_extra={"flags": []})


class SmoothSettings(Settings):
    k: int = Field(0, ge=0, le=1024, description="Nearest samples to average; 0 is off.")
    normal_thresh: float = Field(
        0.5, ge=-1, le=1, description="Least dot product between normals that are averaged."
    )


class JitterSettings(Settings):
    copies: int = Field(0, ge=0, le=256, description="Displaced copies of each sample; 0 is off.")
    radius: float = Field(0.05, ge=0, description="Farthest displacement, in world units.")
    seed: Seed = Field(0, description="Chooses the displacements.", json_schema_extra={"flags": []})
