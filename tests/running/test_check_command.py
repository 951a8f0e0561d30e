import json
import os
import pty
import re
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import pytest
from stand_ins import NEEDS_SOLVER, claim, finish, start, start_odecheck, write_paper


@pytest.fixture
def check(tmp_path):
    return lambda *arguments, **options: finish(start_odecheck(tmp_path, "check", *arguments, **options))


def test_a_failure_in_full_an_erratum_in_a_line_and_the_summary(tmp_path, check):
    details = 'where = "Theorem 3"\nsays = "It is so."\ngiven = "r < 2"\ndoubt = "The scan is faint."'
    write_paper(tmp_path, claim("a", "fine"), claim("b", "wrong", details), claim("c", "wrong k", correction="fine"))
    run = check()
    assert (run.returncode, run.stderr) == (1, "")
    evidence = re.compile(r"  fails at  r = .*, wrong = .*\n  there     wrong .*\n  checked   exactly.*\n")
    assert evidence.sub("EVIDENCE\n", run.stdout).splitlines() == [
        "claims/a.toml:14  c  REFUTED  known erratum (formula)",
        "  hint      Mend wrong + k > 0.",
        "(Add -v for the evidence on known errata.)",
        "",
        "claims/a.toml:7  b (Theorem 3)  REFUTED",
        "  says      It is so.",
        "  claim     given r < 2: wrong > 0",
        "EVIDENCE",
        "  hint      Mend wrong > 0.",
        "  doubt     The scan is faint.",
        "",
        "claims/a.toml: 3 claims: 1 proved, 2 refuted",
        "  1 passed, 1 known erratum (1 formula), 1 failed; 1 in doubt",
        "",
        "FAILED: 1 passed, 1 known erratum (1 formula), 1 failed; 1 in doubt",
    ]
    assert "  hint      Mend wrong + k > 0.\n  erratum   (formula) A sign is lost.\n" in check("-v").stdout


def test_json_is_alone_on_standard_output_or_in_its_file(tmp_path, check):
    write_paper(tmp_path, claim("a", "fine"), claim("b", "wrong", correction="fine"))
    run = check("claims/a.toml", "--json", "-")
    document = json.loads(run.stdout)
    assert (run.returncode, document["format"]) == (0, 1)
    expected = {
        "file": "claims/a.toml",
        "id": "b",
        "verdict": "refuted",
        "boundary_only": False,
        "hint": "Mend wrong > 0.",
        "correction_verdict": "proved",
    }
    refuted = document["claims"][1]
    assert {key: refuted[key] for key in expected} == expected
    assert list(refuted["counterexample"]) == ["r", "k", "wrong"] and Fraction(refuted["counterexample"]["wrong"]) <= 0
    assert [document["claims"][0][name] for name in ("counterexample", "hint", "correction_verdict")] == [None] * 3
    check("--json", "out/results.json")
    cached = json.loads((tmp_path / "out/results.json").read_text())
    assert cached["claims"] == [{**each, "seconds": 0} for each in document["claims"]]


def test_a_cross_check_is_counted_in_the_summary(tmp_path, check):
    write_paper(tmp_path, NEEDS_SOLVER, claim("b", "unsound"), claim("c", "fine"))
    run = check("--cross-check")
    assert run.returncode == 1 and "cvc5, a second solver, confirms 1 of 2 solver proofs\n" in run.stdout


def test_every_bad_file_is_reported(tmp_path, check):
    write_paper(tmp_path, claim("a", "fien"))
    write_paper(tmp_path, claim("a", "fine"), name="claims/b.toml")
    write_paper(tmp_path, "[[claim", name="claims/c.toml")
    run = check("--json", "-")
    assert (run.returncode, run.stdout) == (2, "")
    assert "claims/a.toml:5:" in run.stderr and "`fine`" in run.stderr and "claims/c.toml:3:" in run.stderr


@pytest.mark.parametrize(
    "arguments",
    [["nowhere"], ["--budget", "-1"], ["--jobs", "0"], ["--json", "claims"], ["--json", "claims/a.toml"], ["--no"]],
)
def test_bad_arguments_exit_with_2_and_harm_no_file(tmp_path, check, arguments):
    path = write_paper(tmp_path, claim("a", "fine"))
    before = path.read_text()
    run = check(*arguments)
    assert (run.returncode, run.stdout, path.read_text()) == (2, "", before) and run.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_sent_to_a_full_disk_ends_in_a_message(tmp_path, check):
    write_paper(tmp_path, claim("a", "fine"))
    with Path("/dev/full").open("w") as full:
        run = check(stdout=full)
    assert (run.returncode, run.stderr) == (2, "odecheck could not finish: [Errno 28] No space left on device\n")


def on_a_terminal(folder, *arguments):
    ours, theirs = pty.openpty()
    process = start_odecheck(folder, *arguments, stdout=theirs, stderr=theirs, env={"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while part := os.read(ours, 4096):
            shown += part
    os.close(ours)
    process.wait()
    return shown.decode()


def test_a_terminal_gets_a_progress_bar_and_users_text_stays_text(tmp_path):
    write_paper(tmp_path, claim("a", "wrong", r'says = "[/bold] \u001b]0;title\u0007 \u202e\nOK: forged"'))
    shown = on_a_terminal(tmp_path, "check")
    assert "Checking claims" in shown and "1/1" in shown
    assert r"[/bold] \x1b]0;title\x07 \u202e OK: forged" in shown


def test_a_terminal_without_greek_letters_still_gets_the_verdict(tmp_path, check):
    write_paper(tmp_path, claim("a", "wrong", 'says = "α is small."'))
    assert r"\u03b1 is small." in check(env={"PYTHONIOENCODING": "cp1252"}).stdout


def test_a_cached_run_starts_no_process_and_loads_no_mathematics(tmp_path, check):
    write_paper(tmp_path, claim("a", "fine"), claim("b", "wrong", correction="fine"))
    first = check()
    code = """
import stand_ins, subprocess, sys
sys.modules.update(dict.fromkeys(["flint", "hypothesis", "mpmath", "numpy", "scipy", "sympy", "z3"]))
stand_ins.install()
from odecheck import cli
from odecheck.running import pool
del pool.Pool._start
cli.main(["check"])
"""
    assert finish(start(tmp_path, "-c", code)).stdout == first.stdout


def test_the_package_runs_as_a_module(tmp_path):
    assert finish(start(tmp_path, "-m", "odecheck", "--version")).stdout.startswith("odecheck ")
