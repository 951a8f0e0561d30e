"""Eigenvalues by `mpmath.eig`, each with an error bound and, where the entries have them, with its slopes."""

from __future__ import annotations

from odecheck.meaning.direct.balls import Ball, Unknown, magnitude, mp
from odecheck.meaning.direct.duals import ROUGH, Dual, split, tag_of, vanishes
from odecheck.meaning.direct.functions import is_zero
from odecheck.meaning.direct.linear import Mat, Vec, charpoly, polyval


def eigenvalues(M: Mat) -> Vec:
    """With multiplicity, in no order."""
    return [value for block in _diagonal_blocks(M) for value in _of_block(block)]


def _diagonal_blocks(M: Mat) -> list[Mat]:
    """The blocks of the block-triangular form. Small blocks are quicker, and keep repeated eigenvalues sharp."""
    n = len(M)
    reach = [{j for j in range(n) if i == j or not vanishes(M[i][j])} for i in range(n)]
    for k in range(n):
        reach = [row | reach[k] if k in row else row for row in reach]
    components = dict.fromkeys(tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in range(n))
    return [[[M[i][j] for j in component] for i in component] for component in components]


def _of_block(M: Mat) -> Vec:
    if len(M) == 1:
        return M[0]
    tag = max(tag_of(entry) for row in M for entry in row)
    if not tag:
        return _enclosed(M)
    # Differentiate p(z, t) = 0, for the characteristic polynomial p.
    p, p_t = map(list, zip(*(split(coefficient, tag) for coefficient in charpoly(M)), strict=True))
    p_z = [coefficient * (len(M) - k) for k, coefficient in enumerate(p[:-1])]
    values = eigenvalues([[split(entry, tag)[0] for entry in row] for row in M])
    return [Dual(z, ROUGH if is_zero(polyval(p_z, z)) else -polyval(p_t, z) / polyval(p_z, z), tag) for z in values]


def _enclosed(M: Mat) -> Vec:
    n = len(M)
    matrix = mp.matrix([[entry.mid for entry in row] for row in M])
    try:
        values = mp.eig(matrix, left=False, right=False)
    except RuntimeError:
        # The QR iteration can stall on a defective matrix; a similar one, in general position, seldom does.
        change = mp.eye(n) + mp.hilbert(n) * mp.j
        try:
            values = mp.eig(mp.inverse(change) * matrix * change, left=False, right=False)
        except RuntimeError:
            raise Unknown("eigenvalues on which the QR iteration does not converge") from None
    # An error d in the entries moves the characteristic polynomial by about d·|M|^(n-1). That moves a root which is
    # one of a cluster of m by the m-th root of this over the product of its distances to the others.
    norm = max(entry.size for row in M for entry in row)
    shift = max(entry.error for row in M for entry in row) + (n - 1) * norm + 4 * n + 8
    balls = []
    for z in values:
        gaps = sorted(magnitude(z - other) for other in values)
        balls.append(Ball(z, min((shift - sum(gaps[m:])) / m for m in range(1, n + 1))))
    return balls
