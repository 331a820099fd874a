"""Train the network, at full precision."""

from lightkiln.pipeline import paths, stage, train_network, write_model, write_plot

with stage():
    network, losses = train_network()
    write_model(paths.MODEL, network)
    write_plot(paths.METRICS / "training.csv", losses)
