"""The wheel, unpacked away from the checkout, hands out a project and the Unity package."""

import sys
import zipfile
from pathlib import Path

from support.project import Project

REPOSITORY = Path(__file__).resolve().parents[2]


def test_a_project_from_the_wheel(tmp_path):
    Project(REPOSITORY).run(
        sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path
    )
    site = tmp_path / "site"
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    assert [path.name for path in site.iterdir() if path.suffix != ".dist-info"] == ["lightkiln"]

    installed = {"PYTHONPATH": str(site)}
    here = Project(tmp_path)
    where = "from lightkiln.project.bundled import bundled_path; print(bundled_path('unity'))"
    unity = Path(here.run(sys.executable, "-c", where, **installed).strip())
    assert unity.is_relative_to(site)
    assert (unity / "package.json.meta").is_file()

    here.lightkiln("init", "lumière du jour", **installed)
    project = Project(tmp_path / "lumière du jour")
    for name in (
        "dvc.yaml",
        "params.yaml",
        "stages/bake.py",
        "flows/sweep.py",
        "scenes/atrium.glb",
    ):
        assert project.read(name) == (REPOSITORY / name).read_bytes()
    assert project.git("status", "--short") == ""
    project.lightkiln("repro", "check", **installed)
    # The same code gives the same digests from a wheel as from the checkout.
    assert project.repro("convert") == {"convert"}
    from_checkout = project.read("inputs/capture.json")
    project.run("python", "stages/check.py", **installed)
    assert project.read("inputs/capture.json") == from_checkout
