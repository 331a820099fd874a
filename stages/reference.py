"""Bake held-out points until they converge. Without a scene there are none."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.sample_files import write_samples
from lightkiln.formats.samples import no_samples
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.evaluate import ReferenceSettings

with exit_on_error():
    region = read_section("bake", BakeParams)
    reference = kinds = no_samples()
    if region.has_scene:
        from lightkiln.evaluate.reference import bake_reference
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        settings = read_section("reference", ReferenceSettings)
        tracer = open_tracer(path, lighting)
        inputs = tracer, lighting, region, settings, layout.CHECKPOINTS
        kinds = bake_reference(*inputs, every_kind=True)
        reference = kinds if region.mode == "volume" else bake_reference(*inputs)
    write_samples(layout.REFERENCE, reference)
    write_samples(layout.KINDS_REFERENCE, kinds)
