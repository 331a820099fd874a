"""A training step in two parallel passes: the MLP by samples, then the encoding by grids.

The work is cut into the same pieces whatever the thread count, and no two pieces write to the
same place, so the result does not depend on the threads.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lightkiln.formats.architecture import FrequencyEncoding
from lightkiln.formats.weights import Weights
from lightkiln.maths.threads import thread_count
from lightkiln.network.batches import NORMAL, POSITION, TARGET, WEIGHT
from lightkiln.network.fused import grid_kernels, mlp_kernels
from lightkiln.network.fused.adam import update
from lightkiln.network.fused.grid_kernels import CHUNK, Grid
from lightkiln.network.fused.layout import Layout, aligned_zeros, span_of
from lightkiln.network.recipe import EPSILON, Update, strictness
from lightkiln.network.soap import Soap

_MOST_PIECES = 32
_FEWEST_CHUNKS_A_PIECE = 4
# For less work than this, in values updated or read, waking threads costs more than it saves.
_WORTH_THREADS = 1 << 18


class _Scratch(NamedTuple):
    activations: np.ndarray
    gradient: np.ndarray


class FusedLearner:
    def __init__(self, weights: Weights) -> None:
        self._template = replace(weights, table=np.empty(0), layers=())
        self._layout = layout = Layout(weights.architecture)
        self._state = aligned_zeros(2, layout.size)
        self._values, self._soap = self._state[0], Soap(layout.matrix_places())
        self._strictness = strictness(weights.architecture.encoding)
        layout.write(self._values, weights.table, weights.layers)
        self._largest_first = sorted(layout.grids, key=lambda grid: -grid.entries)
        largest = max((stop - start for start, stop in map(span_of, layout.grids)), default=0)
        threads = min(thread_count(), _MOST_PIECES)
        self._scratch = [
            _Scratch(layout.activations(), aligned_zeros(largest)) for _ in range(threads)
        ]
        self._pool = ThreadPoolExecutor(threads)
        self._partial_gradients = aligned_zeros(_MOST_PIECES, layout.mlp_size)
        self._features = aligned_zeros(0, layout.plan.features, CHUNK)
        self._encoded: np.ndarray | None = None

    def step(self, block: np.ndarray, following: np.ndarray, table: Update, mlp: Update) -> float:
        self._reserve(max(block.shape[1], following.shape[1]))
        self._encode(block)
        layout, values, features = self._layout, self._values, self._features
        pieces, labels = _pieces(block), (block[NORMAL], block[WEIGHT], block[TARGET])
        losses, gradients = [0.0] * len(pieces), self._partial_gradients[: len(pieces)]
        gradients[:] = 0

        def learn_mlp(index: int, scratch: _Scratch) -> None:
            losses[index] = mlp_kernels.learn(
                layout.plan,
                values,
                features,
                labels,
                pieces[index],
                scratch.activations,
                gradients[index],
            )

        def learn_grid(grid: Grid, scratch: _Scratch) -> None:
            grid_kernels.accumulate(grid, block[POSITION], features, scratch.gradient)
            level = grid.feature * len(self._strictness) // layout.plan.features
            strict = table._replace(penalty=table.penalty * self._strictness[level])
            self._update(span_of(grid), scratch.gradient, strict)
            # The table is in cache now, so this is the cheapest time to read it for the next step.
            grid_kernels.interpolate(grid, values, following[POSITION], features)

        self._share(learn_mlp, range(len(pieces)), block)
        with np.errstate(over="ignore", invalid="ignore"):
            gradient = gradients.sum(axis=0)
            values[: layout.mlp_size] += self._soap.change(gradient, mlp)
        self._share(learn_grid, self._largest_first, block)
        self._encoded = following if layout.grids else None
        return sum(losses)

    def predict(self, block: np.ndarray) -> np.ndarray:
        self._reserve(block.shape[1])
        self._encode(block)
        plan = self._layout.plan
        raw = np.empty((plan.channels, block.shape[1]), np.float32)

        def run(chunks: tuple[int, int], scratch: _Scratch) -> None:
            mlp_kernels.predict(
                plan, self._values, self._features, block[NORMAL], chunks, scratch.activations, raw
            )

        self._share(run, _pieces(block), block)
        return raw

    def weights(self) -> Weights:
        table, layers = self._layout.read(self._values)
        return replace(self._template, table=table, layers=layers)

    def state(self) -> dict[str, np.ndarray]:
        return {"state": self._state, **self._soap.state()}

    def restore(self, state: dict[str, np.ndarray]) -> None:
        self._state[:], self._encoded = state["state"], None
        self._soap.restore(state)

    def _update(self, span: tuple[int, int], gradient: np.ndarray, numbers: Update) -> None:
        values, squares = self._state[0, slice(*span)], self._state[1, slice(*span)]
        update(values, squares, gradient, (*numbers, EPSILON))

    def _reserve(self, samples: int) -> None:
        if len(self._features) * CHUNK < samples:
            self._features = aligned_zeros(samples // CHUNK, *self._features.shape[1:])
            self._encoded = None

    def _encode(self, block: np.ndarray) -> None:
        if self._encoded is block:
            return
        u, features, encoding = (
            block[POSITION],
            self._features,
            self._template.architecture.encoding,
        )

        def interpolate(grid: Grid, _: _Scratch) -> None:
            grid_kernels.interpolate(grid, self._values, u, features)

        self._share(interpolate, self._largest_first, block)
        if isinstance(encoding, FrequencyEncoding) and encoding.width:
            shape = encoding.octaves, 3 * encoding.include_identity

            def waves(chunks: tuple[int, int], _: _Scratch) -> None:
                grid_kernels.waves(u, *shape, chunks, features)

            self._share(waves, _pieces(block), block)
        self._encoded = block

    def _share(
        self, work: Callable[[Any, _Scratch], None], pieces: Sequence, block: np.ndarray
    ) -> None:
        """Do `work` on every piece. The pool is kept, since a step may take a millisecond."""
        queue = iter(list(pieces))

        def drain(scratch: _Scratch) -> None:
            for piece in queue:
                work(piece, scratch)

        effort = self._layout.size + block.shape[1] * self._layout.mlp_size // 64
        helpers = self._scratch[1 : len(pieces)] if effort >= _WORTH_THREADS else []
        futures = [self._pool.submit(drain, scratch) for scratch in helpers]
        drain(self._scratch[0])
        for future in futures:
            # One that has not begun has nothing left to do.
            if not future.cancel():
                future.result()


def _pieces(block: np.ndarray) -> list[tuple[int, int]]:
    chunks = block.shape[1] // CHUNK
    step = max(-(-chunks // _MOST_PIECES), _FEWEST_CHUNKS_A_PIECE)
    return [(start, min(start + step, chunks)) for start in range(0, chunks, step)]
