"""Export a Unity scene to glTF, so that the embedded tracer can read it."""

from lightkiln.errors import exit_on_error
from lightkiln.formats.atomic import write_text
from lightkiln.project import layout
from lightkiln.project.params import read_section
from lightkiln.settings.bake import BakeParams
from lightkiln.settings.scene import SceneParams

with exit_on_error():
    scene = read_section("scene", SceneParams)
    if scene.is_unity and read_section("bake", BakeParams).has_scene:
        from lightkiln.project.unity_stages import convert_scene

        convert_scene()
    else:
        write_text(layout.CONVERTED_SCENE / "README.txt", "Only .unity scenes are converted.\n")
