"""The pages on files and on the language say what the code does."""

import re
from pathlib import Path

import pytest

from odecheck import limits
from odecheck.files.claims import find_claims_files, load_paper
from odecheck.language.functions import FUNCTIONS

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("page", ["files.md", "language.md", "importing.md"])
def test_the_examples_load(tmp_path, page):
    for text, name in re.findall(r"```toml\n(# (\S+)\n.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert all(load_paper(path).claims for path in find_claims_files([tmp_path]))


def test_every_function_is_described():
    assert FUNCTIONS - set(re.findall(r"`(\w+)[`(]", (DOCS / "language.md").read_text("utf-8"))) == set()


def test_the_limits_are_those_in_force():
    names = "EXPRESSION NAME NESTING DEPTH EXPANSION CALLS DIGITS EXPONENT POWER CONSTANT_DIGITS"
    stated = re.findall(r"\| ([0-9,]+) \|\n", (DOCS / "language.md").read_text("utf-8"))
    assert stated == [f"{getattr(limits, f'MAX_{name}'):,}" for name in names.split()]
    assert f"{limits.MAX_TOML_BYTES:,} bytes" in (DOCS / "files.md").read_text("utf-8")
