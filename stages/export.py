"""Round the trained network to the fp16 file that Unity loads."""

from lightkiln import __version__
from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.formats.model_file import read_model
from lightkiln.formats.weights import write_weights
from lightkiln.project import layout

with exit_on_error():
    weights = read_model(layout.MODEL)
    write_weights(layout.WEIGHTS, weights)
    size = {"bytes": weights.architecture.file_bytes, "parameters": weights.architecture.parameters}
    write_json(layout.METRICS / "size.json", {**size, "lightkiln": __version__})
