"""What a weight file or bake data holds, as plain values."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from lightkiln.errors import LightkilnError
from lightkiln.formats.opening import read_head
from lightkiln.formats.sample_files import read_samples
from lightkiln.formats.weights import is_weight_file, read_weights, starts_like_weights
from lightkiln.maths.box import Box


def describe_file(path: Path) -> dict[str, Any]:
    read_head(path)
    if is_weight_file(path):
        return describe_weights(path)
    try:
        return _describe_samples(path)
    except LightkilnError:
        if starts_like_weights(path):
            read_weights(path)
        raise


def describe_weights(path: Path) -> dict[str, Any]:
    weights = read_weights(path)
    architecture = weights.architecture
    return {
        "kind": "weights",
        "mode": weights.mode,
        "lights_moving_objects": weights.mode != "surface",
        "encoding": architecture.encoding.name,
        **asdict(architecture.encoding),
        "hidden_width": architecture.hidden_width,
        "hidden_layers": architecture.hidden_layers,
        "parameters": architecture.parameters,
        "bytes": architecture.file_bytes,
        "box": _corners(weights.box),
    }


def _describe_samples(path: Path) -> dict[str, Any]:
    samples = read_samples(path)
    light = samples.values if samples.mode == "surface" else samples.values[:, ::4]
    finite = np.isfinite(light).all(axis=1)
    light = light[finite]
    return {
        "kind": "samples",
        "mode": "volume" if samples.provenance.get("mode") == "volume" else samples.mode,
        "samples": len(samples),
        "not_finite": int((~finite).sum()),
        "black": int((~light.any(axis=1)).sum()),
        "mean": (light.sum(axis=0, dtype=np.float64) / max(len(light), 1)).tolist(),
        "has_variance": samples.variance is not None,
        "bytes": path.stat().st_size,
        "box": _corners(samples.box),
        "provenance": samples.provenance,
    }


def _corners(box: Box) -> list[float | None]:
    return [value if np.isfinite(value) else None for value in (*box.minimum, *box.maximum)]
