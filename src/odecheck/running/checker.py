"""Check claims: from the cache where possible, else in workers, each under its budget."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from odecheck.files.objects import Claim, Paper, Problem, Statement
from odecheck.language.table import Trait, calls
from odecheck.results import Edit, Probing, Result
from odecheck.running import cross_check
from odecheck.running.cache import Cache, Keys, bare_problem, bare_statement
from odecheck.running.causes import cases_of, explained
from odecheck.running.checked import Checked
from odecheck.running.kept import kept
from odecheck.running.pool import Outcome, Pool, Task
from odecheck.running.settings import Settings
from odecheck.running.verdicts import result_of
from odecheck.running.waiting import Steps, as_finished, begin

DECIDE = "odecheck.verdicts.decide:decide"
HINT = "odecheck.hints.search:hint_for"
CAUSES = "odecheck.causes.search:causes_of"
CROSS_CHECK = "odecheck.running.cross_check:decide_again"
#: What deciders may import on the way, which is not to be charged to the first claim that needs it.
LIBRARIES = ("flint", "hypothesis", "mpmath", "numpy", "z3")
HINT_BUDGET = 5.0
#: The search for a paper's causes has the budget of so many claims, and at most so many seconds for each decision.
_CLAIMS_FOR_CAUSES, _DECISION_BUDGET = 2, 2.0

T = TypeVar("T")
#: A value, and the seconds that this run spent on it.
Timed = tuple[T, float]


def check_papers(
    papers: Iterable[Paper],
    settings: Settings,
    progress: Callable[[Checked], None] | None = None,
    pool: Pool | None = None,
) -> list[Checked]:
    """Every claim checked, in the files' order. `progress` is called, in this thread, as each one is finished."""
    with nullcontext(pool) if pool else Pool(settings.jobs) as workers:
        checker = Checker(settings, workers)
        futures = [[checker.claim(paper, claim) for claim in paper.claims] for paper in papers]
        wholes = list(map(checker.paper, futures))
        if progress:
            for checked in as_finished([future for own in futures for future in own]):
                progress(checked)
        return [checked for whole in wholes for checked in whole.result()]


def expect_work(paths: Iterable[Path], settings: Settings, pool: Pool) -> None:
    """Start a worker at once, if the claims files at these paths are likely to need one."""
    if Cache(settings.cache).has_missed(paths):
        pool.expect((*(task.partition(":")[0] for task in (DECIDE, HINT)), *LIBRARIES))


class Checker:
    """Starts checks without waiting for them. Work that two claims share is done once."""

    def __init__(self, settings: Settings, pool: Pool) -> None:
        self._settings, self._pool = settings, pool
        self._cache, self._key = Cache(settings.cache), Keys()
        self._probing = Probing(settings.probe, settings.seed)
        self._begun: dict[str, Future[Any]] = {}
        self._bared: dict[int, tuple[Statement, Statement]] = {}

    def paper(self, claims: Sequence[Future[Checked] | Checked]) -> Future[list[Checked]]:
        """Claims of one paper, each discrepancy with its cause."""

        def steps() -> Steps[list[Checked]]:
            checked = []
            for claim in claims:
                checked.append((yield claim) if isinstance(claim, Future) else claim)
            if not (cases := cases_of(checked, self._bare)):
                return checked
            causes, _ = yield self._once(self._causes, cases)
            return explained(checked, causes)

        return begin(steps())

    def with_causes(self, checked: Sequence[Checked]) -> list[Checked]:
        """Claims of any papers, in the same order."""
        papers: dict[int, list[Checked]] = {}
        for each in checked:
            papers.setdefault(id(each.paper), []).append(each)
        wholes = {key: self.paper(own) for key, own in papers.items()}
        found = {key: iter(whole.result()) for key, whole in wholes.items()}
        return [next(found[id(each.paper)]) for each in checked]

    def claim(self, paper: Paper, claim: Claim) -> Future[Checked]:
        """The claim and its correction, each with a budget of its own."""

        def steps() -> Steps[Checked]:
            mended = claim.erratum and claim.erratum.correction
            first, second = self.statement(claim.statement), mended and self.statement(mended)
            result, seconds = yield first
            correction, more = (yield second) if second else (None, 0.0)
            return Checked(paper, claim, result, correction, seconds + more)

        return begin(steps())

    def statement(self, statement: Statement) -> Future[Timed[Result]]:
        """The verdict; with a second solver's opinion if that is asked for, and a hint if it is a refutation."""

        def steps() -> Steps[Timed[Result]]:
            result, seconds = yield self._once(self._decide, bare_problem(statement.problem), self._probing)
            if self._settings.cross_check and result.smtlib:
                (answers, trouble), more = yield self._once(self._cross_check, result.smtlib)
                result, seconds = cross_check.second_opinion(result, answers, trouble), seconds + more
            if result.verdict == "refuted":
                hint, more = yield self._once(self._hint, self._bare(statement), replace(result, tried=[]))
                if hint:
                    result = replace(result, hint=hint["hint"], edits=[Edit(**edit) for edit in hint["edits"]])
                seconds += more
            return result, seconds

        return begin(steps())

    def _once(self, work: Callable[..., Steps[T]], *inputs: object) -> Future[T]:
        key = self._key(work.__name__, float(self._settings.budget), *inputs)
        if key not in self._begun:
            self._begun[key] = begin(work(key, *inputs))
        return self._begun[key]

    def _decide(self, key: str, problem: Problem, probing: Probing) -> Steps[Timed[Result]]:
        if known := self._cache.get(key):
            return Result.from_json(known), 0.0
        budget = self._settings.budget
        seconds = _with_grace(budget) + probing.seconds
        task = Task(DECIDE, (problem, budget, probing), seconds, True, self._group(problem), _libraries(problem))
        outcome: Outcome = yield self._pool.submit(task)
        result = result_of(outcome, budget)
        if outcome.status == "done" and not result.cut_short:
            self._cache.put(key, result.to_json())
        return result, outcome.seconds

    def _hint(self, key: str, statement: Statement, result: Result) -> Steps[Timed[dict[str, Any] | None]]:
        budget = min(HINT_BUDGET, self._settings.budget)
        group, imports = self._group(statement.problem), _libraries(statement.problem)
        task = Task(HINT, (statement, result, budget), _with_grace(budget), False, group, imports)
        return kept(task, key, self._cache, self._pool, first=True)

    def _causes(self, key: str, cases: list[Any]) -> Steps[Timed[dict[str, Any] | None]]:
        (_, statement, *_), budget = cases[0], self._settings.budget
        group = self._group(statement.problem)[:1]
        task = Task(CAUSES, (cases, min(_DECISION_BUDGET, budget)), _CLAIMS_FOR_CAUSES * budget, True, group)
        return kept(task, key, self._cache, self._pool, first=True)

    def _cross_check(self, key: str, texts: list[str]) -> Steps[Timed[tuple[list[str], str]]]:
        if known := self._cache.get(key):
            return (known, ""), 0.0
        budget = self._settings.budget
        task = Task(CROSS_CHECK, (texts, budget), _with_grace(budget), provisional=True, imports=("cvc5",))
        outcome: Outcome = yield self._pool.submit(task, first=True)
        if outcome.status == "done" and "unknown" not in outcome.value:
            self._cache.put(key, outcome.value)
        trouble = "" if outcome.status in ("done", "timeout") else f"failed ({outcome.detail or outcome.status})"
        return (outcome.value or [], trouble), outcome.seconds

    def _bare(self, statement: Statement) -> Statement:
        """The same object each time, so that its key is made once."""
        if id(statement) not in self._bared:
            self._bared[id(statement)] = statement, bare_statement(statement)
        return self._bared[id(statement)][1]

    def _group(self, problem: Problem) -> tuple[Hashable, ...]:
        """A worker remembers the algebra of a model, and the equilibria and simulations at a point of it."""
        model = self._key(problem.model.equations)
        is_point = problem.fixed.keys() >= problem.model.parameters.keys()
        return (model, self._key(model, problem.fixed)) if is_point else (model,)


def _libraries(problem: Problem) -> tuple[str, ...]:
    """SciPy takes as long to load as all the others, and only a simulation needs it."""
    return (*LIBRARIES, "scipy.integrate") if calls(Trait.SIMULATED, problem.given, problem.holds) else LIBRARIES


def _with_grace(budget: float) -> float:
    """When to kill: a little after the budget, since work that stops by itself can say what it tried."""
    return budget + min(1.0, budget / 4)
