"""The layout of the arrays from which kernels read a scene."""

from typing import NamedTuple

import numpy as np

from lightkiln.maths.colour import srgb_to_linear
from lightkiln.trace.embree import Handles

# Columns of a face: one 64-byte cache line. Corners come first, three columns each.
FACE_NORMAL, FACE_OFFSET, FACE_MATERIAL = 9, 12, 13
# Its number among the emitters and among the overlaid faces, from 1; else 0.
FACE_EMITTER, FACE_OVERLAY = 14, 15
UNSAMPLED = -1
# Columns of an instance.
LINEAR, SHIFT, NORMAL_MATRIX, OFFSET, FIRST_FACE = 0, 9, 12, 21, 22
# Columns of a material.
COLOUR, EMISSION, COLOUR_TEXTURE, EMISSION_TEXTURE = 0, 3, 6, 7
DOUBLE_SIDED, ALPHA, ALPHA_MODE, ALPHA_CUTOFF, TRANSMISSION = 8, 9, 10, 11, 12
DIFFUSE_TRANSMISSION, DIFFUSE_TRANSMISSION_COLOUR = 13, 14
OPAQUE, MASK, BLEND = range(3)
REPEAT, CLAMP, MIRROR = range(3)
# Columns of a punctual light.
INTENSITY, POSITION, DIRECTION, CONE_SCALE, CONE_BIAS, RANGE = 0, 3, 6, 9, 10, 11

# Several float32 roundings, relative to the coordinates that are rounded.
RELATIVE_OFFSET = 2.0**-21
LINEAR_OF_BYTE = srgb_to_linear(np.arange(256) / 255)
# Up to this many point and spot lights, weighing each is as quick as a tree, and exact.
FEW_LAMPS = 16


class Geometry(NamedTuple):
    bvh: Handles
    faces: np.ndarray
    instances: np.ndarray
    base_uvs: np.ndarray
    emission_uvs: np.ndarray
    colours: np.ndarray
    materials: np.ndarray
    textures: np.ndarray
    """First texel, width, height and the two wrap modes."""
    texels: np.ndarray
    emitters: np.ndarray
    emitter_tree: np.ndarray
    emitter_cdf: np.ndarray
    emitter_densities: np.ndarray
    """Each emitter's share of the light that is given off, over its area."""
    rival_starts: np.ndarray
    """Two lists of `rivals` for each overlaid face: for rays from its front, and from behind."""
    rivals: np.ndarray
    shadowless: np.ndarray
    """For each face; empty if every face casts a shadow."""
    see_through: bool
    largest_offset: float


class Lights(NamedTuple):
    punctual: np.ndarray
    """Directional lights first."""
    directional_count: int
    lamp_tree: np.ndarray
    """Over the point and spot lights."""
    sky: np.ndarray
    sky_row_cdf: np.ndarray
    sky_column_cdfs: np.ndarray
    sky_density_scale: float
    """Turns a texel's summed channels into its solid-angle density; 0 if it is not sampled."""
