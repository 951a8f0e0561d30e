"""The analysis and its picture, each made in a worker under a budget."""

from __future__ import annotations

from dataclasses import replace

from odecheck.analysis.formulas.found import Survey
from odecheck.errors import InputError
from odecheck.reporting.analysis.subject import Found, Subject
from odecheck.reporting.snapshot import CENSUS
from odecheck.results import Census
from odecheck.running.checker import LIBRARIES
from odecheck.running.pool import Outcome, Pool, Task
from odecheck.running.settings import DEFAULT_BUDGET
from odecheck.running.verdicts import result_of

SURVEY = "odecheck.analysis.formulas.survey:survey"
PICTURE = "odecheck.reporting.analysis.picture:picture"


def analysis(subject: Subject, budget: float, pool: Pool) -> Found:
    """Formulas if a parameter is free, else numbers. Where the work is cut short: what it had, and a note on why."""
    function, more = (SURVEY, (budget,)) if subject.free else (CENSUS, ())
    outcome = pool.run(Task(function, (subject.model, subject.values, *more), budget, True, imports=LIBRARIES))
    if outcome.status == "refused":
        raise outcome.value
    found: Found = outcome.value or (Survey() if subject.free else Census([], False))
    if outcome.status == "done":
        return found
    advice = " Raise it with --budget" + ", or fix parameters with --set" * bool(subject.free) + "."
    note = f"{_trouble(outcome, budget)} This is what was known by then." + advice * (outcome.status == "timeout")
    return replace(found, notes=[*found.notes, note])


def _trouble(outcome: Outcome, budget: float) -> str:
    if outcome.status == "error":
        return f"The work stopped at a bug in odecheck ({outcome.detail})."
    return result_of(replace(outcome, value=None), budget).how


def picture(subject: Subject, found: Found, kind: str, budget: float, pool: Pool) -> bytes:
    """The bytes of a file of this kind. Simulations have a budget of their own, which is never less than the usual."""
    seconds = max(budget, DEFAULT_BUDGET)
    outcome = pool.run(Task(PICTURE, (subject, found, kind), seconds, imports=LIBRARIES))
    if outcome.status == "refused":
        raise outcome.value
    if outcome.status != "done":
        raise InputError(
            f"No picture is written. {_trouble(outcome, seconds)}", "Try other values, or a larger --budget."
        )
    return bytes(outcome.value)
