"""A sweep's table and page."""

from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from lightkiln.formats.atomic import atomic_path
from lightkiln.project import layout
from lightkiln.project.sweep_records import OWN, TABLE, Record
from lightkiln.report.page import Column, Figure, Page, Picture
from lightkiln.report.scatter import Axis, Dot
from lightkiln.settings.params import Params

_THUMBNAIL_WIDTH = 320
_COLUMNS = {
    "rank": Column("Rank"),
    "name": Column("Entry"),
    "mib": Column("MiB", ".2f"),
    "relative_l1": Column("Relative L1", ".2%"),
    "mean_point_error": Column("Mean point error", ".2%"),
    "darkest_quarter_relative_l1": Column("Darkest quarter", ".2%"),
    "energy_ratio": Column("Energy", ".3f"),
    "seconds": Column("Seconds", ".1f"),
}


def write_results(
    folder: Path,
    records: list[Record],
    failures: dict[str, str],
    against: str,
    params: Params,
    own: Record | None = None,
) -> list[dict[str, Any]]:
    """Returns the finished entries' rows, best first, with the project's own network among them."""
    records = [*records, own] if own else records
    ranked = sorted(
        records, key=lambda r: (r.scores["relative_l1"], r.scores["bytes"], r is not own, r.name)
    )
    rows, smallest = [], float("inf")
    for rank, record in enumerate(ranked, 1):
        size = record.scores["bytes"]
        about = {"rank": rank, "name": record.name, "mib": size / 2**20, "pareto": size < smallest}
        rows.append({**about, **record.scores, **record.settings, "md5": record.md5})
        smallest = min(smallest, size)

    failed = [{"name": name, "error": cause} for name, cause in failures.items()]
    names = dict.fromkeys([*(name for row in rows for name in row), "name", "error"])
    table = pa.table({name: [row.get(name) for row in rows + failed] for name in names})
    with atomic_path(folder / TABLE) as scratch, scratch.open("wb") as file:
        pq.write_table(table, file)

    page = Page(
        f"Sweep: {folder.name}",
        f"{params.bake.data or params.scene.path}, ranked against {against}",
    )
    if failures:
        page.text(
            f"{len(failures)} of {len(rows) - bool(own) + len(failures)} entries failed.", "bad"
        )
        page.table(["Entry", "Error"], list(failures.items()))
    if rows:
        _add_ranking(page, rows)
    if rows and params.bake.has_scene:
        page.heading("Indirect light")
        page.contact_sheet(_thumbnails(folder, rows))
    page.write(folder / "index.html")
    return rows


def _add_ranking(page: Page, rows: list[dict[str, Any]]) -> None:
    front = [index for index, row in enumerate(rows) if row["pareto"]]
    own = [row for row in rows if row["name"] == OWN]
    page.figures(
        [
            Figure("Best relative L1", f"{rows[0]['relative_l1']:.2%}", rows[0]["name"]),
            Figure("Its mean point error", f"{rows[0]['mean_point_error']:.2%}"),
            Figure("Its size", f"{rows[0]['mib']:.2f} MiB"),
            *(
                Figure(
                    "Your own setting",
                    f"{row['relative_l1']:.2%}",
                    f"rank {row['rank']}, {row['mib']:.2f} MiB",
                )
                for row in own
            ),
            Figure(
                "Entries",
                len(rows) - len(own),
                f"{len(front)} that no other beats in both size and error",
            ),
        ]
    )
    page.heading("Size and error")
    dots = [Dot(row["mib"], row["relative_l1"], row["name"], _family(row)) for row in rows]
    page.scatter(
        dots, Axis("File size, MiB", log=True), Axis("Relative L1", log=True, format=".1%")
    )
    page.heading("Ranking")
    page.table(
        list(_COLUMNS.values()), [[row.get(name) for name in _COLUMNS] for row in rows], front
    )


def _family(row: dict[str, Any]) -> str:
    return "your own setting" if row["name"] == OWN else str(row["preset"] or row["encoding"])


def _thumbnails(folder: Path, rows: list[dict[str, Any]]) -> list[Picture]:
    from lightkiln.formats.weights import read_weights
    from lightkiln.project.params import read_scene
    from lightkiln.render.cameras import cameras_for
    from lightkiln.render.side_by_side import indirect_pictures
    from lightkiln.trace.setup import open_tracer

    path, lighting = read_scene()
    tracer = open_tracer(path, lighting)
    files = (layout.WEIGHTS if r["name"] == OWN else folder / f"{r['name']}.bin" for r in rows)
    networks = map(read_weights, files)
    camera = cameras_for(tracer, lighting.axes)[0]
    images = indirect_pictures(tracer, camera, networks, _THUMBNAIL_WIDTH)
    return [
        Picture(
            image,
            f"{row['rank']}. {row['name']}",
            f"{row['relative_l1']:.2%}, {row['mib']:.2f} MiB",
        )
        for row, image in zip(rows, images, strict=True)
    ]
