"""The `capture` stage."""

from pathlib import Path
from typing import Any

from lightkiln.formats.atomic import write_text
from lightkiln.progress import say
from lightkiln.project import layout
from lightkiln.project.datasets import coverage
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.pipeline_capture import CaptureParams


def take_screenshots(weights: Path) -> dict[str, Any]:
    """Picture a weight file into `paths.SCREENSHOTS`; returns the pictures' mean scores."""
    settings = read_section("capture", CaptureParams)
    files = [weights, *settings.also]
    if not read_section("bake", BakeParams).has_scene:
        write_text(
            layout.SCREENSHOTS / "README.txt",
            "There are no screenshots, because the project has bake data but no scene.\n",
        )
        return {}
    if settings.backend == "unity":
        from lightkiln.project.unity_stages import capture_scene

        scores = capture_scene(files, settings, coverage())
    else:
        from lightkiln.pipeline.scene import open_scene
        from lightkiln.render.capture import capture

        folders = layout.SCREENSHOTS, layout.REFERENCE_PICTURES
        scores = capture(*open_scene(), files, settings, *folders, coverage=coverage())
    level = Path(*Path.cwd().parts[-2:]) if layout.LEVEL_PARAMS.is_file() else Path()
    say(f"open {level / layout.SCREENSHOTS / 'index.html'}")
    return {name: scores[name] for name in ("weights", "reference_noise") if name in scores}
