"""`odecheck audit`."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from odecheck.commands import options
from odecheck.commands.new import create
from odecheck.commands.report import waiting, write_reports
from odecheck.commands.showing import show_findings
from odecheck.errors import InputError
from odecheck.files.objects import Paper
from odecheck.reporting.atomic import write_file
from odecheck.reporting.escaping import printable
from odecheck.reporting.records import check_document, claim_record
from odecheck.running.checked import Checked
from odecheck.running.checker import Checker
from odecheck.running.pool import Pool, Task
from odecheck.running.settings import Settings
from odecheck.words import counted

if TYPE_CHECKING:
    from odecheck.reading.claims.draft import PaperDraft

READ = "odecheck.reading.claims.drafting:read_paper"
#: A paper has many claims, and nearly all that can be decided take less. `odecheck check` gives the rest longer.
BUDGET = 4.0
_READING_SECONDS = 120.0


def audit(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="A LaTeX, Markdown, Word or JATS file, a folder, or an archive.")
    ],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FOLDER", help="By default, a new folder named after SOURCE.")
    ] = None,
    system: Annotated[
        int | None, typer.Option("--system", metavar="N", help="Audit only this system of equations.")
    ] = None,
    json_file: options.JsonFile = None,
    budget: options.Budget = BUDGET,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    cross_check: options.CrossCheck = False,
    probe: options.Probe = None,
    seed: options.Seed = 0,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="Show every claim, and what was not read.")] = False,
) -> None:
    """Read a paper's model and claims, check them and report. The exit status is that of `check`."""
    from odecheck.reporting.folder import prepare

    settings = options.settings_from(budget, jobs, no_cache, cross_check, probe, seed)
    name = _name(source)
    folder = out or _unused(Path(name), Path(f"{name}-audit"))
    _refuse_existing(folder / kind / f"{name}.toml" for kind in ("models", "claims"))

    def say(text: str) -> None:
        typer.echo("\n".join(map(printable, text.split("\n"))), err=json_file == "-")

    with Pool(settings.jobs) as pool:
        with waiting("Reading the paper"):
            draft = _read(source, system, pool)
        files = _Files(draft, folder, name)
        say(f"{draft.models[0].summary}\n")
        checked = files.checked(settings, pool)
        records = list(map(claim_record, checked))
        show_findings(records, verbose, err=json_file == "-")
        prepare(folder / "reports")
        write_reports(files.papers, checked, settings, pool, folder / "reports")
    say(_closing(files, verbose))
    models = [f"models/{each}.toml" for each in files.names]
    options.write_json(json_file, {"unread": [], **check_document(records, files.papers), "models": models})
    raise typer.Exit(int(any(record["outcome"] == "failed" for record in records)))


def _name(source: Path) -> str:
    stem = source.resolve().name
    stem = stem if source.is_dir() else re.sub(r"(\.tar)?\.\w+$", "", stem)
    return re.sub(r"[^\w.-]+", "-", stem).strip("-.")[:80] or "paper"


def _unused(first: Path, stem: Path) -> Path:
    others = (stem.with_name(f"{stem.name}-{number}") for number in count(2))
    return next(path for paths in ((first, stem), others) for path in paths if not os.path.lexists(path))


def _refuse_existing(paths: Iterable[Path]) -> None:
    for path in filter(os.path.lexists, paths):
        remedy = "To check it again, run `odecheck check` on it. To read the paper afresh, choose another --out."
        raise InputError("This file exists already, and may hold your edits.", remedy, str(path))


def _read(source: Path, system: int | None, pool: Pool) -> PaperDraft:
    task = Task(READ, (source, system, Path.cwd()), _READING_SECONDS, provisional=True, imports=("numpy",))
    outcome = pool.submit(task).result()
    if outcome.status == "refused":
        raise outcome.value
    if outcome.value is None:
        cause = f"The paper could not be read ({outcome.detail or outcome.status})."
        raise InputError(cause, "Copy the part with the model and its analysis into a file of its own.", str(source))
    draft: PaperDraft = outcome.value
    return draft


class _Files:
    """The model and claims files of an audit, and the copy of the paper's text that its report shows."""

    def __init__(self, draft: PaperDraft, folder: Path, name: str) -> None:
        from odecheck.reporting.document import portable

        self.draft, self.folder = draft, folder
        self.names = [name, *(f"{name}-system{each.number}" for each in draft.models[1:])]
        self._text = _unused(folder / "text", folder / "text").name
        # A model that only leads to the main one needs no claims file.
        self._drafts = {
            own: each.claims
            for own, each in zip(self.names, draft.models, strict=True)
            if own == name or each.claims.claims or each.claims.unread
        }
        files = {
            folder / "models" / f"{own}.toml": each.text for own, each in zip(self.names, draft.models, strict=True)
        }
        files |= {self._path(own): self._claims_text(own) for own in self._drafts}
        _refuse_existing(files)
        files |= {folder / self._text / file: text for file, text in draft.texts.items()}
        create(files)
        self.paths = [portable(self._path(own)) for own in self._drafts]
        self.papers: list[Paper] = options.load_papers(self.paths)

    def _path(self, name: str) -> Path:
        return self.folder / "claims" / f"{name}.toml"

    def _claims_text(self, name: str) -> str:
        from odecheck.reading.claims.writing import claims_text

        title = self.draft.title + (name != self.names[0]) * f" (system {name.rpartition('system')[2]})"
        return claims_text(self._drafts[name], f"../models/{name}.toml", title, f"../{self._text}", self.draft.texts)

    def checked(self, settings: Settings, pool: Pool) -> Sequence[Checked]:
        """Check the claims, and take out of the files those whose failure may be due to the reading."""
        first = options.check_with_progress(self.papers, settings, pool)
        results: list[dict[str, Checked]] = []
        for (name, draft), paper in zip(list(self._drafts.items()), self.papers, strict=True):
            results.append({each.claim.id: each for each in first if each.paper is paper})
            self._drafts[name] = draft.without({own: each.result.verdict for own, each in results[-1].items()})
        if sum(len(draft.claims) for draft in self._drafts.values()) == len(first):
            return first
        for name in self._drafts:
            write_file(self._path(name), self._claims_text(name))
        self.papers = options.load_papers(self.paths)
        pairs = zip(self.papers, results, strict=True)
        kept = [replace(own[claim.id], paper=paper, claim=claim) for paper, own in pairs for claim in paper.claims]
        return Checker(settings, pool).with_causes(kept)


def _closing(files: _Files, verbose: bool) -> str:
    unread = [each for paper in files.papers for each in paper.unread]
    lines = [f"{each.passage}: unread. {each.why}" for each in unread if verbose]
    if unread:
        lines.append(f"{counted(len(unread), 'passage')} could not be read{'' if verbose else ' (-v lists them)'}.")
    lines.append("A machine read these claims: compare each finding with the paper before you rely on it.")
    return "\n".join(
        ["", *lines, f"The claims are in {files.folder / 'claims'}. Open {files.folder / 'reports' / 'index.html'}"]
    )
