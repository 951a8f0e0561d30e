"""The real solutions of a system of equations, split into disjoint branches.

The method is elimination with case splitting, after Wu and Ritt: factor, solve for what occurs linearly, take
pseudo-remainders, and split wherever a leading coefficient may vanish. So no solution is lost, and conditions on the
solutions (positivity, above all) prune cases early. What cannot be solved stays in its branch as equations.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from odecheck.algebra import functions
from odecheck.algebra.facts import Facts, OutsideDomain
from odecheck.algebra.formula import EQ, FALSE, GT, NE, Formula, both, every, variables
from odecheck.algebra.functions import Substitution
from odecheck.algebra.poly import Poly
from odecheck.algebra.ratio import NOUGHT, UNIT, Ratio
from odecheck.algebra.roots import real_roots
from odecheck.algebra.scalars import Unknown
from odecheck.algebra.tower import Tower

#: With free parameters, elimination stops at polynomials of this many terms, and after this many steps.
MOST_TERMS = 400
MOST_STEPS = 400


@dataclass(frozen=True)
class Branch:
    """The points `point`, for the values of `unknowns` that make `equations` zero and meet `guard`."""

    point: tuple[Ratio, ...]
    unknowns: tuple[int, ...]
    equations: tuple[Poly, ...]
    guard: Formula

    def condition(self, tower: Tower) -> Formula:
        return both(self.guard, every(tower.sign(Ratio(poly), EQ) for poly in self.equations))

    def with_values(self, tower: Tower, values: dict[int, Ratio]) -> Branch | None:
        """This branch with values for some unknowns, or None where they cannot meet its guard."""
        put = Substitution(tower, values)
        signs = every(tower.sign(value, tower.facts.variables[unknown]) for unknown, value in values.items())
        try:
            guard = signs if signs is FALSE else tower.facts.simplified(both(signs, put.formula(self.guard)))
            if guard is FALSE:
                return None
            equations = tuple(put(Ratio(poly)).top for poly in self.equations)
            point = tuple(map(put, self.point))
        except OutsideDomain:
            return None
        return Branch(point, tuple(u for u in self.unknowns if u not in values), equations, guard)


def solve(tower: Tower, system: Branch) -> list[Branch]:
    """Disjoint branches that hold the same points. One without unknowns is a single point."""
    return list(_Elimination(tower, system).branches(_without_roots(tower, system), ()))


def _without_roots(tower: Tower, system: Branch) -> Branch:
    """The system with each root of an unknown made an unknown itself, which leaves the equations polynomial."""
    used = tower.support(variables(system.guard) | {v for poly in system.equations for v in poly.degrees})
    for variable in sorted(used, reverse=True):
        quantity = tower.quantities[variable]
        if quantity.function == "root" and quantity.relation and tower.support([variable]) & set(system.unknowns):
            fresh = tower.free("root", tower.facts.variables[variable])
            put = Substitution(tower, {variable: Ratio.variable(fresh)})
            relation = Ratio(quantity.relation).substitute(put.values).top
            equations = (*(put(Ratio(poly)).top for poly in system.equations), relation)
            system = Branch(system.point, (*system.unknowns, fresh), equations, put.formula(system.guard))
    return system


class _Elimination:
    def __init__(self, tower: Tower, system: Branch) -> None:
        self.tower, self.steps = tower, 0
        used = tower.support({v for poly in system.equations for v in poly.degrees}) - set(system.unknowns)
        self.parametric = any(map(tower.is_free, used))

    def branches(self, branch: Branch | None, order: tuple[int, ...]) -> Iterator[Branch]:
        """`order` lists the unknowns that pseudo-division is removing from all equations but one each."""
        if branch is None or (guard := self.tower.facts.simplified(branch.guard)) is FALSE:
            return
        branch, self.steps = replace(branch, guard=guard), self.steps + 1
        try:
            cases = self._factored(branch)
            if isinstance(cases, Branch):
                branch = cases
                spent = self.parametric and (self.steps > MOST_STEPS or sum(map(len, branch.equations)) > MOST_TERMS)
                cases = self._linear(branch, spent) or self._inverted(branch) or self._univariate(branch)
                if cases is None and not spent:
                    cases, order = self._divided(branch, order)
        except Unknown:
            cases = None
        if cases is None:
            yield branch
        for case in cases or ():
            yield from self.branches(case, order if case and case.unknowns == branch.unknowns else ())

    def _unknowns_in(self, poly: Poly, branch: Branch) -> set[int]:
        return self.tower.support(poly.degrees) & set(branch.unknowns)

    def _degree(self, poly: Poly, unknown: int) -> int:
        """The degree in an unknown; 0 also where it stands inside a function."""
        inside = self.tower.support(poly.degrees.keys() - {unknown})
        return 0 if unknown in inside else poly.degrees.get(unknown, 0)

    def _factored(self, branch: Branch) -> Branch | list[Branch | None] | None:
        """The branch with irreducible equations in its unknowns, or the cases into which it falls."""
        facts, kept = self.tower.facts.given(branch.guard), {}
        for k, poly in enumerate(branch.equations):
            sign, factors = self.tower.product(Ratio(poly))
            live = [factor for factor, _ in factors if facts.of_factor(factor) & EQ]
            if sign == EQ or any(facts.of_factor(factor) == EQ for factor in live):
                continue
            if len(live) == 1 and self._unknowns_in(live[0], branch):
                kept[live[0]] = None
                continue
            cases: list[Branch | None] = []
            guard, others = branch.guard, (*kept, *branch.equations[k + 1 :])
            for factor in live:
                if self._unknowns_in(factor, branch):
                    cases.append(replace(branch, equations=(*others, factor), guard=guard))
                else:
                    zero = self.tower.sign(Ratio(factor), EQ)
                    cases.append(replace(branch, equations=others, guard=both(guard, zero)))
                guard = both(guard, self.tower.sign(Ratio(factor), NE))
            return cases
        return replace(branch, equations=tuple(kept))

    def _nonzero(self, facts: Facts, poly: Poly) -> bool:
        return facts.simplified(self.tower.sign(Ratio(poly), EQ)) is FALSE

    def _degenerate(self, branch: Branch, poly: Poly, unknown: int) -> tuple[Branch, list[Branch | None]]:
        """The branch where an equation's leading coefficient is not zero, and the case, if any, where it is."""
        lead = poly.coefficients(unknown)[-1]
        if self._nonzero(self.tower.facts.given(branch.guard), lead):
            return branch, []
        tail = poly - lead * Poly.variable(unknown) ** poly.degrees[unknown]
        vanishing = replace(branch, equations=(*(other for other in branch.equations if other != poly), lead, tail))
        return replace(branch, guard=both(branch.guard, self.tower.sign(Ratio(lead), NE))), [vanishing]

    def _linear(self, branch: Branch, spent: bool) -> list[Branch | None] | None:
        facts, choices = self.tower.facts.given(branch.guard), []
        for poly in branch.equations:
            for unknown in branch.unknowns:
                if self._degree(poly, unknown) == 1:
                    lead = poly.coefficients(unknown)[1]
                    inside = any(unknown in self.tower.support(p.degrees.keys() - {unknown}) for p in branch.equations)
                    growth = max(other.degrees.get(unknown, 0) for other in branch.equations)
                    total = max(sum(e for v, e in monomial if v in branch.unknowns) for monomial, _ in poly.terms())
                    alone = len(self._unknowns_in(poly, branch)) == 1
                    cost = (not alone, inside, not self._nonzero(facts, lead), growth * total, len(poly))
                    choices.append((cost, poly, unknown))
        if not choices or spent:
            return None
        _, poly, unknown = min(choices, key=lambda choice: choice[0])
        regular, cases = self._degenerate(branch, poly, unknown)
        if self.tower.facts.simplified(regular.guard) is FALSE:
            return cases or [None]
        rest, lead = poly.coefficients(unknown)
        regular = replace(regular, equations=tuple(other for other in branch.equations if other != poly))
        return [regular.with_values(self.tower, {unknown: self.tower.tidy(Ratio(-rest, lead))}), *cases]

    def _inverted(self, branch: Branch) -> list[Branch | None] | None:
        """exp(u) = c becomes u = log c, and log u = c becomes u = exp c."""
        for poly in branch.equations:
            moving = [v for v in poly.degrees if self.tower.support([v]) & set(branch.unknowns)]
            quantity = self.tower.quantities[moving[0]]
            if len(moving) > 1 or poly.degrees[moving[0]] > 1 or quantity.function not in ("exp", "log"):
                continue
            rest, lead = poly.coefficients(moving[0])
            if not self._nonzero(self.tower.facts.given(branch.guard), lead):
                continue
            value, guard = Ratio(-rest, lead), branch.guard
            if quantity.function == "exp" and (guard := both(guard, self.tower.sign(value, GT))) is FALSE:
                return [None]
            inverse = (functions.log if quantity.function == "exp" else functions.exp)(self.tower, value)
            others = (other for other in branch.equations if other != poly)
            return [replace(branch, equations=(*others, ((quantity.argument or NOUGHT) - inverse).top), guard=guard)]
        return None

    def _univariate(self, branch: Branch) -> list[Branch | None] | None:
        for poly in sorted(branch.equations, key=len):
            unknown, *others = self._unknowns_in(poly, branch)
            if others or not self._degree(poly, unknown):
                continue
            regular, cases = self._degenerate(branch, poly, unknown)
            if not self.tower.is_constant(poly.degrees.keys() - {unknown}):
                if cases:
                    return [regular, *cases]
                continue
            if cases:
                if regular.guard is FALSE:
                    return cases
                continue
            lower = poly.coefficients(unknown)
            monic = [UNIT, *(self.tower.tidy(Ratio(c, lower[-1])) for c in reversed(lower[:-1]))]
            rest = replace(branch, equations=tuple(other for other in branch.equations if other != poly))
            return [rest.with_values(self.tower, {unknown: value}) for value in real_roots(self.tower, monic)]
        return None

    def _divided(self, branch: Branch, order: tuple[int, ...]) -> tuple[list[Branch | None] | None, tuple[int, ...]]:
        active = [poly for poly in branch.equations if all(self._plain(v, branch) for v in poly.degrees)]
        for place in range(len(branch.unknowns)):
            if place == len(order):
                left = [u for u in branch.unknowns if u not in order and any(u in poly.degrees for poly in active)]
                if not left:
                    break
                order += (min(left, key=lambda u: sum(poly.degrees.get(u, 0) for poly in active)),)
            unknown = order[place]
            having = sorted((p for p in active if unknown in p.degrees), key=lambda p: (p.degrees[unknown], len(p)))
            if len(having) > 1:
                regular, cases = self._degenerate(branch, having[0], unknown)
                divided = (p.remainder(having[0], unknown) if p in having[1:] else p for p in branch.equations)
                return [replace(regular, equations=tuple(divided)), *cases], order
            active = [poly for poly in active if poly not in having]
        return None, order

    def _plain(self, variable: int, branch: Branch) -> bool:
        return variable in branch.unknowns or not self.tower.support([variable]) & set(branch.unknowns)
