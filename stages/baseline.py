"""Light the reference's points from a probe grid as large and as costly as the network."""

import json
from dataclasses import replace

from lightkiln.errors import exit_on_error
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.samples import no_samples
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.evaluate import BaselineSettings

with exit_on_error():
    bake, lit = read_section("bake", BakeParams), no_samples()
    # The ray budget of imported data is unknown.
    if read_section("baseline", BaselineSettings).enabled and bake.data is None:
        from lightkiln.evaluate.probe_grid import ProbeGrid
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        reference = read_samples(layout.REFERENCE)
        size = json.loads((layout.METRICS / "size.json").read_bytes())["bytes"]
        tracer = open_tracer(path, lighting)
        grid = ProbeGrid(tracer, lighting, reference.box, size, bake.samples * bake.spp)
        values = grid.query(reference.positions, reference.normals)
        about = {"probes": int(grid.shape.prod()), "spp": grid.spp}
        lit = replace(reference, values=values, provenance=about)
    write_samples(layout.BASELINE, lit)
