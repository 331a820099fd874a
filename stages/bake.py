"""Bake the scene, or take in existing bake data."""

from lightkiln.bake.checkpoint import discard_checkpoint
from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.formats.sample_files import write_samples
from lightkiln.prepare.clean import read_clean_samples
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams

with exit_on_error():
    settings = read_section("bake", BakeParams)
    checkpoint = layout.CHECKPOINTS / "bake"
    if settings.data is not None:
        samples = read_clean_samples(settings.data)
    elif settings.backend == "unity":
        from lightkiln.project.unity_stages import bake_scene

        samples = bake_scene(settings)
    else:
        from lightkiln.bake.bake import bake
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        samples = bake(open_tracer(path, lighting), lighting, settings, checkpoint)

    write_samples(layout.BAKE, samples)
    about = samples.provenance
    metrics = {
        "samples": len(samples),
        "paths": len(samples) * about.get("spp", 0),
        "buried_probes": about.get("buried_moved", 0) + about.get("buried_dropped", 0),
        "unusable_rows": sum(about.get("dropped", {}).values()),
    }
    write_json(layout.METRICS / "bake.json", metrics)
    discard_checkpoint(checkpoint)
