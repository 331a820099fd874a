"""One HTML file that needs no network. Every string given to it is shown as text."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal

from jinja2 import Environment, PackageLoader, StrictUndefined

from lightkiln import __version__
from lightkiln.formats.atomic import write_text
from lightkiln.report.inline import ImageSource, InlineImages
from lightkiln.report.scatter import Axis, Dot, lay_out

Value = str | float | None
Tone = Literal["plain", "good", "bad"]


@dataclass(frozen=True)
class Figure:
    label: str
    value: Value
    note: str = ""
    tone: Tone = "plain"


@dataclass(frozen=True)
class Column:
    title: str
    format: str = ""
    """A format specification for the column's numbers, such as `.2%`; they sort by value."""


@dataclass(frozen=True, eq=False)
class Picture:
    image: ImageSource
    caption: str
    note: str = ""


class Page:
    """Blocks appear in the order of the calls."""

    def __init__(self, title: str, subtitle: str = "") -> None:
        self._title, self._subtitle = title, subtitle
        self._blocks: list[tuple[str, dict[str, Any]]] = []
        self._images = InlineImages()

    def heading(self, text: str, level: Literal[2, 3] = 2) -> None:
        self._add("heading", text=text, level=level)

    def text(self, text: str, tone: Tone = "plain") -> None:
        """A paragraph; with a tone, a coloured notice."""
        self._add("paragraph", text=text, tone=tone)

    def code(self, text: str) -> None:
        self._add("code", text=text)

    def figures(self, figures: Sequence[Figure]) -> None:
        self._add("figures", items=[(figure, _show(figure.value)) for figure in figures])

    def table(
        self,
        columns: Sequence[Column | str],
        rows: Sequence[Sequence[Value]],
        highlight: Sequence[int] = (),
    ) -> None:
        """Sorts on a click. `highlight` holds row numbers; None is a missing value."""
        heads = [Column(column) if isinstance(column, str) else column for column in columns]
        cells = [
            [(_show(v, head.format), _sort_key(v)) for v, head in zip(row, heads, strict=True)]
            for row in rows
        ]
        numeric = [any(row[index][1] is not None for row in cells) for index in range(len(heads))]
        self._add("table", heads=heads, numeric=numeric, rows=cells, highlight=set(highlight))

    def image(self, picture: Picture) -> None:
        self._add("single", item=self._inline(picture))

    def slider(self, before: Picture, after: Picture) -> None:
        """Two pictures of one size, with a divider to drag between them."""
        self._add("slider", before=self._inline(before), after=self._inline(after))

    def contact_sheet(self, pictures: Sequence[Picture], columns: int = 4) -> None:
        """A grid; a click enlarges a picture."""
        self._add("sheet", items=[self._inline(picture) for picture in pictures], columns=columns)

    def scatter(self, dots: Sequence[Dot], x: Axis, y: Axis, *, pareto: bool = True) -> None:
        """With `pareto`, a line joins the dots that none beats; lower is better on each axis."""
        self._add("scatter", plot=lay_out(dots, x, y, pareto))

    def html(self) -> str:
        fields = {"title": self._title, "subtitle": self._subtitle, "blocks": self._blocks}
        return fill_template("lightkiln.report", "page.html", **fields)

    def write(self, path: Path) -> None:
        write_text(path, self.html())

    def _add(self, kind: str, **fields: Any) -> None:
        self._blocks.append((kind, fields))

    def _inline(self, picture: Picture) -> dict[str, Any]:
        image = self._images.add(picture.image)
        return {"image": image, "caption": picture.caption, "note": picture.note}


def fill_template(package: str, name: str, **fields: Any) -> str:
    """A file of the package's `templates` folder, with every field escaped."""
    templates = Environment(
        loader=PackageLoader(package),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    html = templates.get_template(name).render(version=__version__, **fields)
    # A file name that is not valid Unicode arrives with lone surrogates.
    return html.encode("utf-8", "replace").decode("utf-8")


def _sort_key(value: object) -> float | None:
    if isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value):
        return max(-1e308, min(float(value), 1e308))
    return None


def _show(value: object, specification: str = "") -> str:
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real):
        whole = isinstance(value, Integral) or 1e3 <= abs(float(value)) < 1e12
        return format(value, specification or (",.0f" if whole else ".4g"))
    return str(value)
