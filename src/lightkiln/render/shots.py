"""Which pictures a capture takes: each camera with its file name and size."""

from dataclasses import dataclass

from lightkiln.errors import LightkilnError
from lightkiln.render.cameras import cameras_for
from lightkiln.render.names import safe_names
from lightkiln.render.spheres import Sphere, place_spheres
from lightkiln.render.view import View, picture_height, trace_view
from lightkiln.scene.model import Camera
from lightkiln.settings.capture import CaptureSettings
from lightkiln.settings.lighting import LightingSettings
from lightkiln.trace.tracer import Tracer


@dataclass(frozen=True)
class Shot:
    name: str
    camera: Camera
    width: int
    height: int
    antialias: int
    spheres: tuple[Sphere, ...] = ()

    @property
    def pixels(self) -> int:
        return self.width * self.height

    def trace(self, tracer: Tracer) -> View:
        return trace_view(
            tracer, self.camera, self.width, self.height, self.antialias, self.spheres
        )


def plan_shots(tracer: Tracer, lighting: LightingSettings, settings: CaptureSettings) -> list[Shot]:
    cameras = cameras_for(tracer, lighting.axes, settings.views)
    names = safe_names((camera.name for camera in cameras), "camera")
    for wanted in settings.cameras:
        if wanted not in names and all(wanted != camera.name for camera in cameras):
            raise LightkilnError(
                f"{tracer.scene.path or 'the scene'}: has no camera named {wanted!r}; "
                f"choose from {', '.join(names)}"
            )
    width = settings.width
    return [
        Shot(
            name,
            camera,
            width,
            settings.height or picture_height(camera, width),
            settings.antialias,
            place_spheres(tracer, camera, settings.spheres),
        )
        for name, camera in zip(names, cameras, strict=True)
        if not settings.cameras or {name, camera.name} & set(settings.cameras)
    ]
