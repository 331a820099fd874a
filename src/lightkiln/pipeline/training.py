"""The `train` stage."""

from collections.abc import Mapping, Sequence

from lightkiln.formats.weights import Weights
from lightkiln.network.train import train
from lightkiln.project import layout
from lightkiln.project.datasets import training_split
from lightkiln.project.params import read_section
from lightkiln.settings.train import TrainSettings


def train_network() -> tuple[Weights, Sequence[Mapping[str, object]]]:
    """The network at full precision, and its losses as training went on."""
    settings = read_section("train", TrainSettings)
    result = train(*training_split(), settings, checkpoint=layout.CHECKPOINTS / "train.npz")
    return result.weights, result.history
