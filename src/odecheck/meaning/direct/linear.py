"""Linear algebra on lists. Stand-alone scripts embed these functions, so they use nothing but each other and signs."""

from __future__ import annotations

from odecheck.meaning.direct.balls import number
from odecheck.meaning.direct.duals import Num
from odecheck.meaning.direct.functions import is_zero, size

Vec = list[Num]
Mat = list[Vec]


def dot(u: Vec, v: Vec) -> Num:
    return sum((a * b for a, b in zip(u, v, strict=True)), number(0))


def moved(P: Vec, t: Num, v: Vec) -> Vec:
    """P + t v."""
    return [a + t * b for a, b in zip(P, v, strict=True)]


def transpose(M: Mat) -> Mat:
    return [list(column) for column in zip(*M, strict=True)]


def trace(M: Mat) -> Num:
    return sum(row[i] for i, row in enumerate(M))


def charpoly(M: Mat) -> Vec:
    """The coefficients of det(zI - M), by the Faddeev-LeVerrier recurrence."""
    coefficients, A = [number(1), -trace(M)], M
    for k in range(2, len(M) + 1):
        shifted = [[a + coefficients[-1] if i == j else a for j, a in enumerate(row)] for i, row in enumerate(A)]
        A = [[dot(row, column) for column in transpose(shifted)] for row in M]
        coefficients.append(-trace(A) / k)
    return coefficients


def det(M: Mat) -> Num:
    return charpoly(M)[-1] * (-1) ** len(M)


def polyval(coefficients: Vec, z: Num) -> Num:
    value = number(0)
    for coefficient in coefficients:
        value = value * z + coefficient
    return value


def companion(coefficients: Vec) -> Mat:
    """A matrix whose eigenvalues are the roots of the polynomial."""
    n = len(coefficients) - 1
    top = [-a / coefficients[0] for a in coefficients[1:]]
    return [[number(int(j == i - 1)) for j in range(n)] if i else top for i in range(n)]


def null_space(M: Mat) -> dict[int, Vec]:
    """A basis of the solutions of M v = 0, by Gauss-Jordan elimination. Each is 1 at its key, 0 at the others'."""
    n, rows = len(M[0]), list(M)
    pivots: dict[int, Vec] = {}
    for j in range(n):
        if usable := [row for row in rows if not is_zero(row[j])]:
            best = usable[max((size(row[j]), i) for i, row in enumerate(usable))[1]]
            unit = [a / best[j] for a in best]
            rows = [moved(row, -row[j], unit) for row in rows if row is not best]
            pivots = {k: moved(row, -row[j], unit) for k, row in pivots.items()} | {j: unit}
    free = [j for j in range(n) if j not in pivots]
    return {j: [-pivots[k][j] if k in pivots else number(int(k == j)) for k in range(n)] for j in free}


def solve(M: Mat, b: Vec) -> Vec | None:
    """A solution of M x = b, if there is one."""
    solution = null_space([[*row, -value] for row, value in zip(M, b, strict=True)]).get(len(M[0]))
    return solution and solution[:-1]
