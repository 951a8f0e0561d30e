"""Solutions from a paper's starts, beside the true equilibria and the points that it names, as data for a figure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from odecheck.analysis.census import census
from odecheck.files.objects import Problem
from odecheck.language.syntax import Node
from odecheck.meaning.direct.balls import NoValue, mp, number
from odecheck.meaning.direct.interpret import interpret
from odecheck.meaning.direct.scope import Run, Scope
from odecheck.meaning.direct.trajectories import floats
from odecheck.meaning.flow.field import compile_field
from odecheck.meaning.flow.integrate import trajectory

#: Places across and up a phase plane at which the direction of the flow is given.
_ARROWS = (15, 11)
#: Starts for a phase plane where the paper gives none, as shares of the largest equilibrium coordinates.
_SHARES = ((1.4, 1.4), (0.15, 1.4), (1.4, 0.15), (0.15, 0.15))


@np.errstate(all="ignore")
def flow(problem: Problem, values: Mapping[str, str], starts: Sequence[Node], named: Sequence[Node]) -> dict[str, Any]:
    """Of the problem only the model counts. With two states, the equilibria and a field of directions come too."""
    model, exact = problem.model, {name: Fraction(value) for name, value in values.items()}
    parameters = {name: value for name, value in exact.items() if name in model.parameters}
    rounded = {name: float(value) for name, value in parameters.items()}
    points, given = _points(problem, exact, named), _points(problem, exact, starts)
    equilibria = census(model, parameters).equilibria if len(model.states) == 2 else []
    resting = [list(each.point.values()) for each in equilibria]
    sizes = np.abs([[0.0] * len(model.states), *resting, *points]).max(axis=0)
    chosen = given or [tuple(np.where(sizes, sizes, sizes.max() or 1) * share) for share in _SHARES if len(sizes) == 2]
    solutions = [trajectory(model, rounded, start) for start in chosen]
    found: dict[str, Any] = {
        "solutions": [{"times": _listed(each.times), "states": _listed(each.states.T)} for each in solutions],
        "are_given": bool(given),
        "named": [list(point) for point in points],
        "equilibria": [
            {"point": p, "kind": e.kind, "stability": e.stability} for p, e in zip(resting, equilibria, strict=True)
        ],
    }
    if len(model.states) == 2:
        marked = np.array([[0, 0], *resting, *points, *chosen])
        # A solution that runs away must not shrink all else to a dot.
        limit = 4 * np.where(np.abs(marked).max(axis=0), np.abs(marked).max(axis=0), np.inf)
        shown = np.concatenate([marked, *(np.clip(each.states, -limit, limit) for each in solutions)])
        low, high = np.nanmin(shown, axis=0), np.nanmax(shown, axis=0)
        high = np.where(high > low, high + 0.06 * (high - low), low + 1)
        xs, ys = (np.linspace(a, b, 2 * n + 1)[1::2] for a, b, n in zip(low, high, _ARROWS, strict=True))
        field = compile_field(model, rounded)
        arrows = np.array([[x, y, *field.rates(np.array([x, y]))] for x in xs for y in ys])
        found |= {"window": _listed(np.array([low, high]).T), "arrows": _listed(arrows[np.isfinite(arrows).all(1)])}
    return found


def _points(problem: Problem, values: Mapping[str, Fraction], trees: Sequence[Node]) -> list[tuple[float, ...]]:
    """Each once, and without those that have no real value."""
    points: dict[tuple[float, ...], None] = {}
    with mp.workprec(400):
        scope = Scope(Run(problem, (), interpret), problem.model, {}, frozenset(problem.fixed))
        scope = scope.where({name: number(value) for name, value in values.items()})
        for tree in trees:
            with suppress(NoValue):
                value = scope.value(tree)
                points[floats(value if isinstance(value, list) else [value])] = None
    return list(points)


def _listed(rows: Any) -> list[Any]:
    return [_listed(row) for row in rows] if rows.ndim > 1 else [float(f"{x:.7g}") for x in np.nan_to_num(rows)]
