from functools import partial
from pathlib import Path

import pytest
from support.mono import PACKAGE, compile_csharp, engine_free_sources, has_mono, run_mono
from support.vulkan import software_adapter
from unity.frames import shipped_passes
from unity.made_up_project import MadeUpProject


@pytest.fixture(scope="session")
def harness_program(require, tmp_path_factory):
    require(has_mono(), "mono-mcs")
    sources = [*engine_free_sources(), *(Path(__file__).parent / "harness").glob("*.cs")]
    sources += [
        PACKAGE / f"Tests/Editor/{name}Tests.cs" for name in ("Baker", "CommandLine", "File")
    ]
    return compile_csharp(tmp_path_factory.mktemp("mono") / "harness.exe", sources)


@pytest.fixture(scope="session")
def harness(harness_program):
    """`harness("Command", ...)` runs a method of harness/Harness.cs."""
    return partial(run_mono, harness_program)


@pytest.fixture(scope="session")
def graphics(require):
    require(software_adapter(), "mesa-vulkan-drivers, wgpu and slangpy")


@pytest.fixture(scope="session")
def passes(graphics, tmp_path_factory):
    """Each shader's passes by their names."""
    return shipped_passes(tmp_path_factory.mktemp("passes"))


@pytest.fixture
def game(tmp_path):
    return MadeUpProject(tmp_path)
