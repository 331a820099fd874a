"""Imports run one way, and computation knows nothing of DVC or Prefect."""

import ast
from pathlib import Path

import lightkiln

PACKAGE = Path(lightkiln.__file__).parent
LAYERS = [
    {"errors", "progress"},
    {"maths"},
    {"formats", "settings", "report"},
    {"scene"},
    {"trace", "level", "network", "prepare"},
    {"bake", "render"},
    {"evaluate", "viewer", "unity", "probes", "prt", "envmap"},
    {"project"},
    {"lineage"},
    {"sweep", "upgrade"},
    {"runs"},
    {"pipeline"},
    {"cli", "__main__", "__init__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}


def test_no_module_imports_from_a_layer_above_it():
    upward = []
    for source in PACKAGE.rglob("*.py"):
        rank = RANK[source.relative_to(PACKAGE).parts[0].removesuffix(".py")]
        for node in ast.walk(ast.parse(source.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            for name in [node.module or ""] if isinstance(node, ast.ImportFrom) else names:
                top, folder, *_ = *name.split("."), "errors"
                needed = RANK[folder] if top == "lightkiln" else 0
                if top in ("dvc", "prefect", "prefect_dask", "distributed"):
                    needed = RANK["project"]
                if needed > rank and source.parent != PACKAGE:
                    upward.append(f"{source.relative_to(PACKAGE)}: {name}")
    assert upward == []
