"""Where the solution from one start goes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from odecheck.files.objects import Model
from odecheck.meaning.flow.agreement import Pair, follow_twice
from odecheck.meaning.flow.endings import Kind
from odecheck.meaning.flow.field import CannotSimulate, Field, Values, compile_field
from odecheck.meaning.flow.wording import doubt_text, ending_text, point_text


@dataclass(frozen=True)
class Fate:
    """What two integrators agree on.

    Where the solution settles, `point` is its limit and `errors` bounds each coordinate's error; else both are empty.
    "leaves" says that it ends in finite time, at the edge of the region in which the equations are defined.
    """

    kind: Kind
    point: tuple[float, ...]
    errors: tuple[float, ...]
    text: str


def fate(model: Model, values: Values, start: Sequence[float]) -> Fate:
    try:
        return simulate(compile_field(model, values), tuple(map(float, start)))[0]
    except CannotSimulate as error:
        return Fate("unknown", (), (), str(error))


@lru_cache(maxsize=16)
def simulate(field: Field, start: tuple[float, ...]) -> tuple[Fate, Pair | None]:
    """The fate, and the runs behind it if any were needed. They leave out the states that stay at zero."""
    x, subject = np.array(start), f"the solution from {point_text(start)}"
    if not np.isfinite([x, field.rates(x)]).all():
        return Fate("unknown", (), (), f"the equations are undefined at the start, {point_text(start)}"), None
    if field.is_at_rest(x):
        text = f"{subject} stays there, as that is an equilibrium"
        return Fate("settles", start, tuple(1e-12 * abs(value) for value in start), text), None
    face, moving = field.face(x)
    pair = follow_twice(face, x[moving])
    first, second = pair.first, pair.second
    if first.kind == "unknown" or not pair.agrees:
        return Fate("unknown", (), (), f"{subject} {doubt_text(pair)}"), pair
    if not (first.limit and second.limit):
        return Fate(first.kind, (), (), f"{subject} {ending_text(first)}"), pair
    point, errors = np.zeros((2, field.size))
    point[moving] = first.limit.point
    errors[moving] = first.limit.errors + np.abs(first.limit.point - second.limit.point)
    text = f"{subject} {ending_text(first, point.tolist())}"
    return Fate("settles", tuple(point.tolist()), tuple(errors.tolist()), text), pair
