"""What exported weights are scored against."""

from pydantic import Field

from lightkiln.settings.bake import MAX_SPP
from lightkiln.settings.base import Seed, Settings


class ReferenceSettings(Settings):
    points: int = Field(1024, ge=4, le=10_000_000, description="Held-out points to bake.")
    spp: int = Field(16384, ge=2, le=MAX_SPP, description="Paths for each of them.")
    seed: Seed = Field(0, description="Its stream is apart from every bake seed's.")


class BaselineSettings(Settings):
    enabled: bool = Field(True, description="Score a probe grid of equal memory and ray budget.")
