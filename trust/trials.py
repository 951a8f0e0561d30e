"""Statements on trial: deciding them in workers, and writing one down so that its verdict can be had again."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from odecheck.files.claims import find_claims_files, load_paper
from odecheck.files.objects import Definition, Statement
from odecheck.files.writing import file_text
from odecheck.language.printing import to_text, to_texts
from odecheck.results import Result
from odecheck.running.cache import bare_problem, bare_statement
from odecheck.running.checker import DECIDE, LIBRARIES
from odecheck.running.pool import Outcome, Pool, Task
from odecheck.running.verdicts import result_of

ROOT = Path(__file__).parents[1]
#: Seconds for each statement: a quarter of what a user's claim gets, since there are thousands of them.
BUDGET = 5.0
IMPORTS = (*LIBRARIES, "scipy.integrate")


@dataclass(frozen=True)
class Trial:
    """`name` serves as a file's name. `table` is the model file's content, for a model that has no file."""

    name: str
    statement: Statement
    kind: str = ""
    table: dict[str, Any] | None = None


@contextmanager
def workers(jobs: int) -> Iterator[Pool]:
    """Workers import nothing from the current folder, so they find this package only if we stand elsewhere."""
    with TemporaryDirectory() as elsewhere, chdir(elsewhere), Pool(jobs) as pool:
        yield pool


def our_claims() -> Iterator[tuple[Trial, bool]]:
    """Each claim and correction under claims/, with whether it is held to be true."""
    for path in find_claims_files([ROOT / "claims"]):
        for claim in load_paper(path).claims:
            yield Trial(f"{path.stem}.{claim.id}", claim.statement), claim.erratum is None
            if claim.erratum and claim.erratum.correction:
                yield Trial(f"{path.stem}.{claim.id}.corrected", claim.erratum.correction), True


def decided(trials: Sequence[Trial], pool: Pool, budget: float = BUDGET) -> Iterator[Result]:
    """The verdicts, in order, as `odecheck check --no-cache` reaches them."""
    problems = (bare_problem(trial.statement.problem) for trial in trials)
    futures = [pool.submit(Task(DECIDE, (problem, budget), budget + 1, True, (), IMPORTS)) for problem in problems]
    return (result_of(future.result(), budget) for future in futures)


def trouble(outcome: Outcome) -> str:
    """What went wrong in a task, unless it ended well or merely ran out of time."""
    return "" if outcome.status in ("done", "timeout") else f"{outcome.status}: {outcome.detail or outcome.value}"


def is_bug(result: Result) -> bool:
    return "this is a bug" in f"{result.how} {result.advice}".lower()


def write(trial: Trial, folder: Path, comment: str) -> Path:
    """A claims file with this one claim and the `let`s that it uses; its model goes into `folder`/models."""
    statement, problem = trial.statement, trial.statement.problem
    model = trial.table or tomllib.loads(Path(str(problem.model.path)).read_text("utf-8"), parse_float=Fraction)
    in_model = problem.model.definitions
    model = model | {"let": _lets([statement.definitions[name] for name in in_model]), "scenario": None}
    used = bare_statement(statement).definitions
    claim = {
        "id": "trial",
        "at": "trial" if problem.fixed else None,
        "given": statement.given,
        "holds": statement.holds,
    }
    if change := problem.rescaling:
        claim["rescaling"] = {
            "from": str(change.source.path),
            "time": to_text(change.time),
            "states": to_texts(change.states),
            "parameters": to_texts(change.parameters),
        }
    scenarios = problem.scenarios | ({"trial": problem.fixed} if problem.fixed else {})
    claims = {
        "format": 1,
        "model": f"models/{trial.name}.toml",
        "let": _lets([let for name, let in used.items() if name not in in_model]),
        "symbols": {name: str(allowed) for name, allowed in problem.symbols.items()},
        "scenario": scenarios,
        "claim": [claim],
    }
    (folder / "models").mkdir(parents=True, exist_ok=True)
    (folder / "models" / f"{trial.name}.toml").write_text(file_text(model), encoding="utf-8")
    path = folder / f"{trial.name}.toml"
    path.write_text(file_text(claims, comment), encoding="utf-8")
    return path


def _lets(lets: Sequence[Definition]) -> dict[str, str]:
    return {let.name + f"({', '.join(let.arguments)})" * bool(let.arguments): to_text(let.body) for let in lets}
