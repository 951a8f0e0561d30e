"""Polishing a guess at a zero of a system that may be overdetermined, and whose zero may be multiple or on a curve."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from odecheck.meaning.direct.balls import ZERO, Ball, NoValue, lenient, magnitude, mp
from odecheck.meaning.direct.duals import plain
from odecheck.meaning.direct.dynamics import Field, partial
from odecheck.meaning.direct.linear import Mat, Vec, null_space, solve, transpose

#: Steps in a row that may fail to halve the residual, or to get shorter, before a guess is given up.
_PATIENCE = 8
_STEPS = 200


def polish(f: Field, guess: list[Any], give_up: Callable[[list[Any]], bool] | None = None) -> Vec | None:
    """The real zero of f next to a guess of bare mpmath numbers. Zero coordinates stay zero if they can."""
    everything = list(range(len(guess)))
    face = [j for j in everything if guess[j]]
    with lenient():
        for free in [face] if face == everything else [face, everything]:
            try:
                if (zero := _iterate(f, list(guess), free, give_up)) is not None:
                    return zero
            except (NoValue, ZeroDivisionError):
                continue
    return None


def _iterate(f: Field, x: list[Any], free: list[int], give_up: Callable[[list[Any]], bool] | None) -> Vec | None:
    scale = max(map(abs, x)) or mp.one
    best, waited = mp.inf, 0
    shortest, strides = mp.inf, 0
    previous: list[Any] = []
    J: Mat = []
    for _ in range(_STEPS):
        noise = magnitude(scale) - mp.prec + 8
        point = [Ball(value, noise) if j in free else ZERO for j, value in enumerate(x)]
        residual = f(point)
        if all(value.is_zero() for value in residual):
            return _enclose(f, point, free, residual, J if previous else [])
        norm = max(abs(value.mid) for value in residual if not value.is_zero())
        best, waited = (norm, 0) if norm < best * 0.6 else (best, waited + 1)
        if not free or max(waited, strides) > _PATIENCE or (give_up and give_up(x)):
            return None
        J = transpose([partial(f, point, j) for j in free])
        step = _step(J, residual, scale)
        # Along an asymptote the residual falls for ever, but the steps do not.
        length = max(map(abs, step))
        shortest, strides = (length, 0) if length < shortest * 0.97 else (shortest, strides + 1)
        stretch = _multiplicity(previous, step)
        previous = [] if stretch > 1 else step
        for j, change in zip(free, step, strict=True):
            x[j] += stretch * change
        scale = max(scale, *map(abs, x))
    return None


def _step(J: Mat, residual: Vec, scale: Any) -> list[Any]:
    """A Levenberg-Marquardt step. Damping that shrinks with the residual keeps it from sliding along a curve."""
    n = len(J[0])
    with mp.extraprec(mp.prec):
        rows = []
        for row, value in zip(J, residual, strict=True):
            if length := max((abs(a.mid) for a in row if not a.is_zero()), default=0):
                rows.append(_over([a.mid.real for a in (*row, -value)], length))
        if not rows:
            raise ZeroDivisionError
        columns = list(zip(*rows, strict=True))
        damping = mp.fdot(columns[n], columns[n]) / scale**2 / 10**12
        normal = [[mp.fdot(a, b) for b in columns] for a in columns[:n]]
        for i in range(n):
            normal[i][i] += damping
        # The matrix is positive definite, so elimination needs no pivoting.
        for i in range(n):
            unit = _over(normal[i], normal[i][i])
            for row in normal:
                rest = zip(row[i + 1 :], unit[i + 1 :], strict=True)
                row[i + 1 :] = unit[i + 1 :] if row is normal[i] else [a - row[i] * b for a, b in rest]
    return [+row[n] for row in normal]


def _over(row: list[Any], divisor: Any) -> list[Any]:
    """With one division, which takes as long as several products."""
    inverse = 1 / divisor
    return [a * inverse for a in row]


def _multiplicity(previous: list[Any], step: list[Any]) -> int:
    """At a zero of multiplicity m each step is 1 - 1/m times the last, and m times the step lands on the zero."""
    if not any(previous):
        return 1
    ratio = mp.fdot(previous, step) / mp.fdot(previous, previous)
    m = int(mp.nint(1 / (1 - ratio))) if 0.4 < ratio < 0.95 else 1
    return m if abs(ratio - 1 + mp.one / m) < 1e-3 else 1


def _enclose(f: Field, point: Vec, free: list[int], residual: Vec, J: Mat) -> Vec:
    """Widen the point to the region in which the residual cannot be told from zero.

    J is that of the last step, unless that was stretched to land on a multiple zero.
    """
    if not free:
        return point
    # Where the Jacobian says nothing, allow for a zero of multiplicity four.
    scale = max(point[j].size for j in free)
    digits = min(max(scale, 0) - max(value.error for value in residual), mp.prec)
    errors = [scale - digits / 4] * len(free)

    def shifts(J: Mat) -> list[float]:
        shift = None if null_space(J) else solve(J, [Ball(mp.zero, value.error + 5) for value in residual])
        return [min(plain(change).error, errors[0]) for change in shift] if shift else errors

    with suppress(NoValue):
        # The last step's Jacobian serves unless it is nearly singular, as it is next to a multiple zero.
        is_simple = J and max(sharp := shifts(J)) < scale - digits + 64
        errors = sharp if is_simple else shifts(transpose([partial(f, point, j) for j in free]))
    widened = list(point)
    for j, error in zip(free, errors, strict=True):
        widened[j] = Ball(point[j].mid, max(error, point[j].error))
    return widened
