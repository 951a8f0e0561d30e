"""The questions that claims ask of a simulation: does this solution tend to a point, and do all of them?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from odecheck.files.objects import Model
from odecheck.meaning.flow.agreement import Pair
from odecheck.meaning.flow.endings import follow
from odecheck.meaning.flow.fate import simulate
from odecheck.meaning.flow.field import Array, CannotSimulate, Field, Values, compile_field
from odecheck.meaning.flow.runs import SURVEY, Run
from odecheck.meaning.flow.sinks import Limit, Trap, is_unstable, newton, trap_round
from odecheck.meaning.flow.starts import starts_round
from odecheck.meaning.flow.wording import point_text

# A limit differs from the target when they are this many times its error apart.
APART = 30
# How many doubtful starts `attracts` hands to the two careful integrators.
SECOND_LOOKS = 2


@dataclass(frozen=True)
class Observation:
    """`outcome` is None where the simulation cannot tell. `start` and `starts` are set by `attracts` alone."""

    outcome: bool | None
    text: str
    start: tuple[float, ...] | None = None
    starts: int = 0


def converges(
    model: Model, values: Values, start: Sequence[float], target: Sequence[float], unstable: bool
) -> Observation:
    """Whether the solution from `start` tends to `target`. `unstable` says that the target is proved unstable."""
    try:
        return _converges(compile_field(model, values), np.array(start, float), np.array(target, float), unstable)
    except CannotSimulate as error:
        return Observation(None, str(error))


def _converges(field: Field, start: Array, target: Array, unstable: bool) -> Observation:
    found, pair = simulate(field, tuple(start.tolist()))
    if found.kind == "settles":
        outcome = _is_at(Limit(np.array(found.point), np.array(found.errors)), target)
        if outcome and unstable and pair and pair.first.run.field.size == field.size:
            return Observation(None, f"{found.text}; but that point is unstable, by less than a simulation can show")
        doubt = f"; that is too near to {point_text(target)} to tell the two apart" if outcome is None else ""
        return Observation(outcome, found.text + doubt)
    if found.kind != "unknown":
        return Observation(False, found.text)
    moving = field.face(start)[1]
    if unstable and pair and not np.delete(target, moving).any() and _keeps_away(pair, target[moving]):
        time = point_text([float(f"{min(pair.first.run.time, pair.second.run.time):.2g}")])
        text = f"keeps away from {point_text(target)}, which is unstable: up to t ≈ {time} it moves off again and again"
        return Observation(False, f"the solution from {point_text(start)} {text}")
    return Observation(None, found.text)


def _is_at(limit: Limit, target: Array) -> bool | None:
    gaps, errors = np.abs(limit.point - target), limit.errors + 1e-12 * np.abs(target)
    return True if (gaps <= errors).all() else False if (gaps > APART * errors).any() else None


def _keeps_away(pair: Pair, target: Array) -> bool:
    """Whether both runs go on moving off from the target, and the first did so before errors could have caused it."""
    first = pair.first.run
    # An instability is no obstacle if it lies in states that stay at zero.
    if not is_unstable(first.field, target, first.sizes):
        return False
    distances = [
        np.abs((run.chart.states(run.path) - target) / np.maximum(first.peaks, np.abs(target))).max(axis=1)
        for run in (first, pair.second.run)
    ]
    trusted = distances[0] if pair.parting is None else distances[0][: pair.parting * 2 // 3]
    return all(map(_recurs, distances)) and _persists(trusted, 0.5)


def _persists(distances: Array, share: float) -> bool:
    if len(distances) < 100:
        return False
    _, middle, last = np.array_split(distances, 3)
    return bool(last.max() >= share * middle.max() > 0)


def _recurs(distances: Array) -> bool:
    """Whether the distance still rises late in the run, and as high as before."""
    late = distances[len(distances) * 2 // 3 :]
    return _persists(distances, 0.9) and (late - np.minimum.accumulate(late)).max() >= 0.01 * late.max() > 1e-9


def attracts(model: Model, values: Values, target: Sequence[float], unstable: bool) -> Observation:
    """Whether the solutions from many positive, feasible starts all tend to `target`."""
    try:
        field, starts = compile_field(model, values), starts_round(model, values, target)
    except CannotSimulate as error:
        return Observation(None, str(error))
    if not starts:
        return Observation(None, "no start was found that is feasible and has every state positive")
    point, doubts, looks = np.array(target, float), [], 0
    trap = _trap_at(field, point)
    for count, start in enumerate(starts, 1):
        if _is_seen_to_arrive(field, start, point, trap):
            continue
        seen = _converges(field, start, point, unstable)
        if seen.outcome is False:
            return Observation(False, seen.text, tuple(start.tolist()), count)
        if seen.outcome is None:
            doubts.append(Observation(None, seen.text, tuple(start.tolist()), count))
        looks += 1
        if doubts and looks >= SECOND_LOOKS:
            break
    if doubts:
        return doubts[0]
    low, high = (point_text([float(f"{bound(starts):.2g}")]) for bound in (np.min, np.max))
    text = f"the solutions from {len(starts)} starts, with states from {low} to {high}, all tend to {point_text(point)}"
    return Observation(True, text, None, len(starts))


def _trap_at(field: Field, target: Array) -> Trap | None:
    sizes = np.where(target, np.abs(target), min(np.abs(target).max() or 1, 1))
    with np.errstate(all="ignore"):
        limit = newton(field, target, target, sizes, 3)
        return trap_round(field, limit, sizes) if limit and _is_at(limit, target) else None


def _is_seen_to_arrive(field: Field, start: Array, target: Array, trap: Trap | None) -> bool:
    """One quick run, which may support the claim but never refutes it."""
    if not np.isfinite(field.rates(start)).all():
        return False
    has_totals = (np.abs(field.totals @ (start - target)) <= 1e-10 * np.abs(field.totals) @ start).all()
    limit = follow(Run(field, start, SURVEY), trap if has_totals else None).limit
    return limit is not None and _is_at(limit, target) is True
