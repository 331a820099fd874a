"""Every level on one page."""

from pathlib import Path

import numpy as np
from PIL import Image

from lightkiln.lineage.status import LevelStatus
from lightkiln.project import layout
from lightkiln.report.page import Column, Figure, Page, Picture

_PICTURE_WIDTH = 480
_COLUMNS = (
    Column("Level"),
    Column("State"),
    Column("Relative L1", ".1%"),
    Column("Mean point error", ".1%"),
    Column("MiB", ".2f"),
    Column("Last change"),
    Column("Why"),
)


def status_page(root: Path, statuses: list[LevelStatus]) -> Page:
    page = Page(f"Levels of {root.name}", "A level is fresh if baking it again would do nothing.")
    counts = {state: sum(s.state == state for s in statuses) for state in ("stale", "failed")}
    page.figures(
        [
            Figure("Fresh", len(statuses) - sum(counts.values()), f"of {len(statuses)} levels"),
            *(Figure(k.title(), n, tone="bad" if n else "plain") for k, n in counts.items()),
            Figure("All weights", f"{sum(s.bytes or 0 for s in statuses) / 2**20:.2f} MiB"),
        ]
    )
    rows = [
        (s.level, s.state, s.relative_l1, s.mean_point_error, s.mib, s.last_change, s.why)
        for s in statuses
    ]
    page.table(_COLUMNS, rows, [row for row, s in enumerate(statuses) if s.state != "fresh"])
    if pictures := [picture for status in statuses for picture in _picture(root, status)]:
        page.heading("Each level under its network's light")
        page.contact_sheet(pictures)
    return page


def _picture(root: Path, status: LevelStatus) -> list[Picture]:
    folder = root / layout.level_folder(status.level) / layout.SCREENSHOTS
    for file in sorted(folder.glob(f"*.{layout.WEIGHTS.stem}.png"))[:1]:
        with Image.open(file) as image:
            image.thumbnail((_PICTURE_WIDTH, _PICTURE_WIDTH))
            return [Picture(np.asarray(image.convert("RGB")), status.level, status.state)]
    return []
