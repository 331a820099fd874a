"""The MLP's update, for every backend: SOAP, of Vyas and others (2024).

It is Adam along the principal axes of each layer's gradients. Neurons are strongly correlated,
which holds plain Adam back, and a layer is so small that finding the axes costs little.
"""

from collections.abc import Sequence

import numpy as np

from lightkiln.network.recipe import EPSILON, MOMENTUM, Update

STEPS_A_TURN = 20
# Of the layer's typical gradient. An axis with less than this holds only rounding errors.
_DAMPING = 1e-3
# Just after a turn, an axis may be held to the squares of a much weaker one.
_LONGEST_STEP = 4.0


class Soap:
    def __init__(self, layers: Sequence[np.ndarray]) -> None:
        """Each layer is a matrix, biases included, of places in one flat array of parameters."""
        self._layers = [(places, _zero_state(*places.shape)) for places in layers]
        self._count = np.zeros((), np.int64)

    def change(self, gradient: np.ndarray, update: Update) -> np.ndarray:
        """What to add to the parameters."""
        self._count += 1
        change = np.zeros_like(gradient)
        # A run that diverges is reported by its loss.
        with np.errstate(all="ignore"):
            for places, state in self._layers:
                slopes = gradient[places].astype(np.float64)
                change[places] = -update.rate * _direction(state, slopes, update.memory)
                if self._count % STEPS_A_TURN == 0 and np.isfinite(state["inputs"]).all():
                    _turn_axes(state, first=bool(self._count == STEPS_A_TURN))
        return change

    def state(self) -> dict[str, np.ndarray]:
        arrays = {"soap-count": self._count}
        for index, (_, state) in enumerate(self._layers):
            arrays |= {f"soap-{index}-{name}": array for name, array in state.items()}
        return arrays

    def restore(self, saved: dict[str, np.ndarray]) -> None:
        for name, array in self.state().items():
            array[...] = saved[name]


def _zero_state(rows: int, columns: int) -> dict[str, np.ndarray]:
    sides = {"outputs": rows, "inputs": columns}
    return {
        **{name: np.zeros((rows, columns)) for name in ("mean", "squares")},
        **{name: np.zeros((size, size)) for name, size in sides.items()},
        **{f"{name}-axes": np.eye(size) for name, size in sides.items()},
    }


def _direction(state: dict[str, np.ndarray], slopes: np.ndarray, memory: float) -> np.ndarray:
    left, right = state["outputs-axes"], state["inputs-axes"]
    for name, latest, kept in (
        ("outputs", slopes @ slopes.T, memory),
        ("inputs", slopes.T @ slopes, memory),
        ("squares", (left.T @ slopes @ right) ** 2, memory),
        ("mean", slopes, MOMENTUM),
    ):
        state[name] += (1 - kept) * (latest - state[name])
    spread = np.sqrt(state["squares"])
    spread += _DAMPING * spread.mean() + EPSILON
    steps = np.clip(left.T @ state["mean"] @ right / spread, -_LONGEST_STEP, _LONGEST_STEP)
    return left @ steps @ right.T


def _turn_axes(state: dict[str, np.ndarray], first: bool) -> None:
    """Axes come sorted, so after the first turn each keeps its place in `squares`."""
    strengths = []
    for side in ("outputs", "inputs"):
        strength, state[f"{side}-axes"][:] = np.linalg.eigh(state[side])
        strengths.append(np.maximum(strength, 0))
    if first:
        state["squares"][:] = np.outer(*strengths) / (strengths[0].sum() or 1)
