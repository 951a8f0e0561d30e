"""Every feasible equilibrium of a model at fixed parameters, with its eigenvalues and its kind."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction

from odecheck.algebra.formula import EQ, FALSE, GT, LT, TRUE
from odecheck.algebra.ratio import Ratio
from odecheck.algebra.scalars import Unknown, parts
from odecheck.algebra.systems import Branch
from odecheck.analysis.levels import within_totals
from odecheck.deciders.point import Oracle
from odecheck.files.objects import Model
from odecheck.limits import MAX_DEPTH
from odecheck.meaning.formal.conservation import Local
from odecheck.meaning.formal.equilibria import copied, solved
from odecheck.meaning.formal.question import scope_of
from odecheck.meaning.formal.scope import Scope
from odecheck.meaning.formal.spectra import Eigenvalues
from odecheck.results import Census, Equilibrium

#: The seconds that the solver may spend on whether a family of equilibria has a feasible member.
_SOLVER_SECONDS = 3.0
_INCOMPLETE = "It is not proved that there are no other equilibria."


def census(model: Model, values: Mapping[str, Fraction], provisional: Callable[[Census], None] | None = None) -> Census:
    """`provisional` is told what would stand if the work were cut short from outside, as it may have to be."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 40 * MAX_DEPTH))
    oracle = Oracle(0, rounds=2)
    scope, notes = within_totals(scope_of(model, model.parameters, values, oracle))
    branches = solved(scope, interior=False)
    points = [branch for branch in branches if not branch.unknowns and branch.guard is TRUE]
    found: list[Equilibrium] = []
    for branch in points:
        found = sorted([*found, _described(scope, branch.point, notes)], key=lambda e: list(e.point.values()))
        if provisional:
            provisional(Census(found, False, [*notes, _INCOMPLETE]))
    oracle.deadline = time.monotonic() + _SOLVER_SECONDS
    gaps = dict.fromkeys(filter(None, (_gap(scope, branch) for branch in branches if branch not in points)))
    return Census(found, not gaps, [*notes, *gaps])


def _gap(scope: Scope, branch: Branch) -> str | None:
    """What a branch that is not one feasible point leaves out of the list, if anything."""
    if scope.space.existential(lambda: copied(scope, branch)[2]) is FALSE:
        return None
    return _INCOMPLETE


def _float(scope: Scope, value: Ratio) -> float:
    return float(scope.tower.accurate(value, 60))


def _described(scope: Scope, point: Sequence[Ratio], notes: list[str]) -> Equilibrium:
    """The equilibrium at a point. Where it has no eigenvalues, the reason joins the notes."""
    shown = {name: _float(scope, x) for name, x in zip(scope.model.states, point, strict=True)}

    def spectrum() -> list[tuple[complex, int, int]]:
        roots = map(parts, Eigenvalues(Local(scope, list(point)).jacobian).listed(scope))
        signs = scope.tower.product
        return [(complex(_float(scope, re), _float(scope, im)), signs(re)[0], signs(im)[0]) for re, im in roots]

    (case, *others) = scope.space.paths.explore(spectrum)
    if others or isinstance(case.outcome, Exception):
        where = f"({', '.join(f'{x:.6g}' for x in shown.values())})"
        reason = f": {case.outcome}" if isinstance(case.outcome, Unknown) else ""
        notes.append(f"The equilibrium {where} has no eigenvalues to judge it by{reason}.")
        return Equilibrium(shown, [], "nonhyperbolic", "no linearisation")
    roots = [z for z, _, _ in case.outcome] + [0j] * (len(point) - len(case.outcome))
    stability, kind = classified([(re, im != EQ) for _, re, im in case.outcome])
    return Equilibrium(shown, sorted(roots, key=lambda z: (z.real, -z.imag)), stability, kind)


def classified(roots: Sequence[tuple[int, bool]]) -> tuple[str, str]:
    """The stability and the kind, from the sign of each eigenvalue's real part and whether it is not real."""
    signs = {sign for sign, _ in roots}
    stability = "unstable" if GT in signs else "nonhyperbolic" if EQ in signs else "stable"
    if EQ in signs:
        axis = "a zero eigenvalue" if (EQ, False) in roots else "an imaginary pair"
        is_centre = set(roots) == {(EQ, True)}
        return stability, "linear center" if is_centre else f"{stability}, with {axis}"
    if signs == {LT, GT}:
        return stability, "saddle"
    return stability, f"{stability} {'spiral' if any(turns for _, turns in roots) else 'node'}"
