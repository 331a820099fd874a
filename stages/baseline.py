"""Light the reference's points from a probe grid as large and as costly as the network."""

import json

from lightkiln.errors import exit_on_error
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.samples import no_samples
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.evaluate import BaselineSettings

with exit_on_error():
    bake = read_section("bake", BakeParams)
    lit = kinds = no_samples()
    # The ray budget of imported data is unknown.
    if read_section("baseline", BaselineSettings).enabled and bake.data is None:
        from lightkiln.evaluate.adaptive_grid import AdaptiveGrid
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        size = json.loads((layout.METRICS / "size.json").read_bytes())["bytes"]
        tracer, paths = open_tracer(path, lighting), bake.samples * bake.spp
        grid = AdaptiveGrid(tracer, lighting, read_samples(layout.BAKE), size, paths)
        lit = grid.at_its_best(read_samples(layout.REFERENCE))
        kinds = grid.at_its_best(read_samples(layout.KINDS_REFERENCE))
    write_samples(layout.BASELINE, lit)
    write_samples(layout.KINDS_BASELINE, kinds)
