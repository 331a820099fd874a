"""Reproducible neural global illumination for Unity."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that the command line starts at once.
_PUBLIC = {
    "LightkilnError": "errors",
    "query": "network.query",
    "read_samples": "formats.sample_files",
    "read_weights": "formats.weights",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'lightkiln' has no attribute {name!r}")
    return getattr(import_module(f"lightkiln.{_PUBLIC[name]}"), name)
