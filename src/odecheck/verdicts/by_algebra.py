"""The deciders that work on a claim's formula: they prove that it has no solution, or refute the claim with one."""

from __future__ import annotations

from odecheck import clock
from odecheck.algebra.formulas.formula import both
from odecheck.algebra.overrun import until
from odecheck.meaning.formal.question import Question, strengthened
from odecheck.meaning.formal.scope import Want
from odecheck.results import Result
from odecheck.solving.bracket import Bracket
from odecheck.solving.solver import PATIENCE, Proof, Solver
from odecheck.verdicts.inquiry import FIRST, Decider, Inquiry, Translation
from odecheck.verdicts.proofs import concluded

#: Exact solutions that may fail to be confirmed before the search is given up.
_MOST_UNCONFIRMED = 4


def _patience(inquiry: Inquiry) -> int:
    """A count, so that a claim without a proof ends before its budget does; a larger budget buys more."""
    return max(PATIENCE, int(inquiry.budget // 20))


def _is_open(inquiry: Inquiry) -> bool:
    return len(inquiry.unconfirmed) < _MOST_UNCONFIRMED and not inquiry.translation.bracket.is_over


def _solve(inquiry: Inquiry, effort: int) -> Result | None:
    if effort > 1 and inquiry.sampler.simulated:
        return None
    bracket = inquiry.translation.bracket
    for outcome in bracket.round(effort, _patience(inquiry)):
        if isinstance(outcome, Proof):
            return concluded(inquiry, outcome)
        with until(inquiry.deadline(1)):
            # The paper's own values make the best counterexample.
            found = inquiry.refuter.from_scenarios or inquiry.refuter.from_witness(bracket, outcome)
        if found and found.verdict == "refuted":
            return found
        inquiry.unconfirmed.append(found)
        if len(inquiry.unconfirmed) == _MOST_UNCONFIRMED:
            break
    return None


def _against_stronger(inquiry: Inquiry) -> Solver | None:
    """The search for a counterexample to a stronger claim, which may be easier to prove."""
    question, oracle = inquiry.translation.question, inquiry.oracle
    if not (holds := strengthened(question.problem.holds)) or not question.variables or question.is_abandoned:
        return None
    failing = both(question.admitted, question.scope.truth(holds, Want.FALSE))
    return Bracket(question.scope.tower, failing, oracle.deadline, oracle.seed).possible


def _stronger(inquiry: Inquiry) -> Solver | None:
    solver = inquiry.once(_against_stronger)
    return solver if solver and not solver.unprovable else None


def _solve_stronger(inquiry: Inquiry, effort: int) -> Result | None:
    if solver := _stronger(inquiry):
        if isinstance(outcome := next(solver.round(effort, _patience(inquiry)), None), Proof):
            return concluded(inquiry, outcome)
        solver.unprovable |= outcome is not None
    return None


def _needs_roots(inquiry: Inquiry) -> bool:
    """No proof can come of this translation, but one may of that which takes a cubic's roots one by one."""
    space, is_stuck = inquiry.translation.question.scope.space, inquiry.translation.bracket.possible.unprovable
    return space.has_cubic and not space.by_roots and is_stuck and not inquiry.sampler.simulated


def _solve_by_roots(inquiry: Inquiry, effort: int) -> Result | None:
    """Later steps go on with the new translation."""
    question, deadline = Question.of(inquiry.problem, inquiry.oracle), clock.now() + FIRST * inquiry.budget
    inquiry.retranslate(Translation(question, inquiry.oracle, min(deadline, inquiry.oracle.deadline), by_roots=True))
    return next(filter(None, (_solve(inquiry, level) for level in range(effort + 1))), None)


ALGEBRA = Decider("algebra", _solve, _is_open)
SCENARIOS = Decider("scenarios", lambda inquiry, _: inquiry.refuter.from_scenarios, lambda own: own.problem.scenarios)
STRONGER_CLAIM = Decider("a stronger claim", _solve_stronger, _stronger)
CUBIC_ROOTS = Decider("a cubic's roots", _solve_by_roots, _needs_roots)
