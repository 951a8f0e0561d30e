"""One-term edits of the five papers' models, and the share of them that `pytest claims/` catches with no diff.

Run as `python -m trust.edits [PAPER...]`. An edit is caught when a claim that passed, or was a known erratum, fails by
the rule that the pytest plugin applies. Claims are decided here without their hints, and only until one fails.
"""

from __future__ import annotations

import sys
import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from shutil import copytree
from tempfile import TemporaryDirectory

from odecheck.files.claims import load_paper
from odecheck.files.objects import Claim, Paper, Statement
from odecheck.files.writing import quoted
from odecheck.language.parser import parse
from odecheck.language.printing import to_text
from odecheck.language.syntax import Name, Node, Op
from odecheck.results import Result
from odecheck.running.checked import Checked
from odecheck.running.pool import Pool
from odecheck.running.settings import DEFAULT_BUDGET
from trust.ledger import share, table
from trust.trials import ROOT, Trial, decided

PAPERS = ("alidrus", "anggraeni", "azirah", "mufidah", "putri")
FACTORS = {"dropped": "0", "sign": "-1", "doubled": "2", "nudged": "1.000001"}


@dataclass(frozen=True)
class Edit:
    """`text` is the whole model file, in which the rate of `state` has become `rate`."""

    kind: str
    state: str
    rate: str
    text: str


def edits_of(paper: str) -> list[Edit]:
    """Every one-term edit of a paper's model, in a fixed order."""
    text = (ROOT / "models" / f"{paper}.toml").read_text(encoding="utf-8")
    data, found = tomllib.loads(text), {}
    for state, written in data["equations"].items():
        for kind, tree in _edited_terms(parse(written), list(data["parameters"])):
            rate = to_text(tree)
            found[state, rate] = Edit(kind, state, rate, text.replace(quoted(written), quoted(rate), 1))
    return list(found.values())


def _edited_terms(tree: Node, parameters: Sequence[str]) -> Iterator[tuple[str, Node]]:
    """A sum with one term multiplied by a constant, or with one slip inside a term."""
    if isinstance(tree, Op) and tree.op in ("+", "-"):
        for place, part in enumerate(tree.args):
            yield from ((kind, _put(tree, place, new)) for kind, new in _edited_terms(part, parameters))
    else:
        yield from ((kind, Op("*", (parse(factor), tree))) for kind, factor in FACTORS.items())
        yield from _slips(tree, parameters)


def _slips(tree: Node, parameters: Sequence[str]) -> Iterator[tuple[str, Node]]:
    if isinstance(tree, Name):
        yield "squared", Op("^", (tree, parse("2")))
        if tree.name in parameters:
            yield "swapped", Name(parameters[parameters.index(tree.name) - 1])
    elif isinstance(tree, Op):
        if tree.op in ("+", "-"):
            yield "inner sign", replace(tree, op="-" if tree.op == "+" else "+")
        for place, part in enumerate(tree.args):
            yield from ((kind, _put(tree, place, new)) for kind, new in _slips(part, parameters))


def _put(tree: Op, place: int, part: Node) -> Op:
    return replace(tree, args=(*tree.args[:place], part, *tree.args[place + 1 :]))


def _checked(paper: Paper, claim: Claim, pool: Pool) -> Checked:
    def result(statement: Statement) -> Result:
        return next(decided([Trial(claim.id, statement)], pool, DEFAULT_BUDGET))

    correction = claim.erratum.correction if claim.erratum else None
    return Checked(paper, claim, result(claim.statement), result(correction) if correction else None)


def _fails(checked: Checked) -> bool:
    """A failure for want of time is not counted, since it would tell of the machine and not of the edit."""
    verdicts = [result.verdict for result in (checked.result, checked.correction) if result]
    return checked.outcome == "failed" and "undecided" not in verdicts


def caught(name: str, pool: Pool) -> Iterator[tuple[Edit, bool]]:
    """Each edit of a paper's model, with whether a claim fails through it."""
    with TemporaryDirectory() as scratch:
        for folder in ("models", "claims"):
            copytree(ROOT / folder, Path(scratch, folder))
        model, claims = (Path(scratch, folder, f"{name}.toml") for folder in ("models", "claims"))
        original = load_paper(claims)
        before = {claim.id: claim for claim in original.claims}
        catches: Counter[str] = Counter()

        def is_new_failure(paper: Paper, claim: Claim) -> bool:
            if not _fails(_checked(paper, claim, pool)):
                return False
            return claim.id in catches or _checked(original, before[claim.id], pool).outcome != "failed"

        for edit in edits_of(name):
            model.write_text(edit.text, encoding="utf-8")
            paper = load_paper(claims)
            likeliest_first = sorted(paper.claims, key=lambda claim: -catches[claim.id])
            failing = next((claim.id for claim in likeliest_first if is_new_failure(paper, claim)), None)
            catches.update(filter(None, [failing]))
            yield edit, failing is not None


def measure(pool: Pool, papers: Sequence[str] = PAPERS) -> str:
    def counted(name: str) -> Counter[bool]:
        own: Counter[bool] = Counter()
        for edit, is_caught in caught(name, pool):
            own[is_caught] += 1
            if not is_caught:
                print(f"  missed ({edit.kind}) in {name}: d{edit.state}/dt = {edit.rate}", flush=True)
        return own

    with ThreadPoolExecutor(pool.jobs) as threads:
        found = dict(zip(papers, threads.map(counted, papers), strict=True))
    found["all"] = sum(found.values(), Counter())
    rows = [(name, share(own[True], own.total())) for name, own in found.items()]
    return table(("one-term edits of the model of", "caught by `pytest claims/` alone"), rows)


if __name__ == "__main__":
    with Pool() as workers:
        print(measure(workers, sys.argv[1:] or PAPERS))
