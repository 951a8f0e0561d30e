"""A second opinion on each solver proof, from cvc5: both it and z3 have had wrong `unsat` answers reported."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from odecheck import clock
from odecheck.results import Result

#: How each note on a cross-check begins.
SECOND_SOLVER = "cvc5, a second solver,"
CONFIRMED = f"{SECOND_SOLVER} confirms the proof."


def decide_again(texts: Sequence[str], budget: float, provisional: Callable[[list[str]], None]) -> list[str]:
    """cvc5's answer (`sat`, `unsat` or `unknown`) to each SMT-LIB problem, up to the first `sat`. Runs in a worker."""
    end = clock.now() + budget
    answers: list[str] = []
    for text in texts:
        answers.append(_answer(text, (end - clock.now()) / (len(texts) - len(answers))))
        provisional(answers)
        if answers[-1] == "sat":
            break
    return answers


def _answer(text: str, seconds: float) -> str:
    import cvc5

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    solver.setOption("tlimit-per", str(min(max(1, round(1000 * seconds)), 2**31)))
    solver.setLogic("QF_NRA")
    parser = cvc5.InputParser(solver, symbols)
    # The parser would obey a second `set-logic` as it reads it, and cvc5 allows but one.
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, re.sub(r"\(set-logic \w+\)", "", text), "proof")
    while not (command := parser.nextCommand()).isNull():
        if command.getCommandName() in ("declare-fun", "declare-const", "define-fun", "assert"):
            complaint = command.invoke(solver, symbols)
            if "error" in complaint:
                # Without one of its assertions the problem could be satisfiable, and a sound proof would be doubted.
                raise RuntimeError(complaint)
    answer = solver.checkSat()
    return "unsat" if answer.isUnsat() else "sat" if answer.isSat() else "unknown"


def second_opinion(result: Result, answers: Sequence[str], trouble: str = "") -> Result:
    """The result in the light of cvc5's answers; `trouble` says what stopped it, if that was not the budget."""
    if "sat" in answers:
        return Result(
            "undecided",
            "none",
            f"The solvers disagree: z3 found the claim {result.verdict}.",
            notes=[f"{SECOND_SOLVER} disputes a step of the proof."],
            advice="One of the two solvers is wrong. Please report this claim to the maintainers of odecheck.",
            smtlib=result.smtlib,
            second_opinion="disputes",
        )
    if answers.count("unsat") == len(result.smtlib):
        return replace(result, notes=[*result.notes, CONFIRMED], second_opinion="confirms")
    note = f"{SECOND_SOLVER} {trouble or 'ran out of time'}: it neither confirms nor disputes the proof."
    return replace(result, notes=[*result.notes, note], second_opinion="unsure")
