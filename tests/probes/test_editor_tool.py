from pathlib import Path

from support.mono import PACKAGE, compile_csharp, engine_free_sources, has_mono, run_mono
from support.rooms import two_rooms, write_obj

from lightkiln.formats.table import read_columns
from lightkiln.probes.dataset import read_dataset


def test_the_windows_commands_and_files_work_in_any_locale(cli, require, tmp_path):
    require(has_mono(), "mono-mcs")
    own = [PACKAGE / "Editor/Placement/PlacementJob.cs", *Path(__file__).parent.glob("*.cs")]
    harness = compile_csharp(tmp_path / "harness.exe", [*engine_free_sources(), *own])
    scene = write_obj(tmp_path / "rooms.obj", two_rooms())
    placed, copied, data = tmp_path / "my probes.csv", tmp_path / "copy.csv", tmp_path / "data"

    def run(*arguments):
        done = cli(*run_mono(harness, *arguments).stdout.splitlines(), "--spp", 4)
        assert done.returncode == 0, done.stderr

    run("place", scene, placed)
    run_mono(harness, "copy", placed, copied)
    run("label", scene, data, copied)
    probes, (labelled,) = read_columns(copied, ("x", "y", "z")), read_dataset(data)
    assert len(labelled.labels) == 5 * 4 * 5
    assert labelled.labels.sum() == len(probes) == 25
    assert probes[:, 0].max() < 0
