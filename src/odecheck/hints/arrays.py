"""The claim language's arithmetic on arrays of complex floats, for many samples and many edits at once.

A number is an array, a point or a list is a list of numbers, and a matrix is a list of those. A truth is an array of 1
(true), 0 (false) and 1/2 (no value), so that `and` is the minimum and `or` the maximum, as in Kleene's logic.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from itertools import permutations
from typing import Any

import numpy as np

Array = Any
UNKNOWN = np.array([np.nan + 0j])
#: A sum this small beside its terms is zero; two values this near are equal.
_CANCELLED, _NEAR = 1e-8, 1e-7
#: Eigenvalues are matched in every order, up to this many.
_MOST_UNORDERED = 5


def constant(value: complex) -> Array:
    return np.array([value], complex)


def add(a: Array, b: Array) -> Array:
    total = a + b
    # Each part by itself, since the imaginary one may be a derivative.
    total.real[abs(total.real) < _CANCELLED * abs(a.real)] = 0
    if np.count_nonzero(total.imag):
        total.imag[abs(total.imag) < _CANCELLED * abs(a.imag)] = 0
    return total


def total(terms: list[Array]) -> Array:
    return reduce(add, terms)


def truth(holds: Array, *operands: Array) -> Array:
    return np.where(np.isfinite(reduce(np.add, operands)), holds, 0.5)


def every(truths: list[Array]) -> Array:
    return reduce(np.minimum, truths)


def flat(value: Any) -> list[Array]:
    return [number for item in value for number in flat(item)] if isinstance(value, list) else [value]


def is_real(x: Array) -> Array:
    return abs(x.imag) <= _NEAR * abs(x.real)


def equal(left: Any, right: Any) -> Array:
    return every([truth(abs(a - b) <= _NEAR * abs(a), a, b) for a, b in zip(flat(left), flat(right), strict=True)])


def less(a: Array, b: Array, strictly: bool = True) -> Array:
    gap, tie = (b - a).real, _CANCELLED * abs(a)
    return truth((gap > tie if strictly else gap >= -tie) & is_real(a) & is_real(b), a, b)


def in_some_order(values: list[Array], wanted: list[Any], fits: Callable[[Array, Any], Array]) -> Array:
    if len(values) > _MOST_UNORDERED:
        return every([reduce(np.maximum, [fits(value, item) for value in values]) for item in wanted])
    table = [[fits(value, item) for item in wanted] for value in values]
    orders = permutations(range(len(values)))
    return reduce(np.maximum, [every([row[k] for row, k in zip(table, order, strict=True)]) for order in orders])


def stacked(matrix: Any) -> Array:
    """A matrix's entries along two last axes."""
    entries = np.stack(np.broadcast_arrays(*flat(matrix)), axis=-1)
    return entries.reshape(*entries.shape[:-1], -1, len(flat(matrix[0])) if isinstance(matrix, list) else 1)


def eigenvalues(matrix: Any, wanted: Array = True) -> list[Array]:
    """Those that are not wanted have no value."""
    entries = stacked(matrix)
    shape = np.broadcast_shapes(entries.shape[:-2], np.shape(wanted))
    entries = np.broadcast_to(entries, shape + entries.shape[-2:])
    chosen = np.isfinite(entries).all(axis=(-2, -1)) & wanted
    found = np.full(entries.shape[:-1], np.nan, complex)
    picked = entries[chosen]
    found[chosen] = np.linalg.eigvals(picked if picked.imag.any() else picked.real)
    noise = 1e-13 * abs(entries).max(axis=(-2, -1))[..., None]
    found.real[abs(found.real) < noise] = 0
    found.imag[abs(found.imag) < noise] = 0
    return list(np.moveaxis(found, -1, 0))


def charpoly(matrix: Any, *at: Array) -> Any:
    """By Berkowitz's recurrence, which divides by nothing."""
    rows = [flat(row) for row in matrix] if isinstance(matrix, list) else [[matrix]]
    coefficients = [constant(1)]
    for k, row in enumerate(rows):
        column, steps = [rows[i][k] for i in range(k)], [constant(1), -row[k]]
        for _ in range(k):
            steps.append(-_dot(row, column))
            column = [_dot(above, column) for above in rows[:k]]
        coefficients = [_dot(steps[i::-1], coefficients) for i in range(k + 2)]
    return reduce(lambda value, c: add(value * at[0], c), coefficients) if at else coefficients


def _dot(a: list[Array], b: list[Array]) -> Array:
    return total([x * y for x, y in zip(a, b, strict=False)])


def hurwitz(coefficients: list[Array]) -> Array:
    lead, *rest = coefficients
    shift = [[constant(i == j) for j in range(len(rest))] for i in range(len(rest) - 1)]
    return every([less(z.real, constant(0)) for z in eigenvalues([[-c / lead for c in rest], *shift])])


def _root(coefficients: list[Array], near: Array) -> Array:
    roots = np.roots([c.item().real for c in coefficients])
    return constant(roots[abs(roots - near).argmin()].real)


#: Operators and functions of numbers. `+ 0j` turns an imaginary part of -0 into 0, which is above the branch cut.
OF_NUMBERS: dict[str, Callable[..., Array]] = {
    "+": add,
    "-": lambda a, b: add(a, -b),
    "*": np.multiply,
    "/": np.divide,
    "^": lambda a, b: (a + 0j) ** b,
    "neg": np.negative,
    "<": less,
    ">": lambda a, b: less(b, a),
    "<=": lambda a, b: less(a, b, strictly=False),
    ">=": lambda a, b: less(b, a, strictly=False),
    "sqrt": lambda x: np.sqrt(x + 0j),
    "abs": lambda x: np.where(is_real(x), x * np.sign(x.real), abs(x)),
    "min": lambda *xs: reduce(np.minimum, xs),
    "max": lambda *xs: reduce(np.maximum, xs),
    **dict.fromkeys(("log", "ln"), lambda x: np.where(x.real > 0, np.log(x), np.nan)),
    **{name: getattr(np, name) for name in ("exp", "sin", "cos", "tanh")},
    "re": lambda x: x.real + 0j,
    "im": lambda x: x.imag + 0j,
}

#: Those of truths, lists and matrices.
OF_VALUES: dict[str, Callable[..., Any]] = {
    "not": lambda a: 1 - a,
    "and": np.minimum,
    "or": np.maximum,
    "implies": lambda a, b: np.maximum(1 - a, b),
    "iff": lambda a, b: np.minimum(np.maximum(1 - a, b), np.maximum(a, 1 - b)),
    "trace": lambda matrix: total([row[i] for i, row in enumerate(matrix)]),
    "det": lambda matrix: charpoly(matrix)[-1] * (-1) ** len(matrix),
    "hurwitz": hurwitz,
    "root": _root,
}
