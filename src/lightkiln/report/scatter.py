"""Where a scatter plot's dots, ticks and Pareto front go."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

WIDTH, HEIGHT = 960, 480
LEFT, RIGHT, TOP, BOTTOM = 78, 940, 16, 424
_MOST_TICKS = 9


@dataclass(frozen=True)
class Axis:
    title: str
    format: str = ".4g"
    log: bool = False
    """Falls back to linear if a value is not positive."""


@dataclass(frozen=True)
class Dot:
    x: float
    y: float
    label: str
    group: str = ""
    """Dots of a group share a colour and a line of the legend."""


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    tip: str
    group: int
    on_front: bool


@dataclass(frozen=True)
class Plot:
    x: Axis
    y: Axis
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    marks: list[Mark]
    front: list[Mark]
    groups: list[str]
    size: tuple[int, int] = (WIDTH, HEIGHT)
    frame: tuple[int, int, int, int] = (LEFT, RIGHT, TOP, BOTTOM)


def pareto_front(points: Sequence[tuple[float, float]]) -> list[int]:
    """Indices, by rising x, of the finite points that no other beats; lower is better in both."""
    finite = [index for index, point in enumerate(points) if all(map(math.isfinite, point))]
    front: list[int] = []
    for index in sorted(finite, key=lambda index: points[index]):
        if (
            not front
            or points[index][1] < points[front[-1]][1]
            or points[index] == points[front[-1]]
        ):
            front.append(index)
    return front


def lay_out(dots: Sequence[Dot], x: Axis, y: Axis, pareto: bool) -> Plot:
    dots = [dot for dot in dots if math.isfinite(dot.x) and math.isfinite(dot.y)]
    across = _Scale(x, [dot.x for dot in dots], LEFT, RIGHT)
    up = _Scale(y, [dot.y for dot in dots], BOTTOM, TOP)
    groups = list(dict.fromkeys(dot.group for dot in dots))
    front = pareto_front([(dot.x, dot.y) for dot in dots]) if pareto else []
    marks = [
        Mark(
            across.place(dot.x),
            up.place(dot.y),
            f"{dot.label}\n{x.title}: {dot.x:{x.format}}\n{y.title}: {dot.y:{y.format}}",
            groups.index(dot.group),
            index in front,
        )
        for index, dot in enumerate(dots)
    ]
    return Plot(x, y, across.ticks(), up.ticks(), marks, [marks[i] for i in front], groups)


class _Scale:
    def __init__(self, axis: Axis, values: list[float], start: float, stop: float) -> None:
        values = values or [1.0]
        self._format, self._start, self._stop = axis.format, start, stop
        self._log = axis.log and min(values) > 0
        low, high = self._warp(min(values)), self._warp(max(values))
        margin = (
            max(0.05 * (high - low), 1e-9 * abs(high)) if high > low else 0.2 * abs(high) or 0.2
        )
        self._low, self._high = low - margin, high + margin

    def place(self, value: float) -> float:
        share = (self._warp(value) - self._low) / (self._high - self._low)
        return round(self._start + share * (self._stop - self._start), 1)

    def ticks(self) -> list[tuple[float, str]]:
        low, high = (10**end if self._log else end for end in (self._low, self._high))
        values = _decade_ticks(low, high) if self._log else []
        if len(values) < 3:
            values = _even_ticks(low, high)
        return [(self.place(value), format(value, self._format)) for value in values]

    def _warp(self, value: float) -> float:
        return math.log10(value) if self._log else value


def _decade_ticks(low: float, high: float) -> list[float]:
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for leads in ((1, 2, 5), (1,)):
        values = [v for d in decades for lead in leads if low <= (v := lead * 10.0**d) <= high]
        if len(values) <= _MOST_TICKS:
            return values
    return values[:: math.ceil(len(values) / _MOST_TICKS)]


def _even_ticks(low: float, high: float) -> list[float]:
    finest = (high - low) / (_MOST_TICKS - 1)
    decade = 10.0 ** math.floor(math.log10(finest))
    step = next(lead * decade for lead in (1, 2, 5, 10, 20) if lead * decade >= finest)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
