"""The level's scene."""

from lightkiln.project.params import read_scene
from lightkiln.settings.scene import SceneParams
from lightkiln.trace.setup import open_tracer
from lightkiln.trace.tracer import Tracer


def open_scene() -> tuple[Tracer, SceneParams]:
    """The scene, ready to trace, and its `scene` settings."""
    path, lighting = read_scene()
    return open_tracer(path, lighting), lighting
