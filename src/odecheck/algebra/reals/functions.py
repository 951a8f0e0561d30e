"""The functions that a tower knows: their derivatives, and values put into them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from odecheck.algebra.formulas.facts import OutsideDomain, changed
from odecheck.algebra.formulas.formula import ANY, EQ, GE, GT, Formula, variables
from odecheck.algebra.polynomials.poly import ONE
from odecheck.algebra.polynomials.ratio import NOUGHT, UNIT, Ratio
from odecheck.algebra.polynomials.scalars import Unknown
from odecheck.algebra.reals.powers import exp, log, root
from odecheck.algebra.reals.tower import Tower
from odecheck.algebra.reals.trigonometry import atan, cos, pi, sin

__all__ = ["Substitution", "atan", "cos", "exp", "log", "partial_derivative", "pi", "root", "sin"]
_WHOLE: dict[str, Callable[[Tower, Ratio], Ratio]] = {own.__name__: own for own in (exp, log, sin, cos, atan)}


def _slope(tower: Tower, variable: int, u: Ratio) -> Ratio:
    """The derivative of a function of u by u."""
    match tower.quantities[variable].function:
        case "exp":
            return Ratio.variable(variable)
        case "log":
            return u.inverse()
        case "sin":
            return cos(tower, u)
        case "cos":
            return -sin(tower, u)
        case "atan":
            return (UNIT + u * u).inverse()  # type: ignore[no-any-return]
    raise Unknown("a root may have no derivative")


def partial_derivative(tower: Tower, value: Ratio, variable: int) -> Ratio:
    """The derivative by a free variable, through those functions that are smooth wherever they are defined."""
    total = NOUGHT
    for inner in sorted(value.variables):
        if variable not in tower.support([inner]):
            continue
        u = tower.quantities[inner].argument
        slope = _slope(tower, inner, u) * partial_derivative(tower, u, variable) if u else UNIT
        top = value.top.derivative(inner) * value.bottom - value.top * value.bottom.derivative(inner)
        total += Ratio(top, value.bottom**2) * slope
    return total


class Substitution:
    """Values for free variables, put also inside the functions that are applied to them."""

    def __init__(self, tower: Tower, values: Mapping[int, Ratio]) -> None:
        self.tower, self.values = tower, dict(values)
        self._free = set(values)

    def affects(self, variable: int) -> bool:
        return variable in self._free or not self._free.isdisjoint(self.tower.support([variable]))

    def _of(self, variable: int) -> Ratio:
        if variable not in self.values:
            quantity = self.tower.quantities[variable]
            assert quantity.argument
            assert quantity.function
            argument = self(quantity.argument)
            domain = {"root": GE, "log": GT}.get(quantity.function, ANY)
            if not self.tower.signs(argument) & domain:
                raise OutsideDomain
            function = _WHOLE.get(quantity.function) or partial(root, degree=quantity.degree)
            self.values[variable] = function(self.tower, argument)
        return self.values[variable]

    def __call__(self, value: Ratio) -> Ratio:
        values = {variable: self._of(variable) for variable in sorted(value.variables) if self.affects(variable)}
        if not values:
            return value
        if value.bottom is ONE:
            return self.tower.tidy(value.substitute(values))  # type: ignore[no-any-return]
        top, bottom = (self.tower.tidy(Ratio(part).substitute(values)) for part in (value.top, value.bottom))
        if self.tower.is_constant(bottom.variables) and self.tower.signs(bottom) == EQ:
            raise OutsideDomain
        return self.tower.tidy(top / bottom)  # type: ignore[no-any-return]

    def formula(self, formula: Formula) -> Formula:
        affected = filter(self.affects, variables(formula))
        return changed(formula, affected, self, self.tower.product, self.tower.facts)
