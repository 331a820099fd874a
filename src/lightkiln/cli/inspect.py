import json
from pathlib import Path
from typing import Annotated, Any

import typer


def command(
    file: Annotated[Path, typer.Argument(help="A weight file, or bake data.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Describe a weight file or bake data."""
    from lightkiln.formats.describe import describe_file

    description = describe_file(file)
    if as_json:
        print(json.dumps(description, indent=2))
        return
    facts = {**description.pop("provenance", {}), **description}
    width = max(len(name) for name in facts)
    for name in (*description, *sorted(facts.keys() - description.keys())):
        print(f"{name.replace('_', ' '):{width}}  {_worded(facts[name])}")


def _worded(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(_worded(item) for item in value) or "none"
    if isinstance(value, bool) or value is None:
        return {True: "yes", False: "no", None: "none"}[value]
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.6g}"
    return str(value)
