"""Place light probes for the job named on the command line."""

import sys

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.probes.outputs import SUFFIXES, write_placement
from lightkiln.probes.place import place
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.place import PlaceSettings
from lightkiln.trace.setup import open_tracer

with exit_on_error():
    name = sys.argv[1]
    settings = read_section(f"place.{name}", PlaceSettings)
    path, lighting = read_scene()
    tracer = open_tracer(path, lighting)
    placement = place(tracer, lighting, settings)
    for suffix in SUFFIXES:
        output = layout.OUTPUTS / "place" / name / f"probes{suffix}"
        write_placement(output, placement, tracer.scene, lighting.axes)
    write_json(layout.METRICS / f"place-{name}.json", placement.metrics())
