"""Faults: the tests that kill a worker, fill the disk, interrupt a run and start two at once."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from trust.ledger import Ledger, table
from trust.trials import ROOT

TESTS = "tests/running/test_faults.py"


def measure(ledger: Ledger) -> str:
    with TemporaryDirectory() as scratch:
        report = Path(scratch, "junit.xml")
        command = [sys.executable, "-m", "pytest", "-q", TESTS, f"--junitxml={report}"]
        run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        cases = list(ElementTree.parse(report).iter("testcase")) if report.exists() else []
    if run.returncode:
        print(run.stdout, run.stderr)
        ledger.faults.append(f"FAILED: pytest {TESTS}")
    outcomes: dict[str, set[str]] = {}
    for case in cases:
        name = case.attrib["name"].partition("[")[0].removeprefix("test_").replace("_", " ")
        outcomes.setdefault(name, set()).update(child.tag for child in case)
    rows = [(name, ", ".join(sorted(own)) or "passed", "passed") for name, own in outcomes.items()]
    return table(("fault", "measured", "target"), rows)
