"""Bake held-out points until they converge. Without a scene there are none."""

from lightkiln.pipeline import bake_references, paths, stage, write_samples

with stage():
    reference, every_kind = bake_references()
    write_samples(paths.REFERENCE, reference)
    write_samples(paths.KINDS_REFERENCE, every_kind)
