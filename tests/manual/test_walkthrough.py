"""The walk-through's commands and its edit, run as written on a small level."""

import re
import shlex
from pathlib import Path

from ruamel.yaml import YAML
from support.project import TINY, Project

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs/walkthrough.md").read_text("utf-8")
SMALL = {**TINY, "scene": {"bounces": 2}, "baseline": {"enabled": False}}


def make_level(path):
    import trimesh

    slabs = [((6, 0.2, 6), (0, -0.1, 0)), ((0.2, 3, 6), (-3, 1.5, 0)), ((4, 0.2, 6), (-1, 3, 0))]
    boxes = [trimesh.creation.box(size).apply_translation(place) for size, place in slabs]
    trimesh.Scene(boxes).export(path)


def make_unity_project(root):
    for folder in ("Assets", "Packages", "ProjectSettings"):
        (root / folder).mkdir(parents=True)
    (root / "ProjectSettings/ProjectVersion.txt").write_text("m_EditorVersion: 6000.0.40f1\n")


def test_the_walkthrough_works_as_written(tmp_path):
    make_level(tmp_path / "level.glb")
    make_unity_project(tmp_path / "Game")
    here, printed = Project(tmp_path), ""
    # A browser that does nothing.
    quiet = {"BROWSER": "git version %s"}
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL):
        if language == "yaml":
            here.set(**YAML(typ="safe").load(block))
        for program, *arguments in map(shlex.split, [] if language else block.splitlines()):
            if program == "cd":
                here = Project(here.root / arguments[0])
                here.set(**SMALL)
            elif program == "lightkiln":
                printed += here.lightkiln(*arguments, **quiet)
            else:
                here.run(program, *arguments)

    for name in re.findall(r"`((?:outputs/|diff\.)\S+?)`", PAGE):
        assert (here.root / name).is_file()
    assert (tmp_path / "Game/Assets/Lightkiln/main.bytes").is_file()
    assert float(re.search(r"The light changed by ([\d.]+)%", printed)[1]) > 30
