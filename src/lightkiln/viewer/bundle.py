"""The page's JavaScript modules as one script, since a lone file has nothing to import from."""

import re
from graphlib import TopologicalSorter
from importlib.resources import files

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "\./([\w-]+\.js)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)


def bundled_script() -> str:
    """Each module keeps its own scope. They use named imports and exported declarations only."""
    sources = _read_folder("scripts", ".js")
    needs = {name: [m[2] for m in _IMPORT.finditer(source)] for name, source in sources.items()}
    parts = ["const modules = {};"]
    for name in TopologicalSorter(needs).static_order():
        exported = ", ".join(match[2] for match in _EXPORT.finditer(sources[name]))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(r'const \1 = modules["\2"];', sources[name]))
        parts.append(f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exported} }};\n}})();')
    return "\n".join(parts)


def shader_sources() -> dict[str, str]:
    return _read_folder("shaders", (".glsl", ".vert", ".frag"))


def _read_folder(folder: str, suffixes: str | tuple[str, ...]) -> dict[str, str]:
    entries = sorted((files("lightkiln.viewer") / folder).iterdir(), key=lambda entry: entry.name)
    return {e.name: e.read_text("utf-8") for e in entries if e.name.endswith(suffixes)}
