"""Whether a run has reached a periodic orbit, judged by its returns to a section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from odecheck.meaning.flow.field import Array
from odecheck.meaning.flow.runs import Return, Run

# An orbit may cross the section this many times before it closes.
LOOPS = 16
TURNS = 3


@dataclass(frozen=True)
class Orbit:
    """`dying` marks the states that tend to zero; `low` and `high` bound the others, in the chart's coordinates."""

    period: float
    low: Array
    high: Array
    dying: Array


def units_of(run: Run, path: Array) -> Array:
    """What counts as a large move of each coordinate on this path."""
    return np.where(run.chart.logs, 1, np.maximum(np.abs(path).max(axis=0), 1e-3 * run.sizes))


def place_section(run: Run) -> None:
    """Put a section through the middle of the widest swing, unless the present one is still being crossed."""
    half = len(run.times) // 2
    if run.section and (run.returns[-1].step if run.returns else run.section_since) > half:
        return
    path = run.path[half:]
    middle = (path.max(axis=0) + path.min(axis=0)) / 2
    swings = np.ptp(path, axis=0) / units_of(run, path)
    swings[np.diff(path > middle, axis=0).sum(axis=0) < 2] = 0
    # A state that is dying out swings too, but does not come back.
    swings[np.minimum(*(part.max(axis=0) for part in np.array_split(path, 2))) < middle] *= 1e-3
    if swings.max() > 0:
        run.watch(int(swings.argmax()), float(middle[swings.argmax()]))


def closed_orbit(run: Run) -> Orbit | None:
    """The orbit, once it has closed on several turns running.

    Gaps are measured against the orbit's own size, so a damped oscillation does not close as it gets small.
    """
    for loops in range(1, min(LOOPS, (len(run.returns) - 1) // TURNS) + 1):
        if orbit := _closing(run, run.returns[-1 - TURNS * loops :: loops]):
            return None if _is_doubled(run, loops, orbit) else orbit
    return None


def _closing(run: Run, returns: list[Return]) -> Orbit | None:
    periods = np.diff([passage.time for passage in returns])
    closure = max(run.method.closure, run.tolerance)
    if not np.ptp(periods) < 100 * closure * periods[-1]:
        return None
    turn = run.path[returns[-2].step : returns[-1].step]
    low, high, units = turn.min(axis=0), turn.max(axis=0), units_of(run, turn)
    gaps = np.diff([passage.u for passage in returns], axis=0)
    is_steady = (gaps < 0).all(axis=0) & (np.ptp(gaps, axis=0) <= 1e-3 * np.abs(gaps[-1]))
    dying = run.chart.logs & is_steady & (gaps[-1] < -1e-4) & (run.chart.states(high) <= 1e-6 * run.sizes)
    swing = float(((high - low) / units)[~dying].max(initial=0))
    allowed = closure * np.maximum(high - low, min(swing, 1) * units)
    if swing < 1e-5 or not (dying | (np.abs(gaps) <= allowed)).all():
        return None
    return Orbit(float(periods[-1]), low, high, dying)


def _is_doubled(run: Run, loops: int, orbit: Orbit) -> bool:
    """Whether a shorter orbit is about to close: one approached from alternate sides closes twice round first."""
    allowed = 1e3 * run.method.closure * (orbit.high - orbit.low + run.tolerance)
    gaps = (np.abs(run.returns[-1].u - earlier.u) for earlier in run.returns[-loops:-1])
    return any((orbit.dying | (gap <= allowed)).all() for gap in gaps)
