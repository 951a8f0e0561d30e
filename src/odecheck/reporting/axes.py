"""The geometry of a small chart: scales, ticks, and shapes as SVG paths."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

Point = Sequence[float]

#: The room for ticks' labels around the frame: left, right, top, bottom.
_MARGINS = (46, 14, 6, 22)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def numeral(value: float, digits: int = 6) -> str:
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    if not exponent and abs(value) >= 1e5:
        mantissa, exponent = numeral(value / 1e5, digits), "5"
    power = f"×10{str(int(exponent)).translate(_RAISED)}" if exponent else ""
    return (mantissa + power).replace("-", "−").replace("1×", "" if mantissa.lstrip("-−") == "1" else "1×")


@dataclass(frozen=True)
class Axis:
    """With `unit`, the scale is linear within about that of zero, and logarithmic beyond."""

    name: str
    low: float
    high: float
    is_logarithmic: bool = False
    unit: float = 0

    @classmethod
    def around(cls, name: str, values: Sequence[float], unit: float = 0) -> Axis:
        """With a little room beyond the values."""
        low, high = min(values), max(values)
        if unit:
            a, b = math.asinh(low / unit), math.asinh(high / unit)
            return cls(name, unit * math.sinh(a - 0.1 * (b - a)), unit * math.sinh(b + 0.1 * (b - a)), unit=unit)
        room = 0.07 * (high - low) or abs(high) or 1
        return cls(name, low - room, high + room)

    def share(self, value: float) -> float:
        low, high, own = (
            math.log(x) if self.is_logarithmic else math.asinh(x / self.unit) if self.unit else x
            for x in (self.low, self.high, value)
        )
        return (own - low) / (high - low)

    def ticks(self, most: int) -> list[float]:
        """Round values, no closer than a `most`th of the axis."""
        if self.is_logarithmic or self.unit:
            least, largest = math.log10(self.unit or self.low), math.log10(max(-self.low, self.high))
            powers = [10.0**k for k in range(math.floor(least), math.ceil(largest) + 1)]
            signed = [0.0, *(sign * power for power in powers for sign in (1, -1))]
            candidates = signed if self.unit else powers + [3 * power for power in powers]
        else:
            rough = (self.high - self.low) / most
            step = next(s for m in (1, 2, 5, 10) if (s := m * 10.0 ** math.floor(math.log10(rough))) >= rough)
            candidates = [k * step for k in range(math.ceil(self.low / step), math.floor(self.high / step) + 1)]
        kept: list[float] = []
        for value in filter(lambda x: self.low <= x <= self.high, candidates):
            kept += [value] * all(abs(self.share(value) - self.share(other)) > 0.99 / most for other in kept)
        return kept


@dataclass
class Chart:
    """`shapes` are pairs of a class in the style sheet and a path. Without a name, the upright axis has `rows`."""

    x: Axis
    y: Axis
    width: int = 380
    height: int = 290
    rows: dict[str, float] = field(default_factory=dict)
    shapes: list[tuple[str, str]] = field(default_factory=list)

    @property
    def frame(self) -> tuple[int, int, int, int]:
        """Left, top, width and height."""
        left, right, top, bottom = _MARGINS
        left += 20 * bool(self.rows)
        return left, top, self.width - left - right, self.height - top - bottom

    def place(self, point: Point) -> tuple[float, float]:
        """In pixels within the frame, or not far outside it."""
        _, _, width, height = self.frame
        x, y = (min(max(axis.share(value), -9), 9) for axis, value in zip((self.x, self.y), point, strict=True))
        return round(x * width, 1), round((1 - y) * height, 1)

    @property
    def ticks(self) -> tuple[list[tuple[float, str]], list[tuple[float, str]]]:
        _, _, width, height = self.frame
        upright = self.rows or {numeral(y): y for y in self.y.ticks(height // 24)}
        return (
            [(self.place((x, self.y.low))[0], numeral(x)) for x in self.x.ticks(width // 42)],
            [(self.place((self.x.low, y))[1], label) for label, y in upright.items()],
        )

    def line(self, style: str, points: Iterable[Point], is_graph: bool = False) -> None:
        """Of a function's graph, only the highest and lowest point in each column of pixels are kept."""
        places = list(map(self.place, points))
        if is_graph:
            columns = [list(column) for _, column in groupby(places, key=lambda place: int(place[0]))]
            places = [p for c in columns for p in sorted({c[0], min(c, key=_height), max(c, key=_height)}, key=c.index)]
        kept = places[:1]
        for place in places[1:]:
            kept += [place] * (math.dist(place, kept[-1]) >= 1.5)
        self.shapes.append((style, "M" + " ".join(f"{x:g},{y:g}" for x, y in [*kept, places[-1]])))

    def marks(self, style: str, outline: str, points: Iterable[Point]) -> None:
        """`outline` is a path relative to each point."""
        self.shapes.append((style, "".join(f"M{x:g},{y:g}{outline}" for x, y in map(self.place, points))))


def _height(place: Point) -> float:
    return place[1]
