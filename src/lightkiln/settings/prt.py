"""The probe volume that is baked for relighting."""

from pydantic import Field

from lightkiln.settings.base import Bounds, Seed, Settings


class PrtSettings(Settings):
    spacing: float = Field(1.0, ge=1e-6, le=1e9, description="Distance between probes.")
    brick_size: float = Field(
        4.0, ge=1e-6, le=1e9, description="Side of the grid cells that surfels are grouped by."
    )
    bounds: Bounds | None = Field(
        None, description="X0,Y0,Z0,X1,Y1,Z1 of the box to fill. Default: the whole scene."
    )
    seed: Seed = Field(0, description="The same seed gives the same bytes.")
