"""The `bake` stage."""

from collections.abc import Iterator
from contextlib import contextmanager

from lightkiln.bake.checkpoint import discard_checkpoint
from lightkiln.formats.samples import Samples
from lightkiln.prepare.clean import read_clean_samples
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams


@contextmanager
def baked_samples() -> Iterator[tuple[Samples, dict[str, int]]]:
    """The samples and their metrics. The bake's checkpoint is kept until the block has ended."""
    settings, checkpoint = read_section("bake", BakeParams), layout.CHECKPOINTS / "bake"
    if settings.data is not None:
        samples = read_clean_samples(settings.data)
    elif settings.backend == "unity":
        from lightkiln.project.unity_stages import bake_scene

        samples = bake_scene(settings)
    else:
        from lightkiln.bake.bake import bake
        from lightkiln.pipeline.scene import open_scene

        samples = bake(*open_scene(), settings, checkpoint)

    about = samples.provenance
    metrics = {
        "samples": len(samples),
        "paths": len(samples) * about.get("spp", 0),
        "buried_probes": about.get("buried_moved", 0) + about.get("buried_dropped", 0),
        "unusable_rows": sum(about.get("dropped", {}).values()),
    }
    yield samples, metrics
    discard_checkpoint(checkpoint)
