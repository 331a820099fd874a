import pytest

from lightkiln.errors import LightkilnError
from lightkiln.project.bundled import bundled_path
from lightkiln.project.edit_params import edit_params, save_as_utf8
from lightkiln.project.validation import read_valid_params
from lightkiln.settings.sweep import grid_entries

SHIPPED = bundled_path("params.yaml").read_text(encoding="utf-8")


@pytest.fixture
def params(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "params.yaml").write_text(SHIPPED, encoding="utf-8")
    return tmp_path / "params.yaml"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"train": {"stpes": 5}}, r"train\.stpes: unknown setting \(did you mean steps\?\)"),
        ({"trian": {"steps": 5}}, r"trian: unknown setting \(did you mean train\?\)"),
        ({"bake": {"spp": 0}}, r"bake\.spp: .* greater than or equal to 1, got 0"),
        ({"bake": {"spp": True}}, r"bake\.spp: true and false"),
        ({"bake": {"sampling": "grid"}}, r"bake: sampling must be visible or area"),
        ({"bake": {"bounds": [1, 1, 1, 0, 0, 0]}}, r"bake\.bounds: the minimum corner"),
        ({"bake": {"backend": "unity"}}, r"bake\.backend: unity needs scene\.path"),
        ({"scene": {"sky": [1, 1]}}, r"scene\.sky: expected the numbers R,G,B"),
        ({"scene": {"sky": [1, float("nan"), 1]}}, r"scene\.sky"),
        ({"scene": {"envmap": "dusk.hdr"}}, r"scene: give sky or envmap"),
        ({"scene": {"path": None}}, r"scene\.path: give a scene"),
        ({"capture": {"widht": 5}}, r"capture\.widht"),
        ({"sweep": {"small": {"hidden_dim": [32, 48]}}}, r"sweep\.small\.hidden_dim: must be 32"),
        ({"place": {"a; rm": {}}}, r"place\.a; rm"),
    ],
)
def test_a_bad_setting_is_refused_by_name(params, changes, message):
    edit_params(params, changes)
    with pytest.raises(LightkilnError, match=r"^params\.yaml: " + message):
        read_valid_params()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: [1", "not valid YAML"),
        ("scene:\n  path:\u00a0a.glb\n  bounces: 8", "line 2 has a no-break space"),
        ("scene:\n\tbounces: 8", "line 2 has a tab"),
        ("a: 1\na: 2", "line 2: .*duplicate key"),
        ("- 1", "expected sections"),
    ],
)
def test_a_file_that_is_not_parameters(params, text, message):
    params.write_text(text)
    with pytest.raises(LightkilnError, match=message):
        read_valid_params()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_windows_saves_it(params, encoding):
    text = SHIPPED.replace("0.001", "1e-3").replace("scenes/atrium.glb", "scènes\\cour.glb")
    params.write_bytes(text.replace("800000", "1e6").replace("\n", "\r\n").encode(encoding))
    read = read_valid_params()
    assert (read.train.lr_network, read.bake.samples) == (0.001, 1_000_000)
    assert read.scene.path.parts == ("scènes", "cour.glb")
    save_as_utf8(params)
    assert "scènes" in params.read_text(encoding="utf-8")
    assert read_valid_params() == read


def test_editing_keeps_every_other_line(params):
    edit_params(params, {"train": {"steps": 7}})
    assert params.read_text(encoding="utf-8") == SHIPPED.replace("steps: 4000", "steps: 7")


def test_the_full_grid_has_99_entries_whatever_the_size_limit(params):
    read = read_valid_params()
    entries = grid_entries("full", read.sweep["full"], read.train)
    encodings = [entry.encoding for entry in entries.values()]
    assert [encodings.count(name) for name in ("hash", "frequency", "triplane")] == [72, 18, 9]
    assert entries["triplane-plane_res=64-features_per_plane=8"].max_mb is None


def test_dvc_stops_at_a_misspelling_before_any_work(project):
    before = project.read("outputs/weights.bin")
    project.set(bake={"spp": 17}, train={"stpes": 5})
    output = project.dvc("repro", fails=True)
    assert "train.stpes: unknown setting" in output
    assert "'bake'" not in output and "Traceback" not in output
    assert project.read("outputs/weights.bin") == before
    assert project.git("status", "--short") == "M params.yaml", "inputs/ must survive the failure"


def test_init_never_overwrites(cli, project):
    result = cli("init", project.root)
    assert "already has dvc.yaml; nothing was changed" in result.stderr
    assert project.git("status", "--short") == ""


def test_init_with_a_missing_scene_makes_nothing(cli, tmp_path):
    assert (
        "absent.glb: no such file" in cli("init", tmp_path / "new", "--scene", "absent.glb").stderr
    )
    assert not (tmp_path / "new").exists()
