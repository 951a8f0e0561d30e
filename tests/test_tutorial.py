"""docs/tutorial.md, followed step by step in an empty folder, and the links among the pages."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

from odecheck.cli import app

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", PAGES[ROOT / "docs/tutorial.md"], re.DOTALL)
CLAIMS = Path("claims/vaccination.toml")


def run(command, folder):
    environment = os.environ | {"ODECHECK_CACHE_DIR": str(folder.with_name("cache")), "COLUMNS": "120"}
    arguments = [sys.executable, "-m", *shlex.split(command)]
    return subprocess.run(arguments, cwd=folder, env=environment, capture_output=True, text=True, timeout=300)


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    """The folder after the last command, and for each command what the page shows and what it did."""
    folder = tmp_path_factory.mktemp("tutorial") / "work"
    folder.mkdir()
    shutil.copy(ROOT / "docs/vaccination.tex", folder)
    steps = []
    for language, text in BLOCKS[:-1]:
        if language == "toml":
            with (folder / CLAIMS).open("a", encoding="utf-8") as file:
                file.write(text)
        else:
            command, _, shown = text.removeprefix("$ ").partition("\n")
            steps.append((shown, run(command, folder)))
    return folder, steps


def verdicts_after(followed, old, new):
    folder, _ = followed
    edited = CLAIMS.with_name("edited.toml")
    text = (folder / CLAIMS).read_text(encoding="utf-8")
    assert text.count(old) == 1
    (folder / edited).write_text(text.replace(old, new), encoding="utf-8")
    return {
        claim["id"]: claim for claim in json.loads(run(f"odecheck check {edited} --json -", folder).stdout)["claims"]
    }


def test_four_commands_print_what_is_shown_and_end_in_a_report(followed):
    folder, steps = followed
    for shown, done in steps:
        assert doctest.OutputChecker().check_output(shown, done.stdout, doctest.ELLIPSIS), done.stdout + done.stderr
    assert [done.returncode for _, done in steps] == [0, 0, 1, 0]
    page = (folder / "reports/index.html").read_text(encoding="utf-8")
    assert "Conclusions that fall" in page and "Where the conclusion is claimed, and where it is true" in page
    assert len(list(folder.glob("reports/evidence/*/*.py"))) == 2


def test_the_hinted_formula_proves_the_theorem(followed):
    claims = verdicts_after(followed, r"{\gamma(\mu", r"{\mu(\mu")
    assert claims["threshold"]["verdict"] == "proved"
    assert "1.5" in claims["r0-value"]["findings"][0]["text"]


def test_the_erratum_is_borne_out(followed):
    last_line = '\nholds = "stable(E0)"\n'
    claim = verdicts_after(followed, last_line, last_line + BLOCKS[-1][1])["threshold"]
    assert (claim["outcome"], claim["correction_verdict"]) == ("xfailed", "proved")


def anchors(text):
    headings = re.findall(r"^#+ (.*)", re.sub(r"(?s)```.*?```", "", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_among_the_pages_leads_somewhere():
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", re.sub(r"(?s)```.*?```|`.*?`", "", text)):
            target = (page.parent / name).resolve() if name else page
            assert target.exists() and (not anchor or anchor in anchors(PAGES[target])), (page.name, name, anchor)


@pytest.mark.parametrize(
    ("command", "page"),
    [("check", "commands"), ("report", "report"), ("diff", "diff"), ("analyze", "analyze"), ("new", "importing")],
)
def test_every_option_is_described(command, page):
    text = PAGES[ROOT / f"docs/{page}.md"]
    if "commands.md#options" in text:
        text += PAGES[ROOT / "docs/commands.md"]
    options = {name for each in typer.main.get_command(app).commands[command].params for name in each.opts}
    assert {name for name in options if name.startswith("--")} <= set(re.findall(r"--[\w-]+", text))
