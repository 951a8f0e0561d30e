"""Planted errors: how many mutants of our true claims are flagged, and how many hints undo the slip."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import islice

from odecheck.files.objects import Statement
from odecheck.hints.search import mend_for
from odecheck.meaning.formal.question import ranges_of
from odecheck.results import DISCREPANCIES, Result
from odecheck.running.cache import bare_problem, bare_statement
from odecheck.running.checker import HINT_BUDGET
from odecheck.running.pool import Outcome, Pool, Task
from trust.arithmetic import fingerprint
from trust.ledger import Ledger, share, table
from trust.mutants import mutants
from trust.trials import IMPORTS, Trial, decided, our_claims, trouble

_JUDGE_SECONDS = 1.0
_BATCH = 100


def fate(result: Result, is_shown_false: bool, is_one_point: bool) -> str:
    """What became of a mutant. A simulation with nothing left free is all that its original rests on, too."""
    if result.verdict == "proved":
        return "FALSE PROOF" if is_shown_false else "still true"
    if result.verdict == "supported":
        return "MISSED" if is_shown_false else "simulated" if result.numerical and is_one_point else "supported"
    return result.verdict


def hint_undoes(mutant: Statement, result: Result, original: Statement) -> bool | None:
    """Whether the hint gives the original back; None without a hint. Runs in a worker."""
    if not (mend := mend_for(mutant, result, HINT_BUDGET)):
        return None
    try:
        return fingerprint(mend.statement.problem) == fingerprint(original.problem)
    except ZeroDivisionError:
        raise ValueError(f"this hint divides by zero everywhere: {mend.sentence}") from None


def _second_look(mutant: Trial, original: Trial, result: Result) -> Task:
    """A hint for a refuted mutant; the judge for the others."""
    if result.verdict == "refuted":
        arguments = (bare_statement(mutant.statement), result, bare_statement(original.statement))
        return Task("trust.planted:hint_undoes", arguments, HINT_BUDGET + 1, imports=IMPORTS)
    problem = bare_problem(mutant.statement.problem)
    return Task("trust.judge:failure", (problem, _JUDGE_SECONDS), 5 * _JUDGE_SECONDS, imports=IMPORTS)


class Tally:
    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.fates, self.hints = Counter[str](), Counter[bool | None]()
        #: For each mutant taken to be still true, the number of points at which the judge found it so.
        self.agreed: list[int] = []

    @property
    def kept(self) -> int:
        return self.fates.total() - self.fates["still true"] - self.fates["simulated"]

    def add(self, mutant: Trial, result: Result, look: Outcome) -> None:
        self.ledger.record("mutants", mutant, result)
        if why := trouble(look):
            self.ledger.miss("BUG", mutant, f"in its hint or in the judge: {why}", is_fault=True)
        value = look.value if look.status == "done" else None
        if result.verdict == "refuted":
            self.fates["refuted"] += 1
            self.hints[value] += 1
            return
        failing, agreed = value or (None, 0)
        problem = mutant.statement.problem
        own = fate(result, failing is not None, ranges_of(problem).keys() <= problem.fixed.keys())
        self.fates[own] += 1
        if own == "still true":
            self.agreed.append(agreed)
        elif own not in (*DISCREPANCIES, "simulated"):
            found = f"false at {failing}" if failing is not None else f"true at {agreed} points and false at none"
            self.ledger.miss(own, mutant, f"the judge finds it {found}.\n{result.how}", is_fault=own == "FALSE PROOF")
        elif agreed and result.verdict == "undefined":
            self.ledger.miss("FALSE ACCUSATION", mutant, f"undefined, but true at {agreed} points", is_fault=True)

    def table(self) -> str:
        fates, kept = self.fates, self.kept
        flagged = sum(fates[verdict] for verdict in (*DISCREPANCIES, "undecided"))
        rows = [
            ("mutants made", fates.total(), ""),
            ("left out: proved, and the judge finds no failure", fates["still true"], ""),
            ("of those, the judge could evaluate at no admitted point", self.agreed.count(0), ""),
            ("left out: nothing is free, and a simulation bears it out", fates["simulated"], ""),
            ("mutants kept", kept, "at least 1,000"),
            ("refuted or otherwise flagged", share(flagged, kept), "99%"),
            ("the same, if those simulations are kept as misses", share(flagged, kept + fates["simulated"]), ""),
            *((verdict, share(fates[verdict], kept), "") for verdict in (*DISCREPANCIES, "undecided")),
            ("supported, and the judge finds no failure", fates["supported"], ""),
            ("supported, though the judge shows it false", fates["MISSED"], ""),
            ("proved, though the judge shows it false", fates["FALSE PROOF"], "0"),
            ("refuted, with a hint that undoes the slip", share(self.hints[True], fates["refuted"]), ""),
            ("refuted, with another hint", share(self.hints[False], fates["refuted"]), ""),
        ]
        return table(("planted errors", "measured", "target"), rows)


def plant(originals: Sequence[Trial], pool: Pool, ledger: Ledger, size: int, seed: int) -> Tally:
    """Go on until `size` mutants are kept, or there are no more."""
    tally, stream = Tally(ledger), mutants(originals, seed)
    while batch := list(islice(stream, min(_BATCH, size - tally.kept))):
        results = zip(batch, decided([mutant for mutant, _ in batch], pool), strict=True)
        looks = [(pair[0], result, pool.submit(_second_look(*pair, result))) for pair, result in results]
        for mutant, result, look in looks:
            tally.add(mutant, result, look.result())
    return tally


def measure(pool: Pool, ledger: Ledger, size: int, seed: int) -> str:
    return plant([trial for trial, is_true in our_claims() if is_true], pool, ledger, size, seed).table()
