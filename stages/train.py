"""Train the network, at full precision."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.model_file import write_model
from lightkiln.network.train import train
from lightkiln.project import layout
from lightkiln.project.datasets import training_split
from lightkiln.project.params import read_section
from lightkiln.project.plots import write_plot
from lightkiln.settings.train import TrainSettings

with exit_on_error():
    settings = read_section("train", TrainSettings)
    result = train(*training_split(), settings, checkpoint=layout.CHECKPOINTS / "train.npz")
    write_model(layout.MODEL, result.weights)
    write_plot(layout.METRICS / "training.csv", result.history)
