"""The `smooth` stage."""

from lightkiln.formats.samples import Samples, no_samples
from lightkiln.prepare.smooth import smooth
from lightkiln.project.datasets import split_bake
from lightkiln.project.params import read_section
from lightkiln.settings.prepare import SmoothSettings


def smoothed_samples() -> Samples:
    """The bake's training samples, smoothed; none if `smooth` is off."""
    settings = read_section("smooth", SmoothSettings)
    return smooth(split_bake()[0], settings) if settings.k > 1 else no_samples()
