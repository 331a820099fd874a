"""The package's layout, and that all of its C# compiles for each Unity generation."""

import json
import re
from pathlib import Path

import pytest
from support.mono import PACKAGE, compile_csharp, has_mono
from unity.write_metas import assets, meta_of

from lightkiln import __version__

DECLARATIONS = sorted((Path(__file__).parent / "declarations").glob("*.cs"))
GENERATIONS = {"2022.3": []} | {
    f"6000.{minor}": [f"UNITY_6000_{earlier}_OR_NEWER" for earlier in range(minor + 1)]
    for minor in (0, 4, 5, 6)
}
# Members without bodies; and fields that only Unity's serialiser fills, which it allows too.
BODILESS, SERIALISED = "-nowarn:626,824,67,660,661", "-nowarn:649"


def test_every_file_and_folder_has_a_meta_with_its_own_guid():
    missing = [asset for asset in assets() if not meta_of(asset).is_file()]
    assert not missing, "run `python tests/unity/write_metas.py`"
    metas = sorted(PACKAGE.rglob("*.meta"))
    assert metas == sorted(map(meta_of, assets()))
    guids = {re.search(r"^guid: ([0-9a-f]{32})$", m.read_text("utf-8"), re.M)[1] for m in metas}
    assert len(guids) == len(metas)


def test_the_package_has_the_librarys_version():
    assert json.loads((PACKAGE / "package.json").read_text("utf-8"))["version"] == __version__


@pytest.mark.parametrize("generation", GENERATIONS)
def test_all_csharp_compiles(generation, require, tmp_path):
    require(has_mono(), "mono-mcs")
    player = "-define:" + ";".join(["UNITY_2022_3_OR_NEWER", *GENERATIONS[generation]])
    editor = player + ";UNITY_EDITOR"

    def build(name, folder, defines, *references):
        sources = sorted((PACKAGE / folder).rglob("*.cs"))
        options = [defines, SERIALISED, *(f"-r:{reference}" for reference in references)]
        return compile_csharp(tmp_path / f"{name}.dll", sources, *options)

    unity = compile_csharp(tmp_path / "Unity.dll", DECLARATIONS, editor, BODILESS)
    runtime = build("Lightkiln.Runtime", "Runtime", editor, unity)
    tools = build("Lightkiln.Editor", "Editor", editor, unity, runtime)
    build("Lightkiln.Tests", "Tests", editor, unity, runtime, tools)
    built_game = build("Player", "Runtime", player, unity)
    assert b"UnityEditor" not in built_game.read_bytes()
