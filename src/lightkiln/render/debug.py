"""Pictures of what goes into a network and what happens inside it."""

import numpy as np

from lightkiln.formats.weights import Weights
from lightkiln.maths import sh
from lightkiln.network.query import activations, query
from lightkiln.render.tonemap import to_bytes, tonemap
from lightkiln.render.view import View

_NEGATIVE = (255, 0, 255)


def depth_picture(view: View) -> np.ndarray:
    """Near is white and far is dark grey, on a logarithmic scale; the sky is black."""
    nearness = 1 - 0.9 * _stretched(np.log(np.maximum(view.depth, 1e-30)))
    return to_bytes(view.paint(np.repeat(nearness[:, None], 3, axis=1)))


def network_picture(kind: str, view: View, weights: Weights, exposure: float) -> np.ndarray:
    if kind == "unclamped":
        return _unclamped(view, weights, exposure)
    colours = {"raw": _raw, "hidden": _hidden, "position": _position}[kind](view, weights)
    return to_bytes(view.paint(colours))


def _position(view: View, weights: Weights) -> np.ndarray:
    return weights.box.normalise(view.positions)


def _raw(view: View, weights: Weights) -> np.ndarray:
    """The last layer: log irradiance, or the constant SH band."""
    step = 4 if weights.architecture.mode == "sh" else 1
    return _stretched(view.evaluate(lambda p, n: activations(weights, p, n)[-1][:, ::step]))


def _hidden(view: View, weights: Weights) -> np.ndarray:
    """The last hidden layer, its units dealt in turn to red, green and blue."""
    dealt = np.eye(3, dtype=np.float32)[np.arange(weights.architecture.hidden_width) % 3]
    sums = view.evaluate(lambda p, n: activations(weights, p, n)[-2] @ dealt)
    return np.stack([_stretched(channel) for channel in sums.T], axis=1)


def _unclamped(view: View, weights: Weights, exposure: float) -> np.ndarray:
    """The network's light on white surfaces; magenta where SH rings below zero."""

    def signed(positions: np.ndarray, normals: np.ndarray) -> np.ndarray:
        values = query(weights, positions, normals)
        if weights.architecture.mode == "surface":
            return values
        return sh.l1_irradiance(values, normals) - sh.l1_irradiance(-values, normals)

    light = view.paint(view.evaluate(signed)) / np.pi
    picture = tonemap(light, exposure)
    picture[(light < 0).any(axis=-1)] = _NEGATIVE
    return picture


def _stretched(values: np.ndarray) -> np.ndarray:
    """0 to 1 across all but the outermost values."""
    low, high = np.percentile(values, [2, 98]) if values.size else (0, 0)
    if high - low <= 1e-6 * abs(high):
        return np.full_like(values, 0.5)
    return np.clip((values - low) / (high - low), 0, 1)
