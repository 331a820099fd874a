"""The `convert` stage."""

from lightkiln.formats.atomic import write_text
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.scene import SceneParams


def convert_scene() -> None:
    """Export a .unity scene into `paths.CONVERTED_SCENE`. Other scenes leave only a note there."""
    if read_section("scene", SceneParams).is_unity and read_section("bake", BakeParams).has_scene:
        from lightkiln.project import unity_stages

        unity_stages.convert_scene()
    else:
        write_text(layout.CONVERTED_SCENE / "README.txt", "Only .unity scenes are converted.\n")
