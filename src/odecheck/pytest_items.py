"""A claims file as a pytest collector, and a claim as a test."""

from __future__ import annotations

import json
import sys
from collections.abc import Generator, Iterator
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, cast

import pytest

from odecheck import streams
from odecheck.errors import InputError
from odecheck.files.claims import load_paper
from odecheck.files.objects import Claim, Paper
from odecheck.pytest_keys import RECORD, RESULTS, SETTINGS
from odecheck.reporting import terminal
from odecheck.reporting.escaping import one_line, printable
from odecheck.reporting.records import Record, cause_record, claim_record
from odecheck.results import DISCREPANCIES, Result
from odecheck.running.checked import Checked
from odecheck.running.checker import Checker
from odecheck.running.pool import Pool

RUN = "odecheck-run"


class ClaimFailed(Exception):
    """A claim does not pass. Its item shows the evidence in place of a traceback."""


class Evidence:
    """A claim's failure, in the shape that pytest asks of a traceback. `message` goes to the short summary."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.reprcrash = _Place(record["file"], record["line"], terminal.gist(record))

    def __str__(self) -> str:
        return terminal.in_full(self._record, terminal.screen_width())

    def toterminal(self, writer: Any) -> None:
        heading, _, rest = str(self).partition("\n")
        writer.line(heading, red=True, bold=True)
        writer.line(rest)


class _Place(NamedTuple):
    path: str
    lineno: int
    message: str

    def __str__(self) -> str:
        return one_line(f"{self.path}:{self.lineno}: {self.message}")


class ClaimsFile(pytest.File):
    def collect(self) -> Iterator[ClaimItem]:
        here = self.config.invocation_params.dir
        near = self.path.is_relative_to(here) and Path.cwd() == here
        try:
            paper = load_paper(self.path.relative_to(here) if near else self.path)
        except InputError as error:
            raise self.CollectError(printable(str(error))) from None
        Run.of(self.config).papers[paper.path.as_posix()] = paper
        for claim in paper.claims:
            yield ClaimItem.from_parent(self, name=one_line(claim.id), paper=paper, claim=claim)


class ClaimItem(pytest.Item):
    def __init__(self, *, paper: Paper, claim: Claim, **options: Any) -> None:
        super().__init__(**options)
        self.paper, self.claim = paper, claim
        self.record: Record | None = None

    def runtest(self) -> None:
        self.record = claim_record(Run.of(self.config).checked(self))
        if self.record["outcome"] == "xfailed":
            self.add_marker(pytest.mark.xfail(reason=terminal.xfail_reason(self.record)))
        if self.record["outcome"] != "passed":
            raise ClaimFailed

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if self.record and isinstance(excinfo.value, ClaimFailed):
            return terminal.in_full(self.record)
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.claim.line - 1, f"claim {self.name}"


class Run:
    """The workers of one pytest process."""

    def __init__(self, config: pytest.Config) -> None:
        streams.prepare(sys.__stdout__)
        settings = config.stash[SETTINGS]
        self.papers: dict[str, Paper] = {}
        # A pytest-xdist worker is one job among others, and is not told beforehand which tests will be its own.
        self._looks_ahead = not hasattr(config, "workerinput")
        self._pool = Pool(settings.jobs if self._looks_ahead else 1)
        self._checker = Checker(settings, self._pool)
        self._begun: dict[ClaimItem, Future[Checked]] = {}
        config.add_cleanup(self._pool.close)

    @staticmethod
    def of(config: pytest.Config) -> Run:
        if not config.pluginmanager.has_plugin(RUN):
            config.pluginmanager.register(Run(config), RUN)
        return cast(Run, config.pluginmanager.get_plugin(RUN))

    def add_causes(self, discrepancies: list[tuple[Record, list[Any]]]) -> None:
        """Complete the records. Under pytest-xdist this process has read no file, and has only what reports carry."""
        records, checked = [], []
        for record, results in sorted(discrepancies, key=lambda each: (each[0]["file"], each[0]["line"])):
            # A file may have been edited since its claims ran.
            with suppress(InputError, StopIteration):
                paper = self.papers[record["file"]] = self.papers.get(record["file"]) or load_paper(record["file"])
                claim = next(claim for claim in paper.claims if claim.id == record["id"])
                result, correction = (each and Result.from_json(each) for each in results)
                checked.append(Checked(paper, claim, result, correction))
                records.append(record)
        for record, each in zip(records, self._checker.with_causes(checked), strict=True):
            record |= cause_record(each)

    def checked(self, item: ClaimItem) -> Checked:
        """Wait for one claim. The first call also starts all the selected claims, to keep every job busy."""
        for each in [item, *item.session.items] if self._looks_ahead and not self._begun else [item]:
            if isinstance(each, ClaimItem) and each not in self._begun:
                self._begun[each] = self._checker.claim(each.paper, each.claim)
        return self._begun[item].result()

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self, item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if report.when == "call" and isinstance(item, ClaimItem) and item.record:
            setattr(report, RECORD, json.dumps(item.record))
            if (checked := self.checked(item)).result.verdict in DISCREPANCIES:
                setattr(report, RESULTS, json.dumps([r and r.to_json() for r in (checked.result, checked.correction)]))
        return report
