"""Make displaced copies of the training samples."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.sample_files import write_samples
from lightkiln.formats.samples import no_samples
from lightkiln.prepare.jitter import jittered_copies
from lightkiln.project import layout
from lightkiln.project.datasets import smoothed_split
from lightkiln.project.params import read_section
from lightkiln.settings.prepare import JitterSettings

with exit_on_error():
    settings = read_section("jitter", JitterSettings)
    copies = jittered_copies(smoothed_split()[0], settings) if settings.copies else no_samples()
    write_samples(layout.JITTERED, copies)
