"""Smooth the training samples. Validation samples are held out first."""

from lightkiln.pipeline import paths, smoothed_samples, stage, write_samples

with stage():
    write_samples(paths.SMOOTHED, smoothed_samples())
