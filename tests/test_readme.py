"""The README's finding is what odecheck prints, and its claim is one that odecheck reads."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import odecheck

ROOT = Path(__file__).parents[1]
BLOCKS = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL))


def test_the_finding_is_real(monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    command = [sys.executable, "-m", "odecheck", "check", "claims/alidrus.toml", "--verbose"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=300, check=True).stdout
    shown = BLOCKS["text"].splitlines()
    (finding,) = (block for block in printed.split("\n\n") if shown[0] in block)
    assert [line for line in shown if line not in finding.splitlines()] == ["  ..."]


def test_the_claim_is_a_theorem_about_an_epidemic():
    (claim,) = tomllib.loads(BLOCKS["toml"])["claim"]
    model = odecheck.build_model(
        {"S": "m - b*S*I - m*S", "I": "b*S*I - (g + m)*I"}, dict.fromkeys("bgm", "positive"), let={"R0": "b/(g + m)"}
    )
    assert odecheck.check(model, claim["holds"], given=claim["given"]).verdict == "proved"
