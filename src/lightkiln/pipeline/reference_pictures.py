"""The `render_reference` stage."""

from pathlib import Path

from lightkiln.formats.atomic import write_text
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.pipeline_capture import CaptureParams


def render_references(folder: Path) -> None:
    """Path-trace each camera's picture into `folder`."""
    settings = read_section("capture", CaptureParams)
    if read_section("bake", BakeParams).has_scene and settings.reference_spp:
        from lightkiln.pipeline.scene import open_scene
        from lightkiln.render import reference

        reference.render_references(*open_scene(), settings, folder)
    else:
        write_text(folder / "README.txt", "No reference was asked for.\n")
