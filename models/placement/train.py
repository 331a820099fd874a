"""Train the shipped placer, holding whole scenes out."""

from pathlib import Path

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.probes.training import train_to_file
from lightkiln.project.params import read_section
from lightkiln.settings.place import PlacerTrainSettings

PLACER = Path("../../src/lightkiln/probes/placer.bytes")

with exit_on_error():
    settings = read_section("train", PlacerTrainSettings)
    write_json(Path("metrics.json"), train_to_file([Path("data")], PLACER, settings))
