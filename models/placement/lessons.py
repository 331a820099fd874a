"""Generate scenes, and record what the teacher says that each further probe would gain."""

from pathlib import Path

from lightkiln.errors import exit_on_error
from lightkiln.probes.grower_training import write_lesson
from lightkiln.probes.labelling import generated_lesson
from lightkiln.progress import progress
from lightkiln.project.params import read_section
from lightkiln.settings.place import GeneratedSettings

with exit_on_error():
    settings = read_section("lessons", GeneratedSettings)
    with progress("labelling scenes", settings.scenes) as advance:
        for index in range(settings.scenes):
            write_lesson(Path("lessons", f"{index:04}.npz"), generated_lesson(settings, index))
            advance(1)
