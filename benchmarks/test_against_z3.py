"""Theorems about equilibria and stability that odecheck proves, and that z3 proves alone in the same time."""

from corpus import CLASSICS, PAPERS

from odecheck.files.claims import load_paper
from odecheck.language.syntax import Call, Equilibria, walk
from odecheck.running.checker import Checker
from odecheck.running.pool import Pool, Task
from odecheck.running.settings import Settings

BUDGET = 3.0
PREDICATES = ("equilibrium", "stable", "unstable", "saddle", "node")


def theorems():
    """Each true claim or correction that leaves a parameter free and concludes something about equilibria."""
    for paper in map(load_paper, [*PAPERS, *CLASSICS]):
        for claim in paper.claims:
            statement = claim.erratum.correction if claim.erratum else claim.statement
            if statement and is_theorem(statement.problem):
                yield f"{paper.path.name}::{claim.id}", statement


def is_theorem(problem):
    return problem.model.parameters.keys() > problem.fixed.keys() and any(
        isinstance(node, Equilibria) or (isinstance(node, Call) and node.function in PREDICATES)
        for node in walk(problem.holds)
    )


def proved_by_odecheck(statements, pool):
    checker = Checker(Settings(BUDGET, pool.jobs, cache=False), pool)
    futures = {name: checker.statement(statement) for name, statement in statements.items()}
    ends = {name: future.result() for name, future in futures.items()}
    return {name for name, (result, seconds) in ends.items() if result.verdict == "proved" and seconds <= BUDGET}


def each(pool, function, arguments, seconds):
    """The function's value for each argument, by name; None where the time ran out."""
    outcomes = pool.map(Task(f"plain_formula:{function}", (argument,), seconds) for argument in arguments.values())
    assert not [outcome for outcome in outcomes if outcome.status not in ("done", "timeout", "memory")]
    return {name: outcome.value for name, outcome in zip(arguments, outcomes, strict=True)}


def listed(names):
    return ", ".join(f"`{name}`" for name in sorted(names)) or "none"


def test_theorems_proved(benchmark, table):
    statements = dict(theorems())
    with Pool(2) as pool:
        # Writing the formula out is not charged to z3's budget, though it is to ours.
        texts = each(pool, "smtlib", {name: statement.problem for name, statement in statements.items()}, 10 * BUDGET)
        texts = {name: text for name, text in texts.items() if text}
        answers = each(pool, "answer", texts, BUDGET)
    with Pool(2) as pool:
        ours = benchmark.pedantic(proved_by_odecheck, ({name: statements[name] for name in texts}, pool))
    assert not [name for name in answers if answers[name] == "sat"], "The claim or its plain formula is wrong."
    theirs = {name for name in answers if answers[name] == "unsat"}
    table.row(
        "theorems proved in the same budget, against z3 given the plain formula",
        f"{len(ours) / len(theirs):.2f} ×",
        "every one that it proves, and more",
        ours > theirs,
        f"{len(ours)} against {len(theirs)} of {len(texts)}, in {BUDGET:g} s each",
    )
    table.note(f"Proved by z3 alone: {listed(theirs - ours)}.")
    table.note(f"Proved by odecheck alone: {listed(ours - theirs)}.")
    table.note(f"Proved by neither: {listed(texts.keys() - ours - theirs)}.")
    table.note(f"In neither count: {len(statements) - len(texts)} theorems whose plain formula could not be written.")
