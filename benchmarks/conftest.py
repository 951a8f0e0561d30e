"""The floor that times are measured against, and the table that closes the run."""

import compileall
import os
import platform
import sys
from pathlib import Path

import pytest
from measuring import median, run

import odecheck

FLOOR = (sys.executable, "-c", "import sympy, scipy.integrate, z3, hypothesis")
HEADINGS = ("what", "ratio", "target", "met", "measured")

_rows = []
_notes = []


class Table:
    """Where a benchmark leaves its figures. A missed target is printed, not failed: a busy machine can miss any."""

    def row(self, what, ratio, target, met, measured):
        _rows.append((what, ratio, target, "yes" if met else "**no**", measured))

    def note(self, text):
        _notes.append(text)


@pytest.fixture(scope="session", autouse=True)
def bytecode():
    """An installed package has it, as the floor's libraries do. A checkout under PYTHONDONTWRITEBYTECODE has not."""
    compileall.compile_dir(Path(odecheck.__file__).parent, quiet=1)


@pytest.fixture(scope="session")
def table():
    return Table()


@pytest.fixture(scope="session")
def floor(table):
    run(*FLOOR)
    usage = median([run(*FLOOR) for _ in range(5)])
    table.note(f"The floor: {usage}.")
    return usage


def pytest_terminal_summary(terminalreporter):
    if not _rows:
        return
    terminalreporter.section("speed")
    for cells in (HEADINGS, ["---"] * len(HEADINGS), *_rows):
        terminalreporter.line(f"| {' | '.join(cells)} |")
    terminalreporter.line("")
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    for note in (*_notes, f"The machine: {machine}."):
        terminalreporter.line(f"- {note}")
