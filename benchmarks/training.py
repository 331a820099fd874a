"""Training speed of the six presets: `python benchmarks/training.py` prints Markdown.

Every contestant takes whole steps (forward, loss, backward, Adam) on the same batches of SH
probes, uniform in the box, which is the worst case for the cache.
"""

import time
from collections.abc import Callable, Mapping
from itertools import count

import numpy as np
import torch
from torch import Tensor

from lightkiln.formats.architecture import Architecture, TriplaneEncoding
from lightkiln.formats.samples import Samples
from lightkiln.formats.weights import Weights
from lightkiln.maths.box import Box
from lightkiln.maths.kernel import kernel
from lightkiln.maths.threads import run_in_threads, thread_count
from lightkiln.network.batches import NORMAL, POSITION, TARGET, WEIGHT, Scaling, deal
from lightkiln.network.fused import simd
from lightkiln.network.fused.learner import FusedLearner
from lightkiln.network.parameters import initial_weights
from lightkiln.network.recipe import Recipe
from lightkiln.network.sizing import PRESETS
from lightkiln.network.torch_model import PLANE_AXES, Network, loss_of

BATCH, BATCHES = 65536, 64
ROUNDS, SECONDS_A_ROUND = 3, 0.6
FOUR_REGISTERS = simd.NATIVE * 4
BOX = Box.of((0, 0, 0), (1, 1, 1))

Step = Callable[[], object]


class GridSampleNetwork(Network):
    def encode(self, u: Tensor) -> Tensor:
        planes = torch.stack(list(self.grids)).permute(0, 3, 1, 2)
        points = torch.stack([2 * u[None, :, axes] - 1 for axes in PLANE_AXES])
        sampled = torch.nn.functional.grid_sample(planes, points, align_corners=True)
        return sampled.reshape(-1, len(u)).T


def fused_step(weights: Weights, blocks: list[np.ndarray]) -> Step:
    learner, steps = FusedLearner(weights), count(1)
    recipe = Recipe(1e-2, 1e-3, weights.architecture, BATCHES, BATCH * BATCHES, 0.1)

    def step() -> None:
        n = next(steps)
        learner.step(blocks[n % BATCHES], blocks[(n + 1) % BATCHES], *recipe.updates(n, 0.2))

    return step


def pytorch_step(network: Network, blocks: list[np.ndarray]) -> Step:
    grids, mlp = network.groups()
    groups: list[dict[str, object]] = [{"params": grids, "lr": 1e-2}, {"params": mlp}]
    optimiser = torch.optim.Adam(groups, eps=1e-15)
    steps = count(1)

    def step() -> None:
        rows = torch.from_numpy(blocks[next(steps) % BATCHES])
        raw = network(rows[POSITION].T, rows[NORMAL].T)
        optimiser.zero_grad()
        loss_of("sh", raw, rows[TARGET].T, rows[WEIGHT])[1].backward()
        optimiser.step()

    return step


def seconds_a_step(contestants: Mapping[str, Step]) -> dict[str, float]:
    """Medians. Contestants take turns, so that a busy moment does not fall on one alone."""
    times: dict[str, list[float]] = {name: [] for name in contestants}
    for step in contestants.values():
        step()
    for _ in range(ROUNDS):
        for name, step in contestants.items():
            until = time.perf_counter() + SECONDS_A_ROUND
            while (began := time.perf_counter()) < until:
                step()
                times[name].append(time.perf_counter() - began)
    return {name: float(np.median(values)) for name, values in times.items()}


@kernel
def multiply_adds(sums: np.ndarray, repeats: int) -> None:
    """Twelve independent registers hide a multiply-add's latency."""
    size = len(FOUR_REGISTERS)
    a = simd.load(sums, 0, FOUR_REGISTERS)
    b = simd.load(sums, size, FOUR_REGISTERS)
    c = simd.load(sums, 2 * size, FOUR_REGISTERS)
    for _ in range(repeats):
        a = simd.multiply_add(a, 0.5, 1.0)
        b = simd.multiply_add(b, 0.5, 1.0)
        c = simd.multiply_add(c, 0.5, 1.0)
    simd.store(sums, 0, a)
    simd.store(sums, size, b)
    simd.store(sums, 2 * size, c)


def peak_step() -> tuple[Step, int]:
    """Work in registers alone, and its operations. BLAS is no limit: it may use narrow vectors."""
    threads, repeats = thread_count(), 1 << 24
    sums = np.zeros((threads, 3 * len(FOUR_REGISTERS)), np.float32)

    def step() -> None:
        run_in_threads(lambda rows: multiply_adds(sums[rows], repeats), threads, 1)

    return step, 2 * sums.size * repeats


def main() -> None:
    torch.set_num_threads(thread_count())
    rng = np.random.default_rng(0)
    positions = rng.random((BATCH * BATCHES, 3), np.float32)
    values = np.tile(1.5 + np.sin(20 * positions), 4)
    blocks = deal(Samples(positions, None, values, BOX), Scaling(BOX, 1.0), BATCH, rng)
    assert {block.shape[1] for block in blocks} == {BATCH}
    peak, peak_operations = peak_step()
    print(
        f"Millions of samples a second, at batch {BATCH:,} on {thread_count()} threads.\n\n"
        "| Preset | Fused | PyTorch | Ratio | `grid_sample` | Ratio | Share of the limit |\n"
        "|---|---|---|---|---|---|---|"
    )
    for name, shape in PRESETS.items():
        architecture = Architecture("sh", *shape)
        weights = initial_weights(architecture, BOX, rng)
        contestants = {
            "fused": fused_step(weights, blocks),
            "peak": peak,
            "plain": pytorch_step(Network(weights), blocks),
        }
        if isinstance(architecture.encoding, TriplaneEncoding):
            contestants["sampled"] = pytorch_step(GridSampleNetwork(weights), blocks)
        seconds = seconds_a_step(contestants)
        limit = peak_operations / seconds.pop("peak")
        rates = {key: BATCH / time / 1e6 for key, time in seconds.items()}
        cells = [name, f"{rates['fused']:.2f}"]
        for rival in (rates["plain"], rates.get("sampled")):
            cells += [f"{rival:.3f}", f"{rates['fused'] / rival:.1f}×"] if rival else ["", ""]
        # A multiply and an add for each weight: forward, for the inputs, and for the weights.
        operations = 6 * sum(rows * columns for rows, columns in architecture.layer_shapes)
        cells.append(
            f"{rates['fused'] * 1e6 * operations / limit:.0%} of {limit / 1e9:.0f} GFLOP/s"
        )
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
