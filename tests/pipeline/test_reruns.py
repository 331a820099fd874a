"""Which stages real DVC reruns for each kind of change."""

import json
import shutil
from pathlib import Path

import pytest
from support.made_up import random_samples

import lightkiln
from lightkiln.formats.sample_files import read_samples, write_samples
from lightkiln.formats.weights import read_weights


def changed_inputs(project, **environment):
    """The stages whose file the check stage rewrites, which is what makes DVC rerun them."""
    project.run("python", "stages/check.py", **environment)
    names = project.git("diff", "--name-only", "--", "inputs").splitlines()
    project.git("checkout", "--", "inputs")
    return {Path(name).stem for name in names}


def test_a_first_run_makes_everything_and_a_second_nothing(project):
    quality = project.metrics("quality")
    assert quality["against"] == "a converged reference"
    assert quality["reference_noise"] < quality["relative_l1"] < 0.25
    assert quality["probe_grid"]["probes"] * 16 <= project.metrics("size")["bytes"]
    assert list((project.root / "outputs/screenshots").glob("*.weights.png"))
    for switched_off in ("smoothed", "jittered"):
        assert len(project.read(f"data/{switched_off}.parquet")) < 4096
    (project.root / "scenes" / "unrelated.txt").write_text("notes")
    assert project.repro() == set()
    assert project.git("status", "--short") == "?? scenes/unrelated.txt"


def test_smoothing_and_jitter_retrain_without_baking_and_never_touch_validation(project):
    project.set(smooth={"k": 4}, jitter={"copies": 2})
    assert project.repro() == {"smooth", "jitter", "train", "export", "evaluate", "capture"}
    smoothed, copies = (
        read_samples(Path(f"data/{name}.parquet")) for name in ("smoothed", "jittered")
    )
    assert 3800 < len(smoothed) < 3980
    assert len(copies) == 2 * len(smoothed)


def test_a_forced_rerun_on_one_thread_gives_the_same_bytes(project):
    project.dvc(
        "repro", "--force", "--single-item", "bake", "train", "export", LIGHTKILN_THREADS="1"
    )
    assert project.git("status", "--short") == ""


def test_a_file_that_the_scene_refers_to_counts(project):
    project.edit("scenes/two rooms.mtl", "Ke 20.0", "Ke 30.0")
    assert changed_inputs(project) == {
        "bake",
        "reference",
        "baseline",
        "render_reference",
        "capture",
    }


@pytest.mark.parametrize(
    ("section", "values", "stages"),
    [
        ("bake", {"spp": 32}, {"baseline"}),
        ("bake", {"bounds": [-4, 0, -2, 0, 3, 2]}, {"reference"}),
        ("capture", {"exposure": 1}, set()),
        ("capture", {"width": 64}, {"render_reference"}),
    ],
)
def test_a_setting_reaches_only_the_other_stages_that_use_it(project, section, values, stages):
    project.set(**{section: values})
    assert changed_inputs(project) == stages


def test_upgrading_the_library_reruns_the_stages_whose_code_changed(project, tmp_path):
    library = tmp_path / "upgrade" / "lightkiln"
    shutil.copytree(
        Path(lightkiln.__file__).parent, library, ignore=shutil.ignore_patterns("__pycache__")
    )

    def after_adding(line, module):
        source = (library / module).read_bytes()
        (library / module).write_bytes(source + line)
        stages = changed_inputs(project, PYTHONPATH=str(library.parent))
        (library / module).write_bytes(source)
        return stages

    assert after_adding(b"# A comment.\n'''Or a docstring.'''\n", "trace/integrator.py") == set()
    assert after_adding(b"__version__ = '9'\n", "__init__.py") == set()
    assert after_adding(b"X = 1\n", "network/train.py") == {"train"}
    assert after_adding(b"X = 1\n", "prepare/smooth.py") == {"smooth"}
    traced = {"bake", "reference", "baseline", "render_reference", "capture"}
    assert after_adding(b"X = 1\n", "trace/integrator.py") == traced


def test_bake_data_in_place_of_a_scene(project):
    write_samples(project.root / "theirs.bin", random_samples("sh", 3000))
    project.set(bake={"data": "theirs.bin"})
    project.repro()
    assert read_weights(Path("outputs/weights.bin")).architecture.mode == "sh"
    assert project.metrics("quality")["against"].startswith("held-out labels")
    write_samples(project.root / "theirs.bin", random_samples("sh", 3000, seed=1))
    project.commit("Use existing data")
    write_samples(project.root / "theirs.bin", random_samples("sh", 3000, seed=2))
    assert changed_inputs(project) == {"bake"}


def test_sh_mode_then_dvcs_own_comparisons_and_experiments(cli, project):
    project.dvc("exp", "run", "evaluate", "--set-param", "bake.mode=sh", "--name", "probes")
    assert read_weights(Path("outputs/weights.bin")).architecture.mode == "sh"
    assert project.metrics("quality")["relative_l1"] < 0.5
    changes = json.loads(project.dvc("metrics", "diff", "--json"))
    assert changes["metrics/quality.json"]["relative_l1"]["diff"] != 0
    plots = json.loads(project.dvc("plots", "diff", "--json"))
    assert not plots.get("errors")
    assert len(plots["data"]["Training"][0]["revisions"]) == 2
    assert project.git("check-ignore", "dvc_plots/index.html")
    facts = json.loads(cli("diff", "HEAD", "probes", "--json").stdout)
    assert facts["changes"]["parameters"] == {"bake.mode": ["volume", "sh"]}
    assert facts["after"]["stale"] == []
