"""`odecheck report`."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Annotated

import typer

from odecheck.commands import options
from odecheck.reporting import terminal
from odecheck.reporting.escaping import printable
from odecheck.running.pool import Pool


def report(
    paths: options.Paths = None,
    out: Annotated[Path, typer.Option("--out", metavar="FOLDER", help="Where to write the report.")] = Path("reports"),
    budget: options.Budget = options.DEFAULT_BUDGET,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    cross_check: options.CrossCheck = False,
) -> None:
    """Write index.html, report.md and report.json. The exit status is 0 whatever the verdicts, and 2 for bad input."""
    from odecheck.reporting import folder
    from odecheck.reporting.document import as_json, portable, report_document
    from odecheck.reporting.evidence import evidence_files
    from odecheck.reporting.figures import figures_of
    from odecheck.reporting.markdown import markdown
    from odecheck.reporting.page import page
    from odecheck.reporting.snapshot import snapshots

    settings = options.settings_from(budget, jobs, no_cache, cross_check)
    papers = options.load_papers([portable(path) for path in paths or []])
    folder.prepare(out)
    with Pool(settings.jobs) as pool:
        checked = options.check_with_progress(papers, settings, pool)
        with _waiting("Drawing figures and writing scripts"):
            document = report_document(papers, checked, settings)
            document["models"] = snapshots(papers, settings, pool)
            evidence = evidence_files(document, checked, settings, pool)
            figures = figures_of(document, checked, settings, pool)
    views = {"index.html": page(document, figures), "report.md": markdown(document), "report.json": as_json(document)}
    folder.write_report(out, views, evidence)
    typer.echo("\n".join([*terminal.summary(document["claims"]), printable(f"Open {out / 'index.html'}")]))


def _waiting(message: str) -> AbstractContextManager[object]:
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console

    return Console(stderr=True).status(message)
