"""Round the trained network to the fp16 file that Unity loads."""

from lightkiln.pipeline import paths, read_model, size_of, stage, write_json, write_weights

with stage():
    network = read_model(paths.MODEL)
    write_weights(paths.WEIGHTS, network)
    write_json(paths.METRICS / "size.json", size_of(network))
