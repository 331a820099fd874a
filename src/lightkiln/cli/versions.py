import json
from typing import Annotated

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.cli.tables import print_table


def command(
    artifact: Annotated[
        str,
        typer.Argument(
            help="The result to list: its name under `artifacts` in dvc.yaml, such as weights, or "
            "its path."
        ),
    ] = "weights",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with every score.")] = False,
    level: LevelOption = None,
) -> None:
    """List the recorded versions of a result with their scores, newest first."""
    from lightkiln.lineage.snapshot import Snapshot, recorded_levels
    from lightkiln.lineage.versions import artifact_path, versions_of
    from lightkiln.project.layout import project_root
    from lightkiln.project.levels import known_level

    root = project_root()
    level = known_level(level, list(dict.fromkeys(Snapshot(root).levels + recorded_levels(root))))
    versions = list(versions_of(root, artifact_path(root, artifact, level), level).items())[::-1]
    if as_json:
        listed = [
            {
                "md5": md5,
                "commit": s.commit,
                "date": s.date,
                "subject": s.subject,
                "metrics": s.metrics,
            }
            for md5, s in versions
        ]
        print(json.dumps(listed, indent=2))
        return
    shown = (
        "quality.relative_l1",
        "quality.mean_point_error",
        "quality.energy_ratio",
        "size.bytes",
    )
    print_table(
        ("revision", "date", "md5", *(name.split(".")[1] for name in shown), "subject"),
        [
            (s.name, s.date[:16], md5[:10], *map(s.metrics.get, shown), s.subject)
            for md5, s in versions
        ],
    )
