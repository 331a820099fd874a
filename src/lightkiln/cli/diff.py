import json
import math
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.level_option import LevelOption
from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table, worded
from lightkiln.errors import LightkilnError
from lightkiln.progress import warn
from lightkiln.settings.importing import ImportSettings

_SIDE = (
    "A weight file, a git revision (a commit, branch or tag), the name of a DVC experiment, or "
    "`workspace` for the project as it is now."
)


@with_settings
def command(
    importing: ImportSettings,
    before: Annotated[str, typer.Argument(metavar="A", help=_SIDE)] = "HEAD",
    after: Annotated[str, typer.Argument(metavar="B", help=_SIDE)] = "workspace",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    as_markdown: Annotated[
        bool, typer.Option("--markdown", "--md", help="Print Markdown for a pull request.")
    ] = False,
    html: Annotated[
        Path | None,
        typer.Option(help="Write a web page that shows both versions, and where they differ."),
    ] = None,
    fail_above: Annotated[
        float | None, typer.Option(min=0, help="Fail if relative L1 is above this; 0.05 is 5%.")
    ] = None,
    fail_point_above: Annotated[
        float | None,
        typer.Option(min=0, help="Fail if mean point error is above this; 0.05 is 5%."),
    ] = None,
    points: Annotated[Path | None, typer.Option(help="Compare at the points of this CSV.")] = None,
    scene: Annotated[
        Path | None,
        typer.Option(help="Compare the light in this scene, and use it for the pictures."),
    ] = None,
    level: LevelOption = None,
) -> None:
    """Compare the light of two weight files or git revisions, and list what caused the change.

    The change is given in two ways. Relative L1 is the sum of the differences, as a share of all
    the light, so bright places count most. Mean point error averages each point's difference as a
    share of its own light, so dark places count as much as bright ones.

    Two revisions are compared on every level, unless --level names one. A version whose scene or
    settings were edited after it was baked is called stale, and always fails --fail-above and
    --fail-point-above.

    With --scene, give the same options for reading the scene, such as --axes and --up, as you gave
    to the bake.
    """
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.lineage.comparison import compare, places_from_file
    from lightkiln.lineage.every_level import GameComparison, gate

    if as_json and as_markdown:
        raise LightkilnError("give --json or --markdown, not both")
    for flag, limit in (("--fail-above", fail_above), ("--fail-point-above", fail_point_above)):
        if limit is not None and math.isnan(limit):
            raise LightkilnError(f"{flag}: expected a number, got nan")
    if html:
        check_writable(html)
        check_not_an_input(html, Path(before), Path(after), points, scene)
    tracer, in_scene, places = None, None, places_from_file(points) if points else None
    if scene:
        from lightkiln.lineage.diff_scene import places_in
        from lightkiln.scene.load import import_scene
        from lightkiln.trace.tracer import Tracer

        tracer = Tracer(import_scene(scene, importing))
        in_scene = partial(places_in, tracer)

    game, levels = GameComparison(), _levels(before, after, level, bool(points or scene))
    for name, facts in levels.items():
        if facts is None:
            game.add(name, compare(before, after, places or in_scene, name))
        else:
            game.levels[name] = facts
    if html:
        from lightkiln.lineage.diff_page import diff_page, page_of_levels

        if len(levels) > 1:
            page_of_levels(game, before, after).write(html)
        else:
            diff_page(game.compared[next(iter(levels))], tracer, importing.axes).write(html)
    _print(game.levels, as_json, as_markdown)

    faults = [
        f"level {name}: {fault}" if len(levels) > 1 else fault
        for name, facts in game.levels.items()
        for fault in gate(facts, fail_above, fail_point_above)
    ]
    if faults:
        raise LightkilnError("\n".join(faults))


def _levels(before: str, after: str, level: str | None, of_one_scene: bool) -> dict[str, Any]:
    """The levels to report on, each with its facts if it need not be compared."""
    from lightkiln.lineage.every_level import levels_of
    from lightkiln.lineage.snapshot import Snapshot
    from lightkiln.project import layout
    from lightkiln.project.levels import known_level

    revisions = [side for side in (before, after) if not Path(side).is_file()]
    root = layout.project_root() if level else layout.find_root()
    if root is None or not (revisions or level):
        return {layout.MAIN: None}
    names = [name for side in revisions or ["workspace"] for name in Snapshot.at(root, side).levels]
    names = list(dict.fromkeys(names))
    if level or of_one_scene or len(revisions) < 2 or len(names) == 1:
        return {known_level(level, names): None}
    return levels_of(root, before, after)


def _print(levels: dict[str, dict[str, Any]], as_json: bool, as_markdown: bool) -> None:
    from lightkiln.lineage import wording

    first = next(iter(levels.values()))
    if as_json:
        print(json.dumps(first | ({"levels": levels} if len(levels) > 1 else {}), indent=2))
    elif as_markdown:
        print(wording.markdown_of_levels(levels) if len(levels) > 1 else wording.markdown(first))
    elif len(levels) == 1:
        _print_level(first)
    else:
        table = wording.levels_table(levels)
        print_table(table.header, table.rows)
        for name, facts in wording.in_detail(levels).items():
            print(f"\n== Level {name}")
            _print_level(facts)
    if as_json:
        for name, facts in levels.items():
            for side in wording.stale_sides(facts):
                warn(worded(f"level {name}: {side}" if len(levels) > 1 else side))


def _print_level(facts: dict[str, Any]) -> None:
    from lightkiln.lineage.wording import STALE_MEANS, headline, stale_sides, tables

    for side in stale_sides(facts):
        print(worded(f"{side}. {STALE_MEANS}"))
    print(headline(facts))
    for table in tables(facts):
        print(f"\n{table.title}")
        print_table(table.header, table.rows)
