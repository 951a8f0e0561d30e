"""The context of arrays: the theory's primitives on complex floats, at many samples at once. It only ever guesses.

A number is an array, a point or a list is a list of numbers, and a matrix is a list of those. A truth is an array of 1
(true), 0 (false) and 1/2 (no value), so that `and` is the minimum and `or` the maximum, as in Kleene's logic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import permutations
from typing import Any

import numpy as np

from odecheck.meaning.direct.linear import flat
from odecheck.meaning.direct.theory import within

Array = Any
UNKNOWN = np.array([np.nan + 0j])
#: A sum this small beside its terms is zero; two values this near are equal.
_CANCELLED, _NEAR = 1e-8, 1e-7
#: Eigenvalues are matched in every order, up to this many.
_MOST_UNORDERED = 5
#: The complex step (Squire and Trapp, 1998): f(x + ih) has the imaginary part h f'(x), and nothing cancels.
STEP = 1e-30
#: The directions of a Jacobian lie along an axis before this many, which is more than any value has.
_AXES = 8


def number(value: Any) -> Array:
    return np.array([value], complex)


def add(a: Array, b: Array) -> Array:
    return _cancelled(a + b, a)


def subtract(a: Array, b: Array) -> Array:
    return _cancelled(a - b, a)


def _cancelled(total: Array, term: Array) -> Array:
    # Each part by itself, since the imaginary one may be a derivative.
    real, imaginary = total.real, total.imag
    real[abs(real) < _CANCELLED * abs(term.real)] = 0
    if np.count_nonzero(imaginary):
        imaginary[abs(imaginary) < _CANCELLED * abs(term.imag)] = 0
    return total


def truth(holds: Array, *operands: Array) -> Array:
    return np.where(np.isfinite(reduce(np.add, operands)), holds, 0.5)


def every(truths: Iterable[Array]) -> Array:
    return reduce(np.minimum, truths, np.ones(1))


def some(truths: Iterable[Array]) -> Array:
    return reduce(np.maximum, truths, np.zeros(1))


def _is_real(x: Array) -> Array:
    return abs(x.imag) <= _NEAR * abs(x.real)


def equal(left: Any, right: Any) -> Array:
    return every(truth(abs(a - b) <= _NEAR * abs(a), a, b) for a, b in zip(flat(left), flat(right), strict=True))


def _less(a: Array, b: Array, strictly: bool = True) -> Array:
    gap, tie = (b - a).real, _CANCELLED * abs(a)
    return truth((gap > tie if strictly else gap >= -tie) & _is_real(a) & _is_real(b), a, b)


def in_some_order(values: list[Array], wanted: list[Any], fits: Callable[[Array, Any], Array]) -> Array:
    if len(values) > _MOST_UNORDERED:
        return every(some(fits(value, item) for value in values) for item in wanted)
    table = [[fits(value, item) for item in wanted] for value in values]
    return some(every(map(list.__getitem__, table, order)) for order in permutations(range(len(values))))


def _stacked(matrix: list[list[Array]]) -> Array:
    """A matrix's entries along two last axes."""
    entries = np.stack(np.broadcast_arrays(*flat(matrix)), axis=-1)
    return entries.reshape(*entries.shape[:-1], len(matrix), -1)


def eigenvalues(matrix: list[list[Array]], wanted: Array = True) -> list[Array]:
    """Those that are not wanted have no value."""
    entries = _stacked(matrix)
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


def _quotient(F: list[list[Array]], V: list[list[Array]]) -> list[list[Array]]:
    top, bottom = np.broadcast_arrays(_stacked(F), _stacked(V))
    determinant = np.linalg.det(bottom)[..., None, None]
    is_regular = np.isfinite(determinant) & (determinant != 0)
    product = top @ np.linalg.inv(np.where(is_regular, bottom, np.eye(len(V))))
    return [list(row) for row in np.moveaxis(np.where(is_regular, product, np.nan), (-2, -1), (0, 1))]


def _jacobian(f: Callable[[list[Array]], list[Array]], P: list[Array]) -> list[list[Array]]:
    """All directions in one evaluation. A point that is not real has none."""
    P = [np.where(_is_real(x), x.real, np.nan) for x in P]
    steps = [STEP * (abs(x) + (x == 0)) for x in P]
    directions = 1j * np.eye(n := len(P)).reshape(n, n, *(1,) * _AXES)
    values = f([x + h * way for x, h, way in zip(P, steps, directions, strict=True)])

    def slope(value: Array, j: int) -> Array:
        if value.ndim <= _AXES:
            return 0 * value
        entry = value[j % len(value)]
        while entry.ndim > 1 and len(entry) == 1:
            entry = entry[0]
        return (entry.imag + 0j * entry.real) / steps[j]

    return [[slope(value, j) for j in range(n)] for value in values]


def _sorted(values: list[Array], key: Callable[[Array], Array]) -> list[Array]:
    stack = np.array(np.broadcast_arrays(*values))
    return list(np.take_along_axis(stack, key(stack).argsort(axis=0), axis=0))


#: `+ 0j` turns an imaginary part of -0 into 0, which is above the branch cut.
OPERATORS: dict[str, Callable[..., Array]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": lambda a, b: (a + 0j) ** b,
    "neg": np.negative,
}

#: The theory on arrays.
floats = within(
    {
        "number": number,
        "all": every,
        "any": some,
        "sum": lambda terms, *start: reduce(add, terms, *start),
        "sorted": _sorted,
        "sign": lambda x: np.sign(x.real),
        "is_zero": lambda x: truth(x == 0, x),
        "is_real": lambda x: truth(_is_real(x), x),
        "size": abs,
        "show": str,
        "equal": equal,
        "less": _less,
        "at_most": lambda a, b: _less(a, b, strictly=False),
        "eigenvalues": eigenvalues,
        "quotient": _quotient,
        "jacobian": _jacobian,
        "derivative": lambda function: np.imag(function(number(1j * STEP))) / STEP + 0j,
        "sqrt": lambda x: np.sqrt(x + 0j),
        "modulus": lambda x: np.where(_is_real(x), x * np.sign(x.real), abs(x)),
        "smallest": lambda *xs: reduce(np.minimum, xs),
        "largest": lambda *xs: reduce(np.maximum, xs),
        "log": lambda x: np.where(x.real > 0, np.log(x), np.nan),
        "pi": lambda: number(np.pi),
        "re": lambda x: x.real + 0j,
        "im": lambda x: x.imag + 0j,
        **{name: getattr(np, name) for name in ("exp", "sin", "cos", "tanh")},
        **{f"a{name}": getattr(np, f"arc{name}") for name in ("sin", "cos", "tan")},
    }
)


def on_arrays(function: Callable[..., Any]) -> Any:
    """A function of the theory, or one of its primitives, in this context."""
    return getattr(floats, function.__name__)
