"""Pictures of several networks' light from one camera, at one exposure."""

import functools
from collections.abc import Iterable, Iterator

import numpy as np

from lightkiln.formats.weights import Weights
from lightkiln.network.query import query_irradiance
from lightkiln.render.tonemap import auto_exposure, tonemap
from lightkiln.render.view import trace_view
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Tracer

_ANTIALIAS = 3


def indirect_pictures(
    tracer: Tracer, camera: Camera, networks: Iterable[Weights], width: int
) -> Iterator[np.ndarray]:
    """The first network sets the exposure, so that a brighter one looks brighter."""
    view, exposure = trace_view(tracer, camera, width, antialias=_ANTIALIAS), None
    for weights in networks:
        radiance = view.reflect(view.evaluate(functools.partial(query_irradiance, weights)))
        exposure = auto_exposure(radiance) if exposure is None else exposure
        yield tonemap(radiance, exposure)
