"""A tiny real project, driven through git, DVC and the command line as a user would."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from unittest.mock import patch

from support.rooms import two_rooms, write_obj

from lightkiln.project.create import create_project
from lightkiln.project.dvc_process import DVC, dvc_environment
from lightkiln.project.edit_params import edit_params

LIGHTKILN = (sys.executable, "-m", "lightkiln")
IDENTITY = {
    f"GIT_{role}_{field}": value
    for role in ("AUTHOR", "COMMITTER")
    for field, value in (("NAME", "test"), ("EMAIL", "test@example.invalid"))
}
# Put before a script, this has a bake of a million paths saved as three blocks.
SMALL_BLOCKS = "import lightkiln.bake.bake\nlightkiln.bake.bake.PATHS_A_BLOCK = 1 << 19\n"
TINY = {
    "scene": {"sky": None, "bounces": 2},
    "bake": {"samples": 4000, "spp": 16, "viewpoints": [[-2, 1.5, 0]]},
    "train": {"max_mb": 0.03, "steps": 150, "batch_size": 1024},
    "reference": {"points": 128, "spp": 256},
    "capture": {"width": 48, "reference_spp": 2, "denoiser": "blur"},
}


@dataclass(frozen=True)
class Project:
    root: Path

    @classmethod
    def build(cls, root):
        project = cls.unbaked(root)
        project.repro()
        project.commit("First light")
        return project

    @classmethod
    def unbaked(cls, root):
        (root / "scenes").mkdir(parents=True)
        with patch.dict(os.environ, IDENTITY):
            create_project(root, write_obj(root / "scenes" / "two rooms.obj", two_rooms()))
        project = cls(root)
        project.set(**TINY)
        return project

    def copy(self, root):
        shutil.copytree(self.root, root, ignore=shutil.ignore_patterns("tmp"))
        return replace(self, root=root)

    def start(self, *command, **environment):
        return subprocess.Popen(
            [str(part) for part in command],
            cwd=self.root,
            env={**dvc_environment(), **IDENTITY, **environment},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            start_new_session=True,
        )

    def run(self, *command, fails=False, **environment):
        with self.start(*command, **environment) as process:
            output = process.communicate(timeout=900)[0]
        assert bool(process.returncode) == fails, output
        return output

    def lightkiln(self, *arguments, **options):
        return self.run(*LIGHTKILN, *arguments, **options)

    def dvc(self, *arguments, **options):
        return self.run(*DVC, *arguments, **options)

    def git(self, *arguments):
        return self.run("git", *arguments).strip()

    def repro(self, *arguments):
        """The stages that ran, `check` aside."""
        return set(re.findall(r"Running stage '(.*?)'", self.dvc("repro", *arguments))) - {"check"}

    def ran(self, output):
        """By level, the stages that DVC says it ran, apart from those that only keep the books."""
        stages = {}
        for level, stage in re.findall(r"Running stage '(?:levels/(.*?)/dvc.yaml:)?(.*?)'", output):
            if not stage.startswith(("check", "level@")):
                stages.setdefault(level or "main", set()).add(stage)
        return stages

    def clone(self, root):
        self.git("clone", "--quiet", ".", root)
        return replace(self, root=root)

    def set(self, **sections):
        edit_params(self.root / "params.yaml", sections)

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new), encoding="utf-8")

    def prepend(self, name, code):
        (self.root / name).write_bytes(code.encode() + self.read(name))

    def commit(self, subject):
        self.git("add", "--all")
        self.git("commit", "--quiet", "--no-gpg-sign", "--message", subject)
        return self.git("rev-parse", "HEAD")

    def read(self, name):
        return (self.root / name).read_bytes()

    def metrics(self, name):
        return json.loads(self.read(f"metrics/{name}.json"))
