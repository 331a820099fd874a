"""A tiny project with the files that lightkiln 0.1.0 handed out."""

from support.project import TINY, Project
from support.rooms import two_rooms, write_obj

from lightkiln.formats.atomic import write_bytes, write_text
from lightkiln.project import template
from lightkiln.project.bundled import bundled_path
from lightkiln.upgrade.plan import FIRST_RELEASE

COMMIT = "9cabc32"
FILES = template.read_origin(FIRST_RELEASE)


def first_release_project(root):
    for name, text in FILES.items():
        write_text(root / name, text)
    for name in template.DVC_SETUP:
        write_bytes(root / name, bundled_path(name).read_bytes())
    (root / "scenes").mkdir()
    write_obj(root / "scenes/two rooms.obj", two_rooms())
    project = Project(root)
    project.set(**TINY)
    project.set(scene={"path": "scenes/two rooms.obj"})
    project.git("init", "--quiet")
    project.commit("Made by 0.1.0")
    return project
