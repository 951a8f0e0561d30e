"""The feasible equilibria at many samples at once, by Newton's method from many starts. Some may be missed."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from odecheck.hints.arrays import Array, flat, stacked
from odecheck.hints.dynamics import Frame, feasible, slopes, solved
from odecheck.language.syntax import Op, conjuncts, names_in, unnamed

_STARTS, _STEPS = 8, 25
#: A step may divide a positive coordinate by at most this, or multiply it by it.
_MOST_GROWTH = 5.0
_found: dict[Any, Array] = {}


def equilibria(frame: Frame, interior: bool) -> list[Array]:
    """Their coordinates, with the equilibria along a new first axis. A sample with fewer than another has NaN."""
    model = frame.model
    columns = np.broadcast_arrays(np.zeros(1), *(frame.names[name].real for name in model.parameters))
    rows = np.stack([column.ravel() for column in columns], axis=1)[:, 1:]
    system = (*model.equations.values(), *model.states.items(), *model.parameters, model.assume, interior)
    if len(_found) > 8:
        _found.clear()
    # Claims about one model share most of their samples, and the search at a sample does not depend on the others.
    known = _found.setdefault(system, {})
    if new := {row.tobytes(): row for row in rows if row.tobytes() not in known}:
        known |= zip(new, _search(frame, np.array(list(new.values())), interior), strict=True)
    points = np.array([known[row.tobytes()] for row in rows])
    points = points[:, : max(1, np.isfinite(points[:, :, 0]).sum(axis=1).max())]
    shape = (-1, *frame.padded(columns[0]).shape)
    return [coordinate.reshape(shape) + 0j for coordinate in points.T]


def _residuals(frame: Frame) -> list[Array]:
    """The rates, and the gaps in the totals that `assume` fixes."""
    ties = [unnamed(part) for part in conjuncts(frame.model.assume) if names_in(part) & frame.model.states.keys()]
    sides = [[flat(frame.value(side)) for side in tie.args] for tie in ties if isinstance(tie, Op) and tie.op == "=="]
    return frame.rates() + [a - b for left, right in sides for a, b in zip(left, right, strict=True)]


def _starts(is_signed: Array, interior: bool) -> Array:
    random, n = np.random.default_rng(0), len(is_signed)
    count = _STARTS if interior else 3 * _STARTS
    starts = 10 ** (random.uniform(-0.7, 0.7, (count, n)) + np.resize([-1, 0, 0, 1], (count, 1)))
    starts[:, is_signed] *= random.choice((-1, 1), (count, is_signed.sum()))
    starts[_STARTS:] *= random.random((count - _STARTS, n)) < 0.5
    return starts


def _search(frame: Frame, rows: Array, interior: bool) -> Array:
    """For each row of parameters, the different equilibria first and then NaN."""
    model = frame.model
    is_signed = np.array([allowed.low is None or allowed.low < 0 for allowed in model.states.values()])
    starts = _starts(is_signed, interior)
    parameters, x = np.repeat(rows, len(starts), axis=0) + 0j, np.tile(starts, (len(rows), 1))
    settled, moving = np.zeros(len(x), bool), np.arange(len(x))

    def there(chosen: Array) -> Frame:
        names = dict(zip(model.parameters, parameters[chosen].T, strict=True))
        return replace(frame.where(names), axes=1, cancels=False)

    for _ in range(_STEPS):
        step = _newton_step(there(moving), x[moving], ~is_signed & (x[moving] > 0))
        settled[moving] = (abs(step) <= 1e-8 * abs(x[moving])).all(axis=1)
        x[moving] += step
        is_lost = ~np.isfinite(step).all(axis=1) | (abs(x[moving]) > 1e9).any(axis=1)
        is_lost |= interior & (abs(x[moving]) < 1e-7).any(axis=1)
        x[abs(x) < 1e-12] = 0
        if not len(moving := moving[~settled[moving] & ~is_lost]):
            break
    settled &= feasible(replace(there(slice(None)), cancels=True), list(x.T + 0j)) == 1
    settled &= not interior or (x != 0).all(axis=1)
    points = np.where(settled[:, None], x, np.nan).reshape(len(rows), len(starts), -1)
    is_same = (abs(points[:, :, None] - points[:, None]) <= 1e-6 * abs(points[:, None])).all(axis=-1)
    points[np.tril(is_same, -1).any(axis=-1)] = np.nan
    return np.take_along_axis(points, points[:, :, :1].argsort(axis=1, kind="stable"), axis=1)


def _newton_step(frame: Frame, x: Array, is_positive: Array) -> Array:
    """Each rate of a positive state is divided by that state, so that the boundary's equilibria do not attract."""
    point, n = list(x.T + 0j), x.shape[1]
    f = stacked([[value + 0 * point[0]] for value in _residuals(frame.at(point))]).real.copy()
    J = np.broadcast_to(stacked(slopes(frame, _residuals, point)).real, (*f.shape[:2], n)).copy()
    if f.shape[1] == n:
        J[:, range(n), range(n)] -= np.where(is_positive, f[:, :, 0] / x, 0)
    else:
        J, f = J.swapaxes(1, 2) @ J, J.swapaxes(1, 2) @ f
    step = np.where((f == 0).all(axis=1), 0, -solved(J, f)[:, :, 0])
    return np.where(is_positive, np.clip(step, x / _MOST_GROWTH - x, x * _MOST_GROWTH - x), step)
