"""The one module that a project's own files import."""

import ast
import re
from pathlib import Path

from lightkiln import pipeline
from lightkiln.project.bundled import bundled_path

MANUAL = Path(__file__).resolve().parents[2] / "docs/reference/pipeline-api.md"


def imports(source):
    nodes = list(ast.walk(ast.parse(source.read_bytes())))
    plain = [(a.name, None) for node in nodes if isinstance(node, ast.Import) for a in node.names]
    named = [(n.module, a.name) for n in nodes if isinstance(n, ast.ImportFrom) for a in n.names]
    return [(module, name) for module, name in plain + named if module.startswith("lightkiln")]


def test_stages_and_flows_import_nothing_of_ours_but_the_api():
    scripts = [path for folder in ("stages", "flows") for path in bundled_path(folder).glob("*.py")]
    taken = {pair for script in scripts for pair in imports(script)}
    assert {module for module, _ in taken} == {"lightkiln.pipeline"}
    assert {name for _, name in taken} <= set(pipeline.__all__)


def test_the_manual_and_the_type_stub_have_exactly_the_apis_names():
    homes = {(f"lightkiln.{home}", name) for name, home in pipeline.HOMES.items()}
    assert set(imports(Path(pipeline.__file__).with_suffix(".pyi"))) == homes
    documented = re.findall(r"^\| `(\w+)[(`]", MANUAL.read_text("utf-8"), re.MULTILINE)
    assert sorted(documented) == sorted(pipeline.__all__)
