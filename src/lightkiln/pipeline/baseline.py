"""The `baseline` stage."""

import json

from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.samples import Samples, no_samples
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.evaluate import BaselineSettings


def light_probe_grid(*references: Samples) -> list[Samples]:
    """At the points of each reference, the light of a grid as large and costly as the network."""
    bake = read_section("bake", BakeParams)
    # The ray budget of imported data is unknown.
    if not read_section("baseline", BaselineSettings).enabled or bake.data is not None:
        return [no_samples() for _ in references]
    from lightkiln.evaluate.adaptive_grid import AdaptiveGrid
    from lightkiln.pipeline.scene import open_scene

    size = json.loads((layout.METRICS / "size.json").read_bytes())["bytes"]
    grid = AdaptiveGrid(*open_scene(), read_samples(layout.BAKE), size, bake.samples * bake.spp)
    return [grid.at_its_best(reference) for reference in references]
