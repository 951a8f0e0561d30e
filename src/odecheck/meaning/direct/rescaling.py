"""A change of variables, checked at one point."""

from __future__ import annotations

from odecheck.files.objects import Rescaling
from odecheck.meaning.direct.dynamics import along
from odecheck.meaning.direct.linear import Vec
from odecheck.meaning.direct.scope import Scope


def sides(scope: Scope, change: Rescaling) -> tuple[Vec, Vec]:
    """Each old state's rate in new time: by the old equations, and by the new ones and the chain rule.

    The scope holds the old parameters and the new states.
    """

    def old_states(point: Vec) -> Vec:
        there = scope.at(point)
        return [there.value(change.states[name]) for name in change.source.states]

    point = [scope.lookup(name) for name in scope.model.states]
    old = Scope(scope.run, change.source, scope.names)
    new = Scope(scope.run, scope.model, {name: scope.value(tree) for name, tree in change.parameters.items()})
    time = scope.value(change.time)
    return [time * rate for rate in old.rates(old_states(point))], along(old_states, point, new.rates(point))
