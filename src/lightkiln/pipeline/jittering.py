"""The `jitter` stage."""

from lightkiln.formats.samples import Samples, no_samples
from lightkiln.prepare.jitter import jittered_copies
from lightkiln.project.datasets import smoothed_split
from lightkiln.project.params import read_section
from lightkiln.settings.prepare import JitterSettings


def jittered_samples() -> Samples:
    """Displaced copies of the training samples; none if `jitter` is off."""
    settings = read_section("jitter", JitterSettings)
    return jittered_copies(smoothed_split()[0], settings) if settings.copies else no_samples()
