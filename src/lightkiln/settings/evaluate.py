"""What exported weights are scored against."""

from pydantic import Field

from lightkiln.settings.bake import MAX_SPP
from lightkiln.settings.base import Seed, Settings


class ReferenceSettings(Settings):
    points: int = Field(
        1024,
        ge=4,
        le=10_000_000,
        description="The number of points at which the network is compared with accurate path "
        "tracing.",
    )
    spp: int = Field(
        16384,
        ge=2,
        le=MAX_SPP,
        description="The number of light paths traced from each of those points.",
    )
    seed: Seed = Field(
        0, description="Chooses the random numbers. They are never the ones that a bake uses."
    )


class BaselineSettings(Settings):
    enabled: bool = Field(
        True, description="Also scores a grid of light probes of the same size, for comparison."
    )
