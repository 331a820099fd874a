"""Train the network of one job under `envmap`, and picture it."""

import sys

from lightkiln.envmap.fit import fit, read_map, score, summary
from lightkiln.envmap.onnx_export import write_onnx
from lightkiln.envmap.pictures import write_pictures
from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json
from lightkiln.formats.weights import write_weights
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.envmap import EnvmapSettings

with exit_on_error():
    name = sys.argv[1]
    settings, folder = (
        read_section(f"envmap.{name}", EnvmapSettings),
        layout.OUTPUTS / "envmap" / name,
    )
    sky = read_map(settings.path)
    fitted = fit(sky, settings)
    scores = score(sky, fitted.weights)
    say(summary(scores))
    write_weights(folder / "weights.bin", fitted.weights)
    write_onnx(folder / "network.onnx", fitted.weights)
    write_pictures(folder, settings.path.name, sky, fitted, scores)
    write_json(layout.METRICS / f"envmap-{name}.json", scores)
