"""The `reference` stage."""

from lightkiln.formats.samples import Samples, no_samples
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.evaluate import ReferenceSettings


def bake_references() -> tuple[Samples, Samples]:
    """Converged light at points of the bake's own kind, and at points of every kind."""
    region = read_section("bake", BakeParams)
    if not region.has_scene:
        return no_samples(), no_samples()
    from lightkiln.evaluate.reference import bake_reference
    from lightkiln.pipeline.scene import open_scene

    settings = read_section("reference", ReferenceSettings)
    inputs = *open_scene(), region, settings, layout.CHECKPOINTS
    kinds = bake_reference(*inputs, every_kind=True)
    return kinds if region.mode == "volume" else bake_reference(*inputs), kinds
