"""What the commands that check claims share: their options, reading the files, and the progress bar."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import typer

from odecheck.errors import InputError
from odecheck.files.objects import Paper
from odecheck.reporting.atomic import write_file
from odecheck.running.checked import Checked
from odecheck.running.checker import check_papers
from odecheck.running.pool import Pool
from odecheck.running.settings import DEFAULT_BUDGET, Settings, default_jobs

__all__ = [
    "DEFAULT_BUDGET",
    "Budget",
    "CrossCheck",
    "Jobs",
    "JsonFile",
    "NoCache",
    "Paths",
    "Probe",
    "Seed",
    "check_with_progress",
    "load_papers",
    "settings_from",
    "write_json",
]


def _not_an_input(name: str | None) -> str | None:
    """Whoever takes `--json` for a switch types it before a path to check, and would lose that file."""
    if name is not None and (name.lower().endswith(".toml") or Path(name).is_dir()):
        raise InputError(
            f"`--json` is followed by the file to write, and `{name}` is no place for JSON.",
            "Give `--json results.json`, or `--json -` for standard output.",
        )
    return name


JsonFile = Annotated[
    str | None,
    typer.Option("--json", metavar="FILE", callback=_not_an_input, help="Also write JSON; - is standard output."),
]
Paths = Annotated[
    list[Path] | None,
    typer.Argument(metavar="PATH", help="Claims files, or folders of them; by default `claims`.", show_default=False),
]
Budget = Annotated[
    float, typer.Option("--budget", metavar="SECONDS", help="The processor time allowed for each claim.")
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", help="How many claims to work on at once; by default, one for each core."),
]
NoCache = Annotated[bool, typer.Option("--no-cache", help="Neither use nor keep earlier results.")]
CrossCheck = Annotated[bool, typer.Option("--cross-check", help="Have cvc5 decide each solver proof again.")]
Probe = Annotated[
    int | None,
    typer.Option("--probe", metavar="N", help="Test each good verdict at N drawn sets of values; by default, 3."),
]
Seed = Annotated[int, typer.Option("--seed", metavar="N", help="Draw other sets of values for the probes.")]


def settings_from(
    budget: float, jobs: int | None, no_cache: bool, cross_check: bool = False, probe: int | None = None, seed: int = 0
) -> Settings:
    return Settings(budget, default_jobs() if jobs is None else jobs, not no_cache, cross_check, probe, seed)


def write_json(name: str | None, document: object) -> None:
    """Send the document where `--json` says, if it was given."""
    if name == "-":
        typer.echo(json.dumps(document, indent=1))
    elif name is not None:
        write_file(Path(name), json.dumps(document, indent=1) + "\n")


def load_papers(paths: Sequence[Path] | None, on_found: Callable[[list[Path]], None] = lambda _: None) -> list[Paper]:
    """The papers under the paths (by default `claims`). Where several files are bad, their errors come as a group."""
    from odecheck.files.claims import find_claims_files, load_paper

    papers, errors = [], {}
    on_found(files := find_claims_files(paths or [Path("claims")]))
    for path in files:
        try:
            papers.append(load_paper(path))
        except InputError as error:
            # Papers that share a bad model meet the same error.
            errors[str(error)] = error
    if len(errors) > 1:
        raise ExceptionGroup("Several files are bad.", list(errors.values()))
    if errors:
        raise errors.popitem()[1]
    return papers


def check_with_progress(papers: Sequence[Paper], settings: Settings, pool: Pool | None = None) -> list[Checked]:
    """`check_papers`, with a progress bar if standard error is a terminal."""
    if not sys.stderr.isatty():
        return check_papers(papers, settings, pool=pool)
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("Checking claims", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=sum(len(paper.claims) for paper in papers))
        return check_papers(papers, settings, lambda _: bar.advance(task), pool)
