"""A tree over many lights, down which a point walks to one that is likely to matter to it.

After Conty Estevez and Kulla, "Importance Sampling of Many Lights with Adaptive Tree Splitting"
(2018), with boxes and without cones. A leaf is a run of lights in the tree's order.
"""

import math

import numpy as np

from lightkiln.maths.box import Vector
from lightkiln.maths.kernel import kernel_part
from lightkiln.trace.vector import along, dot, load

# Columns of a node. Its children are side by side; a leaf's are 0.
_CENTRE, _HALF, _RADIUS_SQUARED, _POWER, _REACH_SQUARED = 0, 3, 6, 7, 8
_FIRST, _STOP, _CHILDREN, _COLUMNS = 9, 10, 11, 12
_DEEPEST = 24
_BELOW_ONE = 1.0 - 2.0**-40


def build_light_tree(
    lows: np.ndarray, highs: np.ndarray, power: np.ndarray, ranges: np.ndarray, leaf: int
) -> tuple[np.ndarray, np.ndarray]:
    """The nodes, and the order in which to store the lights. `ranges` may be infinite."""
    order, centres = np.arange(len(power)), (lows + highs) / 2
    nodes, spans = [], [(0, len(power), 0)] * bool(len(power))
    for first, stop, depth in spans:
        rows = order[first:stop]
        low, high = lows[rows].min(axis=0), highs[rows].max(axis=0)
        radius, children = math.dist(low, high) / 2, 0
        if stop - first > leaf and depth < _DEEPEST:
            places = centres[rows, np.ptp(centres[rows], axis=0).argmax()]
            beyond = places > (places.min() + places.max()) / 2
            if beyond.any():
                middle, children = stop - int(beyond.sum()), len(spans)
                order[first:stop] = rows[np.argsort(beyond, kind="stable")]
                spans += [(first, middle, depth + 1), (middle, stop, depth + 1)]
        rows = order[first:stop]
        sizes = radius**2, power[rows].sum(), (radius + ranges[rows].max()) ** 2
        nodes.append([*(low + high) / 2, *(high - low) / 2, *sizes, first, stop, children])
    return np.array(nodes, float).reshape(-1, _COLUMNS), order


@kernel_part
def _importance(
    tree: np.ndarray, node: int, origin: Vector, normal: Vector, on_surface: bool
) -> float:
    """Zero only if none of the node's lights can reach the point."""
    offset = along(load(tree, node, _CENTRE), origin, -1.0)
    squared = dot(offset, offset)
    if squared > tree[node, _REACH_SQUARED]:
        return 0.0
    squared = max(squared, tree[node, _RADIUS_SQUARED], 1e-30)
    if not on_surface:
        return tree[node, _POWER] / squared
    spread = abs(normal[0]), abs(normal[1]), abs(normal[2])
    height = dot(normal, offset) + dot(spread, load(tree, node, _HALF))
    return tree[node, _POWER] * min(1.0, max(0.0, height) / math.sqrt(squared)) / squared


@kernel_part
def _first_share(
    tree: np.ndarray, children: int, origin: Vector, normal: Vector, on_surface: bool
) -> float:
    first = _importance(tree, children, origin, normal, on_surface)
    both = first + _importance(tree, children + 1, origin, normal, on_surface)
    return first / both if both > 0.0 else 0.5


@kernel_part
def choose_leaf(
    tree: np.ndarray, origin: Vector, normal: Vector, on_surface: bool, u: float
) -> tuple[int, int, float, float]:
    """The leaf's first light and its end, the chance of choosing it, and what is left of `u`."""
    node, chance = 0, 1.0
    while tree[node, _CHILDREN] > 0.0:
        node = int(tree[node, _CHILDREN])
        share = _first_share(tree, node, origin, normal, on_surface)
        second = u >= share
        u, share = (u - share, 1.0 - share) if second else (u, share)
        node, chance, u = node + second, chance * share, min(u / share, _BELOW_ONE)
    return int(tree[node, _FIRST]), int(tree[node, _STOP]), chance, u


@kernel_part
def leaf_of(
    tree: np.ndarray, origin: Vector, normal: Vector, on_surface: bool, light: int
) -> tuple[int, int, float]:
    """What `choose_leaf` returns when it chooses the leaf that holds `light`."""
    node, chance = 0, 1.0
    while tree[node, _CHILDREN] > 0.0:
        node = int(tree[node, _CHILDREN])
        share = _first_share(tree, node, origin, normal, on_surface)
        second = light >= tree[node, _STOP]
        node, chance = node + second, chance * (1.0 - share if second else share)
    return int(tree[node, _FIRST]), int(tree[node, _STOP]), chance
