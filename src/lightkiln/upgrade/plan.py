"""What an upgrade changes in a project, worked out before any file is written."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lightkiln.formats.atomic import write_text
from lightkiln.formats.text import read_text
from lightkiln.lineage.snapshot import Snapshot
from lightkiln.project import layout, template
from lightkiln.project.git import try_git
from lightkiln.project.level_graph import dependencies, outputs, write_level_graphs
from lightkiln.project.params import parse_params, read_params
from lightkiln.project.scene_paths import make_paths_relative, relative_paths
from lightkiln.upgrade.merging import merged_graph, merged_lines, merged_script
from lightkiln.upgrade.new_settings import newer_suggestions, with_new_settings

FIRST_RELEASE = Path(__file__).with_name("template-0.1.0.json")
"""Its projects kept no record of their template."""
_GRAPH, _PARAMS = layout.GRAPH.name, layout.PARAMS.name


@dataclass
class Plan:
    root: Path
    present: dict[str, str]
    origin: dict[str, str]
    files: dict[str, str] = field(default_factory=dict)
    """The new text of each file that changes."""
    notes: list[str] = field(default_factory=list)

    def change(self, name: str, text: str) -> None:
        if text != self.present.get(name):
            self.files[name] = text

    def difference(self, name: str) -> list[str]:
        old, new = self.present.get(name, "").splitlines(), self.files[name].splitlines()
        return list(difflib.unified_diff(old, new, f"a/{name}", f"b/{name}", lineterm=""))

    def carry_out(self) -> None:
        """The record goes last, so that an interrupted upgrade can simply be run again."""
        for name, text in self.files.items():
            write_text(self.root / name, text)
        make_paths_relative(self.root / layout.PARAMS, self.root)
        write_level_graphs(self.root, read_params(self.root / layout.PARAMS))
        template.write_origin(self.root, self.origin)


def plan_upgrade(root: Path) -> Plan:
    new = template.installed()
    base = dict.fromkeys(new, "") | _as_handed_out(root, new)
    names = [*new, *(f"{name}.new" for name in new)]
    present = {name: _text_of(root / name) for name in names if (root / name).is_file()}
    read_params(root / layout.GRAPH)
    plan = Plan(root, present, dict(new))

    scripts = {
        name: merged_script(base[name], present.get(name, base[name]), new[name])
        for name in new
        if name.endswith(".py")
    }
    held = _held_stages([name for name in scripts if scripts[name] is None], base, new)
    for name, text in scripts.items():
        if text is None or (name.startswith("stages/") and Path(name).stem in held):
            plan.origin[name] = base[name]
            plan.change(f"{name}.new", new[name])
            why = "has your edits" if text is None else "goes with a script that has your edits"
            plan.notes.append(
                f"{name} {why}, so it is kept, and still works. To finish, move any edits into "
                f"{name}.new, rename that to {name}, and run `lightkiln upgrade` again"
            )
        else:
            plan.change(name, text)

    graph, clashes = merged_graph(base[_GRAPH], present[_GRAPH], new[_GRAPH], held)
    plan.change(_GRAPH, graph)
    plan.origin[_GRAPH] = base[_GRAPH] if held else new[_GRAPH]
    plan.notes += [
        f"{_GRAPH}: your {place} is kept as you edited it, though this version of lightkiln has "
        "changed it too"
        for place in clashes
    ]
    for name in template.LINE_LISTS:
        plan.change(name, merged_lines(base[name], present.get(name, ""), new[name]))
    _plan_params(plan, base[_PARAMS], present[_PARAMS], new[_PARAMS])
    return plan


def _plan_params(plan: Plan, base: str, theirs: str, new: str) -> None:
    plan.change(_PARAMS, with_new_settings(base, theirs, new))
    for section, values in relative_paths(parse_params(theirs, _PARAMS), plan.root).items():
        plan.notes += (
            f"{_PARAMS}: {section}.{name} becomes {value}, a relative path that works on other "
            "machines too"
            for name, value in values.items()
        )
    if suggestions := newer_suggestions(base, theirs, new):
        plan.notes.append(
            f"{_PARAMS} keeps its values. A new project starts from {', '.join(suggestions)}"
        )


def _as_handed_out(root: Path, new: Mapping[str, str]) -> dict[str, str]:
    if (root / template.ORIGIN).is_file():
        return template.read_origin(root / template.ORIGIN)
    files = template.read_origin(FIRST_RELEASE)
    # Where `init` made the repository too, its own commit has the very files that it handed out.
    first = try_git(root, "log", "--max-parents=0", "--format=%H %s", "HEAD") or b""
    commit, _, subject = first.decode(errors="replace").strip().partition(" ")
    if subject == template.FIRST_COMMIT:
        for name in new.keys() - {_PARAMS, *template.LINE_LISTS}:
            if content := Snapshot(root, commit).read(Path(name)):
                files[name] = content.decode(errors="replace")
    return files


def _held_stages(kept: list[str], base: Mapping[str, str], new: Mapping[str, str]) -> set[str]:
    """A kept script does not make its stage's newer outputs, so what reads those must wait too."""
    old, wanted = (parse_params(files[_GRAPH], _GRAPH)["stages"] for files in (base, new))
    held, missing = set[str](), set[str]()
    for name, stage in wanted.items():
        newer = set(outputs(stage)) - set(outputs(old.get(name, {})))
        if (newer and f"stages/{name}.py" in kept) or missing.intersection(dependencies(stage)):
            held.add(name)
            missing |= newer
    return held


def _text_of(path: Path) -> str:
    return read_text(path) if path.stat().st_size else ""
