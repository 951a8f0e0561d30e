"""Two integrators on one start, and whether they tell the same story."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from odecheck.meaning.flow.endings import Ending, follow
from odecheck.meaning.flow.field import Array, Field
from odecheck.meaning.flow.runs import MULTISTEP, RUNGE_KUTTA, Run

# The second integrator starts this far off, relatively. That is more than either's error, so a solution whose course
# hangs on such errors (one on a saddle's stable manifold, say) shows it.
NUDGE = 1e-8


@dataclass(frozen=True)
class Pair:
    """`parting` is the number of the first run's step from which the second goes another way, if there is one."""

    first: Ending
    second: Ending
    parting: int | None

    @property
    def agrees(self) -> bool:
        a, b = self.first, self.second
        if a.kind != b.kind or self.parting is not None:
            return False
        if a.limit and b.limit:
            return bool((np.abs(a.limit.point - b.limit.point) <= 10 * (a.limit.errors + b.limit.errors)).all())
        if a.orbit and b.orbit:
            return abs(a.orbit.period - b.orbit.period) <= 1e-4 * a.orbit.period
        return True


def follow_twice(field: Field, start: Array) -> Pair:
    first = follow(Run(field, start, MULTISTEP))
    second = follow(Run(field, _nudged(field, start), RUNGE_KUTTA))
    return Pair(first, second, _parting(first.run, second.run))


def _nudged(field: Field, start: Array) -> Array:
    """A start nearby, with the same zeros and the same totals."""
    shift = np.random.default_rng(0).uniform(0.5, 1, field.size) * (-1) ** np.arange(field.size)
    if len(field.totals):
        weights = field.totals * np.abs(start)
        shift -= np.linalg.pinv(weights) @ weights @ shift
    return np.array(start + NUDGE * shift * np.abs(start))


def _parting(first: Run, second: Run) -> int | None:
    """Each step of the first run is compared with what the second covers at nearly the same time."""
    if (first.chart.logs != second.chart.logs).any():
        return 0
    reach = np.maximum.accumulate(np.abs(first.path))
    allowed = 0.05 * np.where(first.chart.logs, np.maximum(1, np.abs(first.path)), np.maximum(reach, first.sizes))
    shared = np.flatnonzero((first.times > second.times[0]) & (first.times < second.time))
    for step in shared[:: len(shared) // 400 + 1].tolist():
        before, after = np.searchsorted(second.times, first.times[step] * np.array([1 - 1e-4, 1 + 1e-4]))
        covered, u = second.path[max(before - 2, 0) : after + 2], first.path[step]
        if (np.maximum(covered.min(axis=0) - u, u - covered.max(axis=0)) > allowed[step]).any():
            return int(step)
    return None
