"""The GitHub Actions workflow for a project's pull requests."""

import json
import math
import re
from pathlib import Path

from lightkiln.errors import LightkilnError
from lightkiln.formats.atomic import write_text
from lightkiln.lineage.revisions import SCHEDULED, scheduled_branch
from lightkiln.project.code_digest import numeric_libraries
from lightkiln.project.git import git

_TEMPLATE = Path(__file__).with_name("pull-request.yml")


def write_workflow(root: Path, source: str, fail_above: float | None) -> Path:
    if fail_above is not None and not math.isfinite(fail_above):
        raise LightkilnError(f"--fail-above: expected a number, got {fail_above}")
    name = "lighting" + scheduled_branch(root).removeprefix(SCHEDULED)
    top = Path(git(root, "rev-parse", "--show-toplevel"))
    path = top / ".github" / "workflows" / f"{name}.yml"
    if path.exists():
        raise LightkilnError(f"{path}: is there already; delete it to write it again")
    values = {
        "NAME": name,
        "FOLDER": json.dumps(git(root, "rev-parse", "--show-prefix") or ".", ensure_ascii=False),
        "SOURCE": json.dumps(source, ensure_ascii=False),
        "PINS": " ".join(f"{name}=={version}" for name, version in numeric_libraries().items()),
        "GATE": "" if fail_above is None else f" --fail-above {fail_above}",
    }
    text = _TEMPLATE.read_text("utf-8")
    write_text(path, re.sub(r"@([A-Z]+)@", lambda found: values[found[1]], text))
    return path
