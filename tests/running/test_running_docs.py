"""The examples of docs/commands.md and docs/api.md give what those pages show."""

import doctest
import json
import re

import pytest
from manual import DOCS, read_page, write_examples
from stand_ins import finish, start

COMMANDS = read_page("commands.md")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_examples("commands.md", tmp_path_factory.mktemp("docs"))


def test_check_prints_what_is_shown_and_every_json_key_is_explained(folder):
    run = finish(start(folder, "-m", "odecheck", "check", "--json", "-"))
    shown = re.search(r"\$ odecheck check\n(.*?)```", COMMANDS, re.DOTALL)[1]
    assert doctest.OutputChecker().check_output(shown, run.stderr, doctest.ELLIPSIS), run.stderr
    rows = re.findall(r"^\| (`.*?) \|", COMMANDS.partition("## JSON")[2], re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(rows))) == json.loads(run.stdout)["claims"][0].keys()


def test_the_api_page(folder, monkeypatch):
    monkeypatch.chdir(folder)
    failed, tried = doctest.testfile(
        str(DOCS / "api.md"), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert tried and not failed
