"""Generate scenes, and label their candidates with the teacher."""

from pathlib import Path

from lightkiln.errors import exit_on_error
from lightkiln.probes.dataset import write_dataset
from lightkiln.probes.labelling import label_generated
from lightkiln.project.params import read_section
from lightkiln.settings.place import GeneratedSettings

with exit_on_error():
    write_dataset(Path("data"), label_generated(read_section("label", GeneratedSettings)))
