"""The `envmap` stages."""

from pathlib import Path
from typing import Any

from lightkiln.envmap.fit import fit, read_map, score, summary
from lightkiln.envmap.onnx_export import write_onnx
from lightkiln.envmap.pictures import write_pictures
from lightkiln.formats.weights import write_weights
from lightkiln.progress import say
from lightkiln.project.params import read_section
from lightkiln.settings.envmap import EnvmapSettings


def fit_envmap(job: str, folder: Path) -> dict[str, Any]:
    """Write the network and pictures of a job under `envmap` into `folder`; returns its metrics."""
    settings = read_section(f"envmap.{job}", EnvmapSettings)
    sky = read_map(settings.path)
    fitted = fit(sky, settings)
    scores = score(sky, fitted.weights)
    say(summary(scores))
    write_weights(folder / "weights.bin", fitted.weights)
    write_onnx(folder / "network.onnx", fitted.weights)
    write_pictures(folder, settings.path.name, sky, fitted, scores)
    return scores
