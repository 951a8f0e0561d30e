"""Simpler equations with the same zeros, by adding multiples of one to another."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from flint import fmpq_mat

from odecheck.algebra.poly import Monomial, Poly, to_fmpq, to_fraction
from odecheck.algebra.ratio import UNIT, Ratio, cleared
from odecheck.algebra.scalars import dot

#: Denominators with more terms than this, multiplied, are not brought to a common one.
_MOST_TERMS = 20_000


def with_linear_sums(values: Sequence[Ratio], unknowns: Sequence[Ratio]) -> list[Ratio]:
    """Where a rational combination of values is linear in the unknowns, it takes the place of the longest of them.

    In a model of compartments, transfers cancel in the total. If they leave nothing, the combination is dropped.
    """
    if prod(map(len, {value.bottom for value in values})) > _MOST_TERMS:
        return list(values)
    linear, ordered = [UNIT, *unknowns], sorted(values, key=lambda value: len(value.top))
    rows: dict[Monomial, dict[int, object]] = {}
    polys: list[Poly] = cleared([*linear, *ordered])
    for place, poly in enumerate(polys):
        for monomial, coefficient in poly.terms():
            rows.setdefault(monomial, {})[place] = to_fmpq(coefficient)
    reduced, rank = fmpq_mat([[row.get(k, 0) for k in range(len(polys))] for row in rows.values()]).rref()
    pivots = {next(k for k in range(len(polys)) if reduced[i, k]) for i in range(rank)}
    # A column that is no pivot is the sum of the pivots' columns, weighted by its entries. The first are the linear ones.
    sums = [
        value if k in pivots else dot([Ratio.of(to_fraction(reduced[i, k])) for i in range(len(linear))], linear)
        for k, value in enumerate(ordered, len(linear))
    ]
    return [value for value in sums if value]
