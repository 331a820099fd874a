"""Smooth the training samples. Validation samples are held out first."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.sample_files import write_samples
from lightkiln.formats.samples import no_samples
from lightkiln.prepare.smooth import smooth
from lightkiln.project import layout
from lightkiln.project.datasets import split_bake
from lightkiln.project.params import read_section
from lightkiln.settings.prepare import SmoothSettings

with exit_on_error():
    settings = read_section("smooth", SmoothSettings)
    smoothed = smooth(split_bake()[0], settings) if settings.k > 1 else no_samples()
    write_samples(layout.SMOOTHED, smoothed)
