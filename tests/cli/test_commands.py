import io
import json
import subprocess
import sys

import numpy as np
import pytest
from support.made_up import random_samples, random_weights
from support.rooms import floor, grey, room, scene_of, write_obj

import lightkiln
from lightkiln.cli import COMMANDS
from lightkiln.formats.architecture import Architecture, TriplaneEncoding
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.weights import write_weights


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_obj(tmp_path / "glow.obj", scene_of((room((1, 0, 0), (3, 2, 2)), grey(0.5, glow=1))))
    write_obj(tmp_path / "flat.obj", scene_of((floor(3), grey(0.5))))
    write_samples(tmp_path / "bake.bin", random_samples("surface", 50))
    write_weights(
        tmp_path / "net.bin", random_weights(Architecture("sh", TriplaneEncoding(4, 2), 8, 2))
    )
    (tmp_path / "points.csv").write_text(
        "note,x,y,z,nx,ny,nz\nfloor,2,0,1,0,5,0\nwall,1,1,1,1,0,0\n"
    )
    (tmp_path / "empty.bin").touch()
    (tmp_path / "cut.bin").write_bytes((tmp_path / "net.bin").read_bytes()[:-2])
    (tmp_path / "out.bin").write_bytes(b"earlier")
    return tmp_path


@pytest.mark.parametrize(
    ("scene", "mode", "expected"),
    [
        ("glow.obj", "surface", 1.5 * np.pi),
        ("glow.obj", "sh", 6 * np.pi * 0.282095),
        ("flat.obj", "surface", np.pi),
    ],
)
def test_bake_train_query_inspect(cli, files, scene, mode, expected):
    lighting = ("--bounces", 1, "--sky", "1,1,1", "--viewpoint", "2,1,1")
    assert (
        cli("bake", scene, "-o", "b.bin", "--mode", mode, "--samples", 4000, *lighting).stdout == ""
    )
    options = ("--max-mb", 0.02, "--steps", 400, "--smooth-k", 4, "--jitter-copies", 1)
    assert "held-out samples" in cli("train", "-i", "b.bin", "-o", "w.bin", *options).stdout
    queried = cli("query", "w.bin", "--points", "points.csv").stdout
    table = np.genfromtxt(io.StringIO(queried), delimiter=",", names=True)
    assert table["r" if mode == "surface" else "r_l0"][0] == pytest.approx(expected, rel=0.05)
    described = json.loads(cli("inspect", "w.bin", "--json").stdout)
    assert (described["mode"], described["encoding"]) == (mode, "hash")
    assert 2 * described["parameters"] < (files / "w.bin").stat().st_size <= 0.02 * 2**20
    assert "4,000" in cli("inspect", "b.bin").stdout
    assert not list(files.glob(".*"))


def test_given_points_are_baked_in_order_and_unity_axes_mirror_x(cli, files):
    cli("bake", "glow.obj", "-o", "p.csv", "--points", "points.csv", "--bounces", 0, "--spp", 4096)
    baked = read_samples(files / "p.csv")
    assert baked.positions.tolist() == [[2, 0, 1], [1, 1, 1]]
    assert baked.values == pytest.approx(np.pi, rel=0.01)
    cli("bake", "glow.obj", "-o", "u.bin", "--axes", "unity", "--samples", 10)
    assert read_samples(files / "u.bin").box.minimum == (-3, 0, 0)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("train -i empty.bin -o out.bin", "empty.bin: the file is empty"),
        ("train -i net.bin -o out.bin", "net.bin: is a weight file, not bake data"),
        ("train -i glow.obj -o out.bin", "glow.obj: not bake data"),
        ("train -i bake.bin -o out.bin --sh_mode", "bake.bin: holds surface samples"),
        ("train -i bake.bin -o out.bin --hidden-dim 50", "--hidden-dim: must be 32, 64 or 128"),
        ("train -i bake.bin -o out.bin --smooth-k -1", "--smooth-k: input should be greater"),
        ("train -i out.bin -o out.bin", "out.bin: is an input too"),
        ("bake absent.glb -o out.bin", "absent.glb: no such file"),
        ("bake flat.obj -o out.bin", "flat.obj: the scene has no light"),
        ("bake glow.obj -o out.bin --sky 1,2", "--sky: expected the numbers R,G,B"),
        ("bake glow.obj -o out.txt", "out.txt: bake data must be named"),
        ("query cut.bin --points points.csv", "cut.bin: truncated"),
        ("query bake.bin --points points.csv", "bake.bin: not a weight file"),
        ("inspect cut.bin", "cut.bin: truncated or not a weight file"),
        ("versions", "not in a project"),
    ],
)
def test_bad_input_is_one_error_and_earlier_output_stays(cli, files, command, message):
    result = cli(*command.split())
    assert (result.returncode, result.stdout) == (1, "")
    assert message in result.stderr and len(result.stderr.splitlines()) == 1
    assert (files / "out.bin").read_bytes() == b"earlier"


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    assert f"lightkiln {name}" in cli(name, "--help").stdout


def imported(*arguments):
    log = subprocess.run(
        [sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True
    )
    assert log.returncode == 0, log.stderr[-500:]
    names = {line.rpartition("|")[2].strip() for line in log.stderr.splitlines()}
    return names & {"torch", "numba", "scipy.spatial", "dvc", "prefect", "pandas", "matplotlib"}


def test_quick_commands_import_nothing_heavy(files):
    assert imported("-m", "lightkiln", "--help") == set()
    assert imported("-m", "lightkiln", "inspect", "net.bin") == set()


def test_stages_import_no_heavy_library_that_they_do_not_use(project):
    for stage in ("check", "convert", "smooth", "jitter", "export", "evaluate"):
        assert imported(f"stages/{stage}.py") == set(), stage
    assert imported("stages/bake.py") == {"numba"}


def test_the_python_api(files):
    weights, samples = lightkiln.read_weights("net.bin"), lightkiln.read_samples("bake.bin")
    assert lightkiln.query(weights, samples.positions).shape == (50, 12)
    with pytest.raises(lightkiln.LightkilnError):
        lightkiln.read_weights("bake.bin")
