"""An environment map's irradiance, estimated by the path tracer."""

import numpy as np

from lightkiln.scene.model import Material, Scene
from lightkiln.trace.tracer import Tracer


def sampled_irradiance(sky: np.ndarray, normals: np.ndarray, paths: int, seed: int) -> np.ndarray:
    """Irradiance [N, 3] on a unit sphere. A tracer needs geometry, so a speck lies within."""
    speck = Scene(
        vertices=0.01 * np.eye(3),
        triangles=np.array([[0, 1, 2]], np.int32),
        triangle_materials=np.zeros(1, np.int32),
        materials=(Material(),),
    )
    return Tracer(speck, sky).irradiance(normals, normals, spp=paths, bounces=0, seed=seed).values
