"""The `export` stage."""

from lightkiln import __version__
from lightkiln.formats.weights import Weights


def size_of(weights: Weights) -> dict[str, object]:
    """The metrics of an exported file."""
    size = {"bytes": weights.architecture.file_bytes, "parameters": weights.architecture.parameters}
    return {**size, "lightkiln": __version__}
