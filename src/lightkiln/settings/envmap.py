"""Training a network on an environment map."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Seed, Settings


class EnvmapTraining(Settings):
    labels: Literal["exact", "monte-carlo"] = Field(
        "exact", description="Sum every texel, or train on 512 noisy Monte Carlo pairs."
    )
    seed: Seed = Field(0, description="The same seed gives the same bytes.")


class EnvmapSettings(EnvmapTraining):
    """A job under `envmap` in params.yaml."""

    path: Path = Field(description="An equirectangular .hdr or .exr file.")
