"""Training a network on an environment map."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from lightkiln.settings.base import Seed, Settings


class EnvmapTraining(Settings):
    labels: Literal["exact", "monte-carlo"] = Field(
        "exact",
        description="How the light to learn from is measured. `exact` adds up every pixel of the "
        "map. `monte-carlo` estimates it with random rays for 512 normals, which is noisier.",
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. The same seed gives the same file."
    )


class EnvmapSettings(EnvmapTraining):
    """A job under `envmap` in params.yaml."""

    path: Path = Field(description="A panorama (.hdr or .exr) that is twice as wide as it is high.")
