"""Train the shipped growing network, holding whole scenes out."""

from pathlib import Path

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.probes.grower import read_grower, write_grower
from lightkiln.probes.grower_training import gain_found, read_lesson, train_grower
from lightkiln.probes.training import split_scenes
from lightkiln.project.params import read_section
from lightkiln.settings.place import PlacerTrainSettings

GROWER = Path("../../src/lightkiln/probes/grower.bytes")

with exit_on_error():
    settings = read_section("train_grower", PlacerTrainSettings)
    lessons = [read_lesson(path) for path in sorted(Path("lessons").glob("*.npz"))]
    parts = dict(zip(("training", "held_out"), split_scenes(lessons, settings), strict=True))
    write_grower(GROWER, train_grower(parts["training"], settings))
    scores = {
        name: {"scenes": len(part), "gain_found": gain_found(read_grower(GROWER), part)}
        for name, part in parts.items()
    }
    write_json(Path("grower-metrics.json"), scores)
