"""A second solver: how many of the verdicts that rest on z3 are confirmed by cvc5, as `--cross-check` asks it."""

from __future__ import annotations

from collections import Counter

from odecheck.running.checker import CROSS_CHECK
from odecheck.running.cross_check import CONFIRMED, second_opinion
from odecheck.running.pool import Pool, Task
from odecheck.running.settings import DEFAULT_BUDGET
from trust.ledger import Ledger, share, table
from trust.trials import BUDGET, decided, our_claims, trouble


def opinions(part: str, pool: Pool, ledger: Ledger) -> Counter[str]:
    """What cvc5 says of the proofs that one part of the run has met."""
    proofs, found = ledger.proofs.get(part, []), Counter[str]()
    tasks = (Task(CROSS_CHECK, (result.smtlib, BUDGET), BUDGET + 1, True, (), ("cvc5",)) for _, result in proofs)
    for (trial, result), outcome in zip(proofs, pool.map(tasks), strict=True):
        second = second_opinion(result, outcome.value or [], trouble(outcome))
        opinion = (
            "confirmed" if CONFIRMED in second.notes else "open" if second.verdict == result.verdict else "disputed"
        )
        found[opinion] += 1
        if opinion != "confirmed":
            ledger.miss(f"cvc5 leaves {opinion}", trial, second.notes[-1], is_fault=opinion == "disputed")
    return found


def measure(pool: Pool, ledger: Ledger) -> str:
    trials = [trial for trial, _ in our_claims()]
    for trial, result in zip(trials, decided(trials, pool, DEFAULT_BUDGET), strict=True):
        ledger.record("our claims", trial, result)
    found = {part: opinions(part, pool, ledger) for part in sorted(ledger.proofs, reverse=True)}
    found["all"] = sum(found.values(), Counter())
    rows = [(part, share(own["confirmed"], own.total()), own["open"], own["disputed"]) for part, own in found.items()]
    return table(("solver proofs of", "confirmed by cvc5", "no answer", "disputed (target 0)"), rows)
