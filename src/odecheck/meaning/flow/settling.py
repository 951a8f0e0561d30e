"""Whether a run has settled: in a sink's trap, or by moves that shrink as the time doubles."""

from __future__ import annotations

import numpy as np

from odecheck.meaning.flow.field import Array
from odecheck.meaning.flow.runs import Run
from odecheck.meaning.flow.sinks import RADII, Limit, Trap, is_unstable, newton, trap_round

DOUBLINGS = 6
SHRINKING = 0.95
# A state has settled when the rest of its way is this share of its size.
NEAR = 1e-6
# What integration may have added to a limit that no equation pins down, as a share of its size.
ACCUMULATED = 1e-7


class Traps:
    """The sinks that one run has come near, each examined once."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._seen: list[tuple[Limit, Trap | None]] = []

    def limit(self) -> Limit | None:
        run = self._run
        reach = RADII[0] * np.maximum(np.abs(run.x), run.sizes)
        if (np.ptp(run.chart.states(run.path[-8:]), axis=0) > reach).any():
            return None
        found = newton(run.field, run.x, run.start, run.sizes, 8)
        if found is None or (np.abs(found.point - run.x) > reach).any():
            return None
        traps = [trap for limit, trap in self._seen if (np.abs(limit.point - found.point) <= found.errors).all()]
        if not traps:
            traps = [trap_round(run.field, found, run.sizes)]
            self._seen.append((found, traps[0]))
        return found if traps[0] and traps[0].holds(run.x) else None


def creeping_limit(run: Run) -> Limit | None:
    """The limit where there is no trap: on a curve of equilibria, with a zero eigenvalue, or where the rates are 0/0.

    If a state's moves over [t/2, t] shrink by a factor q as t doubles, the rest of its way is at most q/(1 - q) of
    the last move. That covers convergence like a power of t.
    """
    edges = run.time / 2.0 ** np.arange(DOUBLINGS + 1)
    if edges[-1] <= run.times[min(5, len(run.times) - 1)]:
        return None
    recent = run.chart.states(run.path[np.searchsorted(run.times, edges[1]) :])
    if (np.ptp(recent, axis=0) > 1e3 * NEAR * np.maximum(np.abs(run.x), run.sizes)).any():
        return None
    ends = [_end_of(run, i, edges) for i in range(run.field.size)]
    if None in ends:
        return None
    limit = Limit(*np.array(ends).T)
    if _repels(run, limit):
        return None
    polished = newton(run.field, run.x, run.start, run.sizes, 3)
    is_isolated = polished is not None and trap_round(run.field, polished, run.sizes) is not None
    return polished if polished and is_isolated and (abs(polished.point - run.x) <= limit.errors).all() else limit


def _end_of(run: Run, i: int, edges: Array) -> tuple[float, float] | None:
    """One state's limit and its error. Windows of time are listed from the latest back."""
    u, x, is_log = run.path[:, i], float(run.x[i]), run.chart.logs[i]
    at_edges, cuts = np.interp(edges, run.times, u), np.searchsorted(run.times, edges)
    moves = np.array([np.ptp(np.append(u[cuts[k + 1] : cuts[k]], at_edges[k : k + 2])) for k in range(DOUBLINGS)])
    changes = at_edges[:-1] - at_edges[1:]
    size = 1.0 if is_log else max(abs(x), run.sizes[i])
    unit = x if is_log else 1.0

    is_drifting = (np.abs(changes[:2]) > 1.5 * np.abs(changes[1:3])).all() and abs(changes[0]) > 1e-12 * size
    noise = 100 * run.tolerance * (max(1, abs(u[-1])) if is_log else size)
    ratios = np.where(moves[:-1] <= noise, 0, moves[:-1] / np.maximum(moves[1:], noise))
    if not is_drifting and (ratio := ratios.max()) <= SHRINKING:
        rest = moves[0] * max(ratio / (1 - ratio), 1)
        if rest <= NEAR * size:
            error = unit * (2 * rest + max(noise, ACCUMULATED * size))
            return (0.0, error + abs(x)) if abs(x) <= error else (x, error)
    # A logarithm that falls by as much in each doubling of time, or by more, falls for ever.
    is_falling = is_log and (changes[:3] < -0.01).all() and (changes[:2] <= SHRINKING * changes[1:3]).all()
    if is_falling and x <= NEAR * run.sizes[i] and _keeps_falling(run, i, changes[0], edges):
        return 0.0, 2 * x + 1e-300
    return None


def _keeps_falling(run: Run, i: int, change: float, edges: Array) -> bool:
    """Whether the fall goes on at this moment, and has not just been the way into a trough."""
    return bool(run.chart.rates(0, run.path[-1])[i] * (edges[0] - edges[1]) <= 0.5 * change)


def _repels(run: Run, limit: Limit) -> bool:
    """Whether the limit is unstable wherever within its errors it lies. States that die out are exactly zero."""
    shifts = np.diag(np.where(run.chart.logs & (limit.point == 0), 0, limit.errors))
    return all(is_unstable(run.field, limit.point + shift, run.sizes) for shift in (*shifts, *-shifts))
