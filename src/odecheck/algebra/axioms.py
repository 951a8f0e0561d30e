"""What a solver, which sees only polynomials, may assume of the defined quantities of a tower."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import ctx

from odecheck.algebra.formula import EQ, GE, GT, LE, LT, NE, TRUE, Formula, both, either, variables
from odecheck.algebra.ratio import UNIT, Ratio
from odecheck.algebra.tower import Tower


def dyadic(exact_ball: Any) -> Fraction:
    mantissa, exponent = exact_ball.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def with_axioms(tower: Tower, formula: Formula) -> Formula:
    return both(formula, *(_axiom(tower, variable) for variable in sorted(tower.support(variables(formula)))))


def _axiom(tower: Tower, variable: int) -> Formula:
    quantity, sign, own = tower.quantities[variable], tower.facts.sign, Ratio.variable(variable)
    relation = sign(Ratio(quantity.relation), EQ) if quantity.relation else TRUE
    if quantity.enclose:
        ball = tower.ball(own, 128)
        if not ball.is_finite():
            return relation
        with ctx.workprec(48):
            low, high = (Ratio.of(dyadic(end)) for end in (ball.lower(), ball.upper()))
        return both(relation, sign(own - low, GE), sign(own - high, LE))
    u = quantity.argument
    if u is None:
        return TRUE
    if quantity.function == "root":
        return either(sign(u, LT), relation)
    undefined = sign(Ratio(u.bottom), EQ)
    if quantity.function == "exp":
        # Both e^u and e^-u lie above their tangents at 0.
        apart = both(sign(u, NE), sign(own - UNIT - u, GT), sign(UNIT - own + u * own, GT))
        return either(undefined, both(sign(u, EQ), sign(own - UNIT, EQ)), apart)
    if quantity.function == "log":
        # Both log u and log(1/u) lie below their tangents at 1.
        apart = both(sign(u - UNIT, NE), sign(u - UNIT - own, GT), sign(u * own - u + UNIT, GT))
        return either(undefined, sign(u, LE), both(sign(u - UNIT, EQ), sign(own, EQ)), apart)
    return both(relation, sign(UNIT - own * own, GE))
