"""`odecheck check` gives the verdicts that the format's conformance cases expect."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

CLAIMS = Path(__file__).parent / "conformance" / "claims"
EXPECTED = {
    (path.name.replace(".expected.json", ".toml"), claim): expected
    for path in sorted(CLAIMS.glob("*.expected.json"))
    for claim, expected in json.loads(path.read_text(encoding="utf-8")).items()
}


@pytest.fixture(scope="module")
def records():
    options = ["--no-cache", "--jobs", "1", "--budget", "120", "--json", "-"]
    run = subprocess.run([sys.executable, "-m", "odecheck", "check", CLAIMS, *options], capture_output=True)
    assert run.returncode == 1, run.stderr
    return {(Path(record["file"]).name, record["id"]): record for record in json.loads(run.stdout)["claims"]}


def test_every_claim_has_an_expected_verdict(records):
    assert records and records.keys() == EXPECTED.keys()


@pytest.mark.parametrize("claim", EXPECTED, ids="::".join)
def test_the_verdict_is_the_expected_one(records, claim):
    record, expected = records[claim], EXPECTED[claim]
    # A proof is welcome where samples would do.
    assert record["verdict"] in {expected["verdict"], expected["verdict"].replace("supported", "proved")}
    assert record["boundary_only"] or not expected.get("boundary_only")
