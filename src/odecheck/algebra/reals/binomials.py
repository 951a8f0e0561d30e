"""A product of powers compared with another, as in (a·b/c)^(1/4) < 1 or log(a·b/c) < 0, without the functions.

The normal forms take such a product apart. Its sign is that of a sum Σ e·log(base), and where the exponents e are in
rational proportion, that of a whole power of the product, less 1.
"""

from __future__ import annotations

from collections import defaultdict
from math import lcm

from odecheck.algebra.formulas.formula import GT, LT
from odecheck.algebra.polynomials.poly import Poly
from odecheck.algebra.polynomials.ratio import NOUGHT, UNIT, Ratio
from odecheck.algebra.reals.quantities import Quantities

#: The most terms of a polynomial that is looked at, and the highest power that is taken.
_MOST_TERMS, _MOST_POWER = 300, 12
#: The exponent of each base.
Powers = dict[Ratio, Ratio]


def of_same_sign(tower: Quantities, poly: Poly) -> Ratio | None:
    """A value without those functions that has the polynomial's sign, if it is such a comparison."""
    applied = [v for v in poly.degrees if tower.quantities[v].argument and not tower.is_constant([v])]
    # The solver's axioms do as well for one function of one variable.
    if len(applied) < 2 and all((tower.quantities[v].argument or UNIT).as_variable for v in applied):
        return None
    if len(poly) > _MOST_TERMS:
        return None
    if powers := _of_logarithms(tower, poly) or _of_binomial(tower, poly):
        return _less_one(powers)
    turned = _less_one(_of_binomial(tower, -poly) or {})
    return None if turned is None else -turned


def _less_one(powers: Powers) -> Ratio | None:
    if not (powers := {base: exponent for base, exponent in powers.items() if exponent and base != UNIT}):
        return None
    unit = next(iter(powers.values()))
    shares = {base: share for base, exponent in powers.items() if (share := (exponent / unit).rational)}
    # An exponent with a negative sign would divide by a base, which may be zero.
    scale = lcm(*(share.denominator for share in shares.values())) * (-1 if (unit.rational or 1) < 0 else 1)
    if len(shares) < len(powers) or any(abs(share * scale) > _MOST_POWER for share in shares.values()):
        return None
    product = UNIT
    for base, share in shares.items():
        product *= base ** int(share * scale)
    return (product - UNIT) * unit * Ratio.of(scale)  # type: ignore[no-any-return]


def _of_logarithms(tower: Quantities, poly: Poly) -> Powers | None:
    if len(poly) < 2 or any(tower.quantities[v].function != "log" for v in poly.degrees):
        return None
    terms = [(Poly.monomial(monomial).as_variable, weight) for monomial, weight in poly.terms()]
    powers = {tower.quantities[v].argument or UNIT: Ratio.of(weight) for v, weight in terms if v}
    return powers if len(powers) == len(terms) else None


def _as_power(tower: Quantities, variable: int) -> tuple[Ratio, Ratio] | None:
    """The base and the exponent."""
    quantity = tower.quantities[variable]
    if quantity.function == "root" and quantity.argument:
        return quantity.argument, Ratio.of(quantity.degree).inverse()
    for inner in sorted(quantity.argument.variables) if quantity.function == "exp" and quantity.argument else ():
        logarithm, exponent = tower.quantities[inner], (quantity.argument or UNIT) / Ratio.variable(inner)
        if logarithm.function == "log" and logarithm.argument and inner not in exponent.variables:
            return logarithm.argument, exponent
    return None


def _of_binomial(tower: Quantities, poly: Poly) -> Powers | None:
    """For a·m − b·n, with a, b and n positive and m and n products of powers: the powers in a·m/(b·n)."""
    factors = {variable: power for variable in poly.degrees if (power := _as_power(tower, variable))}
    if not factors or len(terms := poly.collected(factors)) != 2:
        return None
    sides = {tower.facts.of(Ratio(weight)): (monomial, weight) for monomial, weight in terms.items()}
    if sides.keys() != {GT, LT} or any(tower.facts.variables[variable] != GT for variable, _ in sides[LT][0]):
        return None
    powers: Powers = defaultdict(lambda: NOUGHT, {Ratio(sides[GT][1], -sides[LT][1]): UNIT})
    for side, direction in ((GT, 1), (LT, -1)):
        for variable, degree in sides[side][0]:
            base, exponent = factors[variable]
            powers[base] += exponent * Ratio.of(direction * degree)
    # With an exponent that is not rational, a base that may be zero could come to stand in the denominator.
    is_safe = all(e.rational is not None for e in powers.values()) or all(
        tower.facts.variables[v] == GT for v in factors
    )
    return powers if is_safe else None
