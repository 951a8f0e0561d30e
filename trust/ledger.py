"""What a run has found: its figures, its misses, and the solver's proofs that it has met."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from odecheck.results import Result
from trust.trials import Trial, is_bug, write


@dataclass
class Ledger:
    """Each miss is printed at once, and its claim is written into `folder`."""

    folder: Path
    #: Misses that fail the run.
    faults: list[str] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)
    #: The verdicts that rest on z3, by the part that reached them.
    proofs: dict[str, list[tuple[Trial, Result]]] = field(default_factory=dict)

    def record(self, part: str, trial: Trial, result: Result) -> None:
        if result.smtlib:
            self.proofs.setdefault(part, []).append((trial, result))
        if is_bug(result):
            self.miss("BUG", trial, result.how, is_fault=True)

    def miss(self, what: str, trial: Trial, why: str, *, is_fault: bool = False) -> None:
        path = write(trial, self.folder, f"{what}: {why}")
        line = f"{what} ({trial.kind}): {path}" if trial.kind else f"{what}: {path}"
        (self.faults if is_fault else self.misses).append(line)
        print(f"  {line}", flush=True)


def share(part: int, whole: int) -> str:
    """Cut, not rounded, so that 100% means all."""
    return f"{part:,} of {whole:,}" + (f" ({1000 * part // whole / 10:g}%)" if whole else "")


def table(head: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown, as docs/trust.md has it."""
    lines = [head, ["---"] * len(head), *rows]
    cells = ([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
