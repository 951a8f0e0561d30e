"""`odecheck check`."""

from __future__ import annotations

from typing import Annotated

import typer

from odecheck.commands import options
from odecheck.commands.showing import show_findings
from odecheck.reporting.records import check_document, claim_record
from odecheck.running.checker import expect_work
from odecheck.running.pool import Pool


def check(
    paths: options.Paths = None,
    json_file: options.JsonFile = None,
    budget: options.Budget = options.DEFAULT_BUDGET,
    jobs: options.Jobs = None,
    no_cache: options.NoCache = False,
    cross_check: options.CrossCheck = False,
    probe: options.Probe = None,
    seed: options.Seed = 0,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Show every claim that fails in full, and the steps tried on each.")
    ] = False,
) -> None:
    """Prove or refute each claim. The exit status is 0 if none fails, 1 if one does, and 2 for bad input."""
    settings = options.settings_from(budget, jobs, no_cache, cross_check, probe, seed)
    with Pool(settings.jobs) as pool:
        papers = options.load_papers(paths, lambda files: expect_work(files, settings, pool))
        records = [claim_record(checked) for checked in options.check_with_progress(papers, settings, pool)]
    show_findings(records, verbose, err=json_file == "-")
    options.write_json(json_file, check_document(records, papers))
    raise typer.Exit(int(any(record["outcome"] == "failed" for record in records)))
