"""Work for the pool's tests to hand to workers, and stand-ins for the deciders that misbehave on request."""

import os
import signal
import time
from pathlib import Path

from odecheck.errors import InputError
from odecheck.language.syntax import children, names_in
from odecheck.results import Finding, Result

X_IS_POSITIVE = "(declare-fun x () Real) (assert (> x 0))"


def hang(pid_file=None):
    """Never return, and never let a signal handler or another thread run: as a solver may."""
    if pid_file:
        Path(f"{pid_file}.tmp").write_text(str(os.getpid()))
        Path(f"{pid_file}.tmp").rename(pid_file)
    sum(range(10**18))


def hang_once(pid_file):
    if not Path(pid_file).exists():
        hang(pid_file)


def meet(folder, count):
    """Return once `count` processes have been here."""
    Path(folder, str(os.getpid())).touch()
    while len(list(Path(folder).iterdir())) < count:
        time.sleep(0.01)
    return os.getpid()


def report_then_hang(provisional):
    provisional("first")
    provisional("last")
    hang()


def devour():
    hoard = []
    while True:
        hoard.append(b"x" * 2**22)
        time.sleep(0.001)


def refuse():
    raise InputError("No such thing.", "Try another.", "a.toml", 3)


def chatter():
    print("to Python's output", flush=True)
    os.write(1, b"to the descriptor")
    os.write(2, b"to the other")
    return "heard"


def depth(node):
    return 1 + max((depth(child) for child in children(node)), default=0)


def decide(problem, budget, provisional):
    """Do what the name in the claim says."""
    names = names_in(problem.holds)
    if "hopeful" in names:
        provisional(Result("supported", "probe", "in 100 samples"))
    if "hang" in names:
        hang()
    if "stall" in names:
        hang_once(os.environ["PID_FILE"])
    if "crash" in names:
        os.kill(os.getpid(), signal.SIGSEGV)
    if "bug" in names:
        raise KeyError("oops")
    if "hungry" in names:
        raise MemoryError
    if "weary" in names:
        time.sleep(budget / 2)
    if names & {"weary", "hard"}:
        return Result("undecided", "none", "nothing worked", advice="Try less.")
    if "wrong" in names:
        return Result("refuted", "probe", "exactly", {"k": "3/2"}, findings=[Finding("k is 1.5")], notes=["A note."])
    if "empty" in names:
        return Result("vacuous", "smt", "by z3")
    if "sound" in names:
        return Result("proved", "smt", "by z3", smtlib=[f"(set-logic ALL) {X_IS_POSITIVE} (assert (< (* x x x) 0))"])
    if "unsound" in names:
        return Result("proved", "smt", "by z3", smtlib=[f"{X_IS_POSITIVE} (assert false)", X_IS_POSITIVE])
    return Result("proved", "identity", "by algebra")


def hint_for(statement, result, budget):
    names = names_in(statement.problem.holds)
    if "hinthang" in names:
        hang()
    if "hintcrash" in names:
        os.abort()
    return f"Mend {statement.holds}."


def endless_census(model, values):
    hang()
