"""Polynomials, ratios, jets, matrices and spectra, against arithmetic on fractions and against NumPy."""

from fractions import Fraction
from math import prod
from random import Random

import numpy as np
import pytest

from odecheck.algebra.formulas.formula import FALSE, TRUE, UNKNOWN
from odecheck.algebra.formulas.spectrum import KINDS, Spectrum
from odecheck.algebra.polynomials import ratio
from odecheck.algebra.polynomials.combinations import only_solution, with_linear_sums
from odecheck.algebra.polynomials.matrices import blocks, charpoly, cramer, determinant, nullspace
from odecheck.algebra.polynomials.poly import ONE, ZERO, Poly
from odecheck.algebra.polynomials.ratio import NOUGHT, TWO, UNIT, Ratio
from odecheck.algebra.polynomials.scalars import Complex, derivatives, dot
from odecheck.algebra.reals.tower import Tower

x, y = Ratio.variable(1), Ratio.variable(2)


def random_poly(random, variables=(1, 2, 11)):
    terms = (Poly.monomial(tuple((v, random.randint(0, 2)) for v in variables)) for _ in range(4))
    return sum((term.scaled(random.randint(1, 9) * random.choice([-1, 1])) for term in terms), ONE.scaled(100))


def ratios(rows):
    return [[Ratio.of(int(entry)) for entry in row] for row in rows]


@pytest.mark.parametrize("seed", range(5))
def test_ratios_compute_as_their_values_do(seed):
    random = Random(seed)
    point = {v: Fraction(random.randint(1, 50), 17) for v in (1, 2, 11)}
    a, b = (Ratio(random_poly(random), random_poly(random, (1, 2))) for _ in range(2))

    def value(ratio):
        return ratio.top.at(point).lead / ratio.bottom.at(point).lead

    assert value(a * b - a / b + b**-2) == value(a) * value(b) - value(a) / value(b) + value(b) ** -2
    assert a.substitute({v: Ratio.of(q) for v, q in point.items()}).rational == value(a)
    assert (a + b) - b == a


def test_factors_multiply_back_and_a_remainder_vanishes_with_its_operands():
    poly = ((x - y) ** 2 * (x * x + TWO) * Ratio.of(-6)).top
    product, factors = Poly.constant(poly.factors()[0]), poly.factors()[1]
    for factor, power in factors:
        product = product * factor**power
    assert (product, len(factors)) == (poly, 2)
    rest = (x**3 - y).top.remainder((y * x - Ratio.of(16)).top, 1)
    assert (rest.degrees, rest.at({2: 8})) == ({2: 4}, ZERO)


def test_jets_give_a_jacobian_and_complex_numbers_divide():
    assert derivatives(lambda p: [p[0] ** 2 / p[1]], [x, y]) == [[TWO * x / y, -x * x / (y * y)]]
    assert Complex(UNIT, UNIT) / Complex(UNIT, -UNIT) == Complex(NOUGHT, UNIT)


@pytest.mark.parametrize("size", range(1, 7))
def test_linear_algebra_agrees_with_numpy(size):
    rows = np.random.default_rng(size).integers(-4, 5, (size, size))
    matrix, right = ratios(rows), ratios([range(size)])[0]
    assert [c.rational for c in charpoly(matrix)] == [round(c) for c in np.poly(rows).real]
    assert [dot(row, cramer(matrix, right)) for row in matrix] == [b * determinant(matrix) for b in right]


def test_blocks_and_kernels():
    assert sorted(map(len, blocks(ratios([[1, 2, 0], [3, 4, 0], [5, 6, 7]])))) == [1, 2]
    rows = [[x, y, UNIT], [TWO * x, TWO * y, TWO]]
    kernel = list(nullspace(rows, 3).values())
    assert [dot(rows[0], vector) for vector in kernel] == [NOUGHT, NOUGHT]


@pytest.mark.parametrize("kind", KINDS)
def test_sign_conditions_place_the_eigenvalues_where_numpy_does(kind):
    random, decided = np.random.default_rng(0), 0
    for size in [2, 3, 4] * 15:
        rows = random.integers(-30, 31, (size, size)) - 15 * np.eye(size, dtype=int)
        truth = Spectrum(kind).formula(tuple(ratios([rows.flat])[0]), Tower().sign, False)
        holds = Spectrum(kind).screen(rows.reshape(1, -1).astype(float))[0][0]
        assert truth in ((TRUE if holds else FALSE), UNKNOWN)
        decided += truth is not UNKNOWN
    assert decided >= 30


def test_transfers_cancel_in_a_total():
    transfer = x * y / (x + y)
    assert set(with_linear_sums([transfer - y, UNIT - transfer - x], [x, y])) == {transfer - y, UNIT - x - y}
    assert with_linear_sums([transfer, -transfer], [x, y]) == [transfer]
    assert set(with_linear_sums([x * x, x * y], [x, y])) == {x * x, x * y}


def test_only_a_regular_linear_system_is_solved_at_once():
    assert only_solution([(x + y - TWO).top, (x - y).top], [1, 2]) == {1: UNIT, 2: UNIT}
    assert only_solution([(x + y - TWO).top, (x + y).top], [1, 2]) is None
    assert only_solution([(x * y - TWO).top, (x - y).top], [1, 2]) is None


@pytest.mark.parametrize("seed", range(10))
def test_the_short_cuts_on_polynomials_agree_with_their_terms(seed):
    random = Random(seed)
    poly, point = random_poly(random), {v: Fraction(random.randint(-9, 9), 7) for v in (1, 2, 11)}
    assert poly.at(point).lead == sum(c * prod(point[v] ** e for v, e in powers) for powers, c in poly.terms())
    assert poly.at(point) == poly.at({1: point[1]}).at(point)
    for each in (poly, -poly, poly * poly, ZERO):
        signs = {1 if coefficient > 0 else -1 for _, coefficient in each.terms()}
        assert each.common_sign == sum(signs)
        assert each.degrees == Poly(each.raw).degrees
        for chosen in ({1}, {2, 11}, {5}):
            parts = each.collected(chosen)
            assert sum((Poly.monomial(powers) * part for powers, part in parts.items()), ZERO) == each
            assert all(part and chosen.isdisjoint(part.degrees) for part in parts.values())


def test_remembered_arithmetic_tells_its_operations_apart_and_stays_within_its_room(monkeypatch):
    monkeypatch.setattr(ratio, "_MOST_TERMS_KEPT", 200)
    for k in 2 * list(range(2, 60)):
        a = x + Ratio.of(k)
        results = a + y, a * y, a**2, a**-1, -a, a.substitute({1: y}), a.substitute({1: y * y})
        values = [each.substitute({1: TWO, 2: Ratio.of(3)}).rational for each in results]
        assert values == [k + 5, 3 * k + 6, (k + 2) ** 2, Fraction(1, k + 2), -k - 2, k + 3, k + 9]
        assert len(ratio._kept) < 30
