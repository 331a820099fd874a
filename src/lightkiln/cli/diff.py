import json
import math
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from lightkiln.cli.options import with_settings
from lightkiln.cli.tables import print_table
from lightkiln.errors import LightkilnError
from lightkiln.settings.importing import ImportSettings

_SIDE = "A weight file, a git revision, or `workspace`."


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
        Path | None, typer.Option(help="Write a page with sliders and error maps.")
    ] = None,
    fail_above: Annotated[
        float | None, typer.Option(min=0, help="Fail if relative L1 is above this; 0.05 is 5%.")
    ] = None,
    fail_point_above: Annotated[
        float | None, typer.Option(min=0, help="Fail if mean point error is above this.")
    ] = None,
    points: Annotated[Path | None, typer.Option(help="Compare at the points of this CSV.")] = None,
    scene: Annotated[Path | None, typer.Option(help="Compare and draw on this scene.")] = None,
) -> None:
    """Compare the light of two weight files or git revisions, and say what changed upstream.

    With --scene, give the options from --axes on as the bake had them.
    """
    from lightkiln.formats.atomic import check_not_an_input, check_writable
    from lightkiln.lineage.comparison import compare, places_from_file
    from lightkiln.lineage.wording import markdown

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
    comparison = compare(before, after, places or in_scene)
    if html:
        from lightkiln.lineage.diff_page import diff_page
        from lightkiln.lineage.diff_scene import project_scene

        drawn_on = (tracer, importing.axes) if tracer else project_scene(comparison.after.weights)
        diff_page(comparison, *drawn_on).write(html)

    facts = comparison.facts()
    if as_json or as_markdown:
        print(json.dumps(facts, indent=2) if as_json else markdown(facts))
    else:
        _print_plain(facts)
    if fail_above is not None and facts["relative_l1"] > fail_above:
        raise LightkilnError(
            f"the light changed by {facts['relative_l1']:.2%}, more than {fail_above:.2%}"
        )
    if fail_point_above is not None and facts["mean_point_error"] > fail_point_above:
        raise LightkilnError(
            f"the light at the mean point changed by {facts['mean_point_error']:.2%}, "
            f"more than {fail_point_above:.2%}"
        )


def _print_plain(facts: dict[str, Any]) -> None:
    from lightkiln.lineage.wording import headline, tables

    print(headline(facts))
    for table in tables(facts):
        print(f"\n{table.title}")
        print_table(table.header, table.rows)
