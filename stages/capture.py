"""Take screenshots under the exported network, and score them against the reference pictures."""

from typing import Any

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_json, write_text
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.datasets import coverage
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.pipeline_capture import CaptureParams

with exit_on_error():
    settings = read_section("capture", CaptureParams)
    files = [layout.WEIGHTS, *settings.also]
    scores: dict[str, Any] = {}
    if not read_section("bake", BakeParams).has_scene:
        write_text(layout.SCREENSHOTS / "README.txt", "Bake data alone has no scene to picture.\n")
    elif settings.backend == "unity":
        from lightkiln.project.unity_stages import capture_scene

        scores = capture_scene(files, settings, coverage())
    else:
        from lightkiln.render.capture import capture
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        tracer = open_tracer(path, lighting)
        folders = layout.SCREENSHOTS, layout.REFERENCE_PICTURES
        scores = capture(tracer, lighting, files, settings, *folders, coverage=coverage())
    if scores:
        say(f"open {layout.SCREENSHOTS / 'index.html'}")
    means = {name: scores[name] for name in ("weights", "reference_noise") if name in scores}
    write_json(layout.METRICS / "capture.json", means)
