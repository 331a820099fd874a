"""A camera's exposure, from the scene alone, so that it stays put when weights change."""

from lightkiln.render.tonemap import auto_exposure
from lightkiln.render.view import trace_view
from lightkiln.scene.model import Camera
from lightkiln.trace.tracer import Tracer

_WIDTH, _PATHS = 32, 48


def meter(tracer: Tracer, camera: Camera, bounces: int) -> float:
    """Meters the surfaces, so that neither a lamp nor a wide sky darkens them."""
    view = trace_view(tracer, camera, _WIDTH, antialias=1)
    light = tracer.irradiance(view.positions, view.normals, spp=_PATHS, bounces=bounces).values
    reflected = view.reflect(light) + view.direct
    return auto_exposure(reflected if reflected.any() else view.emitted)
