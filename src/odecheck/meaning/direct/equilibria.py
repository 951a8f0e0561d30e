"""The sets `equilibria` and `interior`: seeds and the guesses of a search, each polished and verified."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import partial
from typing import Any

from odecheck.meaning.direct.balls import Ties, Unknown, lenient, mp, number
from odecheck.meaning.direct.duals import plain
from odecheck.meaning.direct.dynamics import jacobian
from odecheck.meaning.direct.functions import is_zero, size
from odecheck.meaning.direct.linear import Vec, dot, moved, null_space, solve, transpose
from odecheck.meaning.direct.newton import polish
from odecheck.meaning.direct.printed import equal
from odecheck.meaning.direct.scope import Scope, attempt

#: How many points of a face are enough, once it is known to hold a curve of equilibria.
_CURVE_POINTS = 4

_found: dict[Any, tuple[list[Member], float, object]] = {}


@dataclass(frozen=True)
class Member:
    """A feasible equilibrium and, if it lies on a curve of them, some that are very near."""

    point: Vec
    neighbours: list[Vec]


def residual(scope: Scope, point: Vec) -> Vec:
    """What vanishes at an equilibrium that meets the equalities in `assume`."""
    return scope.rates(point) + scope.gaps(scope.remember("constraints", scope.constraints), point)


def members(scope: Scope, interior: bool) -> list[Member]:
    """The feasible equilibria that can be found, in rising order."""
    values = {name: plain(scope.lookup(name)) for name in scope.model.parameters}
    seeds = tuple(map(tuple, state_seeds(scope)))
    key = (id(scope.model), mp.prec, seeds, *((value.mid, value.error) for value in values.values()))
    if key not in _found:
        if len(_found) > 256:
            _found.clear()
        with lenient():
            Ties.widest = -mp.prec
            _found[key] = (_find(scope.where(values)), Ties.widest, scope.model)
    found, widest, _ = _found[key]
    Ties.widest = max(Ties.widest, widest)
    scope.run.members += found
    if not interior:
        return found
    return [Member(m.point, list(filter(is_interior, m.neighbours))) for m in found if is_interior(m.point)]


def is_interior(point: Vec) -> bool:
    return not any(map(is_zero, point))


def state_seeds(scope: Scope) -> list[list[str]]:
    states = scope.model.states
    return [[seed[name] for name in states] for seed in scope.run.seeds if all(name in seed for name in states)]


def _find(scope: Scope) -> list[Member]:
    from odecheck.meaning.direct.search import guesses  # NumPy is slow to load, and most claims need no search.

    seeds = [[number(text).mid for text in seed] for seed in state_seeds(scope)]
    floats = {name: float(scope.names[name].mid.real) for name in scope.model.parameters}
    own = [list(map(mp.mpf, guess)) for guess in guesses(scope.model, floats, scope.constraints())]
    found: list[Member] = []
    on_curves: Counter[tuple[bool, ...]] = Counter()
    for index, guess in enumerate(seeds + own):
        face = tuple(map(bool, guess))
        if index >= len(seeds) and (on_curves[face] >= _CURVE_POINTS or any(_is_near(guess, m.point) for m in found)):
            continue
        point = _feasible_zero(scope, guess)
        if point is None:
            continue
        with lenient():
            known = any(equal(point, member.point) for member in found)
        if not known:
            found.append(Member(point, _neighbours(scope, point)))
            on_curves[face] += bool(found[-1].neighbours)
            # A coordinate that is taken to be zero must be so to all the digits that ties need.
            is_interior(point)
    return sorted(found, key=lambda member: [float(x.mid) for x in member.point])


def _is_near(guess: list[Any], point: Vec) -> bool:
    return all(abs(a - b.mid) <= abs(a) * 1e-10 for a, b in zip(guess, point, strict=True))


def _feasible_zero(scope: Scope, guess: list[Any], **options: Any) -> Vec | None:
    point = polish(partial(residual, scope), guess, **options)
    if point is None:
        return None
    # A zero coordinate is made exact, so that a point at which the equations are 0/0 is seen to be one.
    cleaned = [number(0) if is_zero(x) else x for x in point]
    defined = attempt(lambda: all(map(is_zero, scope.rates(cleaned))) and scope.feasible(cleaned))
    return cleaned if defined else None


def _neighbours(scope: Scope, point: Vec) -> list[Vec]:
    """Step off along each direction in which the Jacobian is singular, and see whether Newton's method comes back."""
    J = attempt(lambda: jacobian(partial(residual, scope), point))
    n = len(point)
    directions = list(null_space(J or [[number(0)] * n]).values())
    if len(directions) > 1:
        directions.append([sum(column) for column in transpose(directions)])
    reach = min((size(x) for x in point if not is_zero(x)), default=mp.one) / 10**12

    def is_back(x: list[Any]) -> bool:
        return bool(max(abs(a - b.mid) for a, b in zip(x, point, strict=True)) < reach / 100)

    found = []
    with lenient():
        for direction in directions:
            longest = max(map(size, direction))
            for step in (reach / longest, -reach / longest):
                guess = [x.mid + (0 if is_zero(v) else step * v.mid) for x, v in zip(point, direction, strict=True)]
                other = _feasible_zero(scope, guess, give_up=is_back)
                if other and reach / 100 < max(map(size, moved(other, -1, point))) < reach * 100:
                    found.append(other)
    return found


def follow(point: Vec, home: Scope, scope: Scope) -> Vec:
    """An equilibrium found in `home`, with its slopes along the branch by the parameters that vary in `scope`."""
    if scope.order == home.order:
        return point
    rest = home.where({name: plain(value) for name, value in home.names.items()})
    J = jacobian(partial(residual, rest), point)
    columns = transpose(J)
    normal = [[dot(a, b) for b in columns] for a in columns]
    if null_space(J):
        raise Unknown("a derivative along a branch of equilibria at a point where the Jacobian is singular")
    # Each step of the chord method makes one more order of the slopes right.
    for _ in range(scope.order):
        missed = residual(scope, point)
        step = solve(normal, [dot(column, missed) for column in columns])
        if step is None:
            raise Unknown("a derivative along a branch of equilibria that is too ill-conditioned")
        point = moved(point, -1, step)
    return point
