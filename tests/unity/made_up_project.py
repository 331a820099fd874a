"""A small Unity project on disk, whose Editor is editor_double.py."""

import hashlib
import json
import shlex
import sys
from pathlib import Path

from lightkiln.settings.unity import UnitySettings

VERSION = "6000.0.23f1"
SCENE = "Assets/Szenen/Große Halle.unity"


def guid(name):
    return hashlib.md5(name.encode()).hexdigest()


def yaml_naming(*names, extra=""):
    lines = [f"  - {{fileID: 2100000, guid: {guid(name)}, type: 2}}\n" for name in names]
    return "%YAML 1.1\n" + "".join(lines) + extra


class MadeUpProject:
    def __init__(self, parent):
        self.root = parent / "Mein Spiel (Ü) 光"
        self.scene = self.root / SCENE
        self.write("ProjectSettings/ProjectVersion.txt", f"m_EditorVersion: {VERSION}\r\n")
        self.write("ProjectSettings/GraphicsSettings.asset", yaml_naming("Assets/URP.asset"))
        self.write("Packages/manifest.json", '{"dependencies": {"com.lightkiln.gi": "0.1.0"}}')
        self.asset(SCENE, yaml_naming("Assets/Wände.mat"))
        self.asset("Assets/Wände.mat", yaml_naming(extra="_BaseColor: {r: 0.5}\n"))
        self.asset("Assets/URP.asset", yaml_naming())
        self.behave("well")

        words = [sys.executable, "-S", str(Path(__file__).with_name("editor_double.py"))]
        windows = sys.platform == "win32"
        self.editor = parent / "Unity Hüb" / ("Unity.cmd" if windows else "Unity")
        self.editor.parent.mkdir()
        script = f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n'
        self.editor.write_text('@"{}" {} "{}" %*'.format(*words) if windows else script, "utf-8")
        self.editor.chmod(0o755)

    def settings(self, **changes):
        return UnitySettings(**{"editor": str(self.editor), "timeout": 60, **changes})

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def asset(self, name, content, meta=""):
        self.write(f"{name}.meta", f"fileFormatVersion: 2\nguid: {guid(name)}\n{meta}")
        return self.write(name, content)

    def behave(self, behaviour):
        self.write("behaviour", behaviour)

    def runs(self):
        return list(map(json.loads, (self.root / "runs.jsonl").read_text("utf-8").splitlines()))
