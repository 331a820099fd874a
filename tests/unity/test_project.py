"""Reading a Unity project, finding its Editor, installing the package, and `doctor`."""

import json
import struct

import pytest
from support.mono import PACKAGE
from unity.made_up_project import SCENE, VERSION, guid, yaml_naming

from lightkiln.errors import LightkilnError
from lightkiln.unity.dependencies import editor_inputs, scene_inputs
from lightkiln.unity.editors import find_editor
from lightkiln.unity.project import UnityProject


def inputs(game, rendered=False):
    found = scene_inputs(UnityProject(game.root), game.scene, rendered=rendered)
    names = {path.relative_to(game.root).as_posix() for path in found}
    assert all(f"{name}.meta" in names for name in names if name.endswith((".png", ".mat")))
    return {name for name in names if not name.endswith(".meta")}


def test_dependencies_are_followed_through_every_kind_of_reference(game):
    swapped = bytes.fromhex(guid("Assets/Gras.terrainlayer")[::-1])[::-1]
    terrain = struct.pack(">6I", 0, 0, 22, 0, 0, 60) + bytes(27) + swapped + bytes(500)
    graph = json.dumps({"m_Texture": json.dumps({"guid": guid("Assets/g.png")})})
    used = {
        "Assets/Haus.prefab": yaml_naming("Assets/Haus.fbx", "Assets/Haus.prefab", "gone"),
        "Assets/Haus.fbx": b"Kaydara FBX Binary\0",
        "Assets/Dach.mat": "\ufeff" + yaml_naming("Assets/s.shader", "Assets/g.shadergraph"),
        "Assets/s.shader": '#include "Sub/../a.hlsl"\n#include "Packages/com.unity.x/y.hlsl"',
        "Assets/a.hlsl": '#include "Assets/a.hlsl"',
        "Assets/g.shadergraph": graph,
        "Assets/g.png": b"png",
        "Assets/Terrain.asset": terrain,
        "Assets/Gras.terrainlayer": yaml_naming("Packages/art/gras.png"),
        "Packages/art/gras.png": b"png",
    }
    for name, content in used.items():
        game.asset(name, content, yaml_naming("Assets/Dach.mat") * name.endswith(".fbx"))
    game.write("Packages/art/package.json", '{"name": "com.studio.art"}')
    ignored = ["Assets/Next.unity", "Library/PackageCache/p/x.png", "Assets/Old~/x.png"]
    for name in [*ignored, "Assets/unused.png"]:
        game.asset(name, b"x")
    game.asset(SCENE, yaml_naming("Assets/Haus.prefab", "Assets/Terrain.asset", *ignored))

    assert inputs(game) == {SCENE, *used}
    pipeline = {"ProjectSettings/GraphicsSettings.asset", "Assets/URP.asset"}
    assert inputs(game, rendered=True) == {SCENE, *used, *pipeline}


def test_bad_projects_are_named(game, tmp_path):
    with pytest.raises(LightkilnError, match=r"loose\.unity: is not in a Unity project"):
        UnityProject.holding(tmp_path / "loose.unity")
    project = UnityProject.holding(game.scene)
    with pytest.raises(LightkilnError, match=r"gone\.unity: no such file"):
        project.asset_path(game.root / "Assets/gone.unity")
    for text, cause in [("m_EditorVersion: 2021.3.1f1", "too old"), ("junk", "no m_EditorVersion")]:
        game.write("ProjectSettings/ProjectVersion.txt", text)
        with pytest.raises(LightkilnError, match=cause):
            project.version()
    game.write("Packages/manifest.json", "[")
    with pytest.raises(LightkilnError, match=r"manifest\.json: not a package manifest"):
        project.has_package()


def test_a_scenes_path_is_found_from_any_working_folder(game, monkeypatch):
    for folder, path in [
        ("", SCENE),
        ("Assets/Szenen", "Große Halle.unity"),
        ("Packages", f"../{SCENE}"),
    ]:
        monkeypatch.chdir(game.root / folder)
        scene = type(game.root)(path)
        assert UnityProject.holding(scene).asset_path(scene) == SCENE


@pytest.mark.parametrize(
    "system, preferences, executable",
    [
        ("Windows", "Roaming", "Editor/Unity.exe"),
        ("Darwin", "Library/Application Support", "Unity.app/Contents/MacOS/Unity"),
        ("Linux", ".config", "Editor/Unity"),
    ],
)
def test_the_editor_of_the_exact_version_is_found(
    system, preferences, executable, tmp_path, monkeypatch
):
    monkeypatch.setattr("platform.system", lambda: system)
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    monkeypatch.setattr("lightkiln.unity.editors._MAC_APPLICATIONS", tmp_path)
    monkeypatch.setenv("PROGRAMFILES", str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    for variable in ("UNITY_EDITOR", "XDG_CONFIG_HOME"):
        monkeypatch.delenv(variable, raising=False)
    usual = tmp_path / "Unity/Hub/Editor/2022.3.1f1" / executable
    second = tmp_path / "Große Platte" / VERSION / executable
    chosen = tmp_path / preferences / "UnityHub/secondaryInstallPath.json"
    for path in (usual, second, chosen):
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(str(tmp_path / "Große Platte")))

    assert (find_editor("2022.3.1f1"), find_editor(VERSION)) == (usual, second)
    with pytest.raises(LightkilnError, match=rf"2022.3.2f1 .*installed: 2022.3.1f1, {VERSION}"):
        find_editor("2022.3.2f1")
    monkeypatch.setenv("UNITY_EDITOR", str(tmp_path / "Große Platte" / VERSION))
    assert find_editor("2022.3.1f1") == second
    assert find_editor(VERSION, f'"{usual}"') == usual


def test_installing_gives_the_whole_package_and_drops_an_older_ones_files(game, cli):
    game.write("Packages/manifest.json", '{"dependencies": {}}')
    target = game.root / "Packages/com.lightkiln.gi"
    assert cli("install-unity", game.root).returncode == 0
    (target / "Runtime/Old.cs").write_text("")
    assert cli("install-unity", game.root).returncode == 0
    files = [{path.relative_to(root) for path in root.rglob("*")} for root in (target, PACKAGE)]
    assert files[0] == files[1] and len(list(target.parent.iterdir())) == 2
    assert target / "Shaders/Integrator.hlsl" in editor_inputs(UnityProject(game.root))
    (target / ".git").mkdir()
    assert "git checkout" in cli("install-unity", game.root).stderr
    assert "not in a Unity project" in cli("install-unity", game.root.parent).stderr


def test_doctor_reports_and_runs_the_self_test(game, cli):
    report = cli("doctor", game.root, "--editor", game.root / "nowhere")
    assert report.returncode == 0 and not (game.root / "runs.jsonl").exists()
    assert all(text in report.stdout for text in ("embreex", VERSION, "no Unity Editor was found"))
    passed = cli("doctor", game.root, "--self-test", "--editor", game.editor)
    assert passed.returncode == 0 and "ok: DXR baker" in passed.stdout
    game.behave("failed check")
    failed = cli("doctor", game.root, "--self-test", "--editor", game.editor)
    assert failed.returncode == 1 and "FAILED: DXR baker" in failed.stdout
