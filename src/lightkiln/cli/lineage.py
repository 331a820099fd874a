import json
import re
from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.tables import print_table, worded
from lightkiln.progress import say


def command(
    file: Annotated[Path, typer.Argument(help="The weight file to look up.")],
    everything: Annotated[
        bool, typer.Option("--all", help="Print every file, setting and score too.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print everything as JSON.")] = False,
) -> None:
    """Find the commit, scene, bake and settings that made a weight file.

    The file is recognised by its contents, so it may have been renamed or moved.
    """
    from lightkiln.lineage.origin import find_origin
    from lightkiln.lineage.snapshot import flattened
    from lightkiln.project.layout import project_root

    origin = find_origin(project_root(), file)
    if as_json:
        print(json.dumps(origin, indent=2))
        return
    origin |= {"commit": origin["commit"] or "not committed"}
    print_table(None, list(flattened(origin).items()) if everything else _in_short(origin))
    if not everything:
        say("--all lists every file, parameter and metric")


def _in_short(origin: dict[str, Any]) -> list[tuple[str, Any]]:
    settings = origin["parameters"]
    # A sweep's record names its scores without their file.
    scores = {re.sub(r"^(quality|size)\.", "", k): v for k, v in origin["metrics"].items()}

    def listed(section: str, *names: str) -> str:
        values = {name: settings.get(f"{section}.{name}") for name in names}
        return "; ".join(f"{k} {worded(v)}" for k, v in values.items() if v is not None)

    sized = listed("train", "preset", "max_mb") or listed("train", "encoding", "hidden_dim")
    errors = (("relative_l1", "relative L1"), ("mean_point_error", "mean point"))
    rows = [
        *((name, origin.get(name)) for name in ("path", "level", "commit", "date", "subject")),
        ("scene", origin["scene"]),
        ("lighting", listed("scene", "sky", "envmap", "bounces", "axes")),
        ("baked with", listed("bake", "mode", "samples", "spp", "backend")),
        ("bake", origin["bake"]),
        ("trained with", f"{sized}; {listed('train', 'steps', 'seed')}"),
        ("error", "; ".join(f"{words} {scores[k]:.1%}" for k, words in errors if k in scores)),
        ("size", "bytes" in scores and f"{scores['bytes'] / 2**20:.2f} MiB"),
        ("lightkiln", origin["lightkiln"]),
    ]
    return [row for row in rows if row[1]]
