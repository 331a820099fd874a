"""Directions in bulk. Arrays end in an axis of three."""

from __future__ import annotations

import numpy as np


def unit(vectors: np.ndarray) -> np.ndarray:
    """Unit length; a zero vector stays zero."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i->...", a, b)


def fibonacci_sphere(count: int) -> np.ndarray:
    """`count` evenly spread unit vectors."""
    index = np.arange(count) + 0.5
    y = 1 - 2 * index / count
    angle = np.pi * (1 + np.sqrt(5)) * index
    radius = np.sqrt(1 - y * y)
    return np.stack([radius * np.cos(angle), y, radius * np.sin(angle)], axis=-1)


def random_directions(rng: np.random.Generator, count: int) -> np.ndarray:
    return unit(rng.standard_normal((count, 3)))


def cosine_directions(rng: np.random.Generator, normals: np.ndarray) -> np.ndarray:
    """One cosine-distributed direction about each unit normal."""
    return unit(normals * 1.0001 + random_directions(rng, len(normals)))
