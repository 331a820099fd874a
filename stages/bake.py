"""Bake the scene, or take in existing bake data."""

from lightkiln.pipeline import baked_samples, paths, stage, write_json, write_samples

with stage(), baked_samples() as (samples, metrics):
    write_samples(paths.BAKE, samples)
    write_json(paths.METRICS / "bake.json", metrics)
