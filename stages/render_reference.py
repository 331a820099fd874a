"""Path-trace each camera's picture once, so that retraining does not trace it again."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_text
from lightkiln.project import layout
from lightkiln.project.params import read_scene, read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.pipeline_capture import CaptureParams

with exit_on_error():
    settings = read_section("capture", CaptureParams)
    if read_section("bake", BakeParams).has_scene and settings.reference_spp:
        from lightkiln.render.reference import render_references
        from lightkiln.trace.setup import open_tracer

        path, lighting = read_scene()
        render_references(
            open_tracer(path, lighting), lighting, settings, layout.REFERENCE_PICTURES
        )
    else:
        write_text(layout.REFERENCE_PICTURES / "README.txt", "No reference was asked for.\n")
