import os
import shutil
import subprocess
import sys
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import odecheck
from odecheck.files.claims import load_paper
from odecheck.files.objects import Model, Problem
from odecheck.language.syntax import Name, Op
from odecheck.running import cache
from odecheck.running.cache import Cache, Keys, bare_problem, key

FILES = {
    "model.toml": """format = 1
title = "Logistic"
assume = "r < 100"
[equations]
x = "r*x*(1 - crowding)"
y = "-y"
[parameters]
r = "positive"
k = { range = "(0, 50)", about = "capacity" }
[states]
y = "real"
[let]
crowding = "x/k"
spare = "r + 1"
[scenario.shared]
r = 7
[initial]
x = 4
y = 1
""",
    "old.toml": 'format = 1\ntitle = "Old"\n[equations]\nX = "a*X"\nY = "-Y"\n[parameters]\na = "nonnegative"\n',
    "paper.toml": """format = 1
model = "model.toml"
[paper]
year = 1838
[let]
E = "(top, 0)"
top = "k"
unused = "2*k"
[symbols]
lam = "[0, 1]"
[scenario.base]
r = 1.5
k = 3
[scenario.other]
extends = "base"
k = 9
[[claim]]
id = "first"
says = "It is so."
at = "base"
given = "lam < r"
holds = "E.x ~ 3.0"
[[claim]]
id = "second"
[claim.rescaling]
from = "old.toml"
states = { X = "2*x", Y = "y" }
time = "1/a"
parameters = { r = "a", k = "1" }
""",
}


def keys_after(folder, old="", new=""):
    assert not old or sum(text.count(old) for text in FILES.values()) == 1
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text.replace(old, new))
    return [key(bare_problem(claim.statement.problem)) for claim in load_paper(folder / "paper.toml").claims]


@pytest.mark.parametrize(
    ("old", "new", "number"),
    [
        ("1 - crowding", "1 + crowding", 0),
        ('"x/k"', '"x/k^2"', 0),
        ("r < 100", "r <= 100", 0),
        ("(0, 50)", "(0, 50]", 0),
        ("(0, 50)", "(0, 51)", 0),
        ('y = "real"', 'y = "positive"', 0),
        ('x = "r*x*(1 - crowding)"\ny = "-y"', 'y = "-y"\nx = "r*x*(1 - crowding)"', 0),
        ("r = 7", "r = 8", 0),
        ("x = 4", "x = 5", 0),
        ('top = "k"', 'top = "r"', 0),
        ('E = "(top, 0)"\ntop =', 'E = "(peak, 0)"\npeak =', 0),
        ("[0, 1]", "[0, 1)", 0),
        ("r = 1.5", "r = 1.5000000000000000000000001", 0),
        ("k = 9", "k = 10", 0),
        ("[scenario.other]", "[scenario.renamed]", 0),
        ('at = "base"', 'at = "other"', 0),
        ('at = "base"', "", 0),
        ("lam < r", "r < lam", 0),
        ('given = "lam < r"', "", 0),
        ("~ 3.0", "~ 3.00", 0),
        ("~ 3.0", "~ 3.0i", 0),
        ("E.x", "E.y", 0),
        ('"a*X"', '"a*X^2"', 1),
        ('"nonnegative"', '"positive"', 1),
        ('"2*x"', '"3*x"', 1),
        ('"1/a"', '"a"', 1),
        ('k = "1"', 'k = "2"', 1),
        ('y = "-y"', 'y = "y"', 1),
    ],
)
def test_an_edit_that_may_change_a_result_changes_its_key(tmp_path, old, new, number):
    assert keys_after(tmp_path / "a")[number] != keys_after(tmp_path / "b", old, new)[number]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("Logistic", "Verhulst"),
        ('"Old"', '"Older"'),
        ("capacity", "ceiling"),
        ("r + 1", "r + 2"),
        ("2*k", "3*k"),
        ("1838", "1845"),
        ("It is so.", "It is not so."),
        ('"first"', '"renamed"'),
        ("[paper]", "# A comment moves every line.\n[paper]"),
        ("lam < r", "lam<(r)"),
        ("r = 1.5", 'r = "3/2"'),
    ],
)
def test_other_edits_and_another_folder_do_not(tmp_path, old, new):
    assert keys_after(tmp_path / "a") == keys_after(tmp_path / "b", old, new)


@pytest.mark.parametrize("name", [field.name for field in fields(Problem) if field.name not in ("model", "rescaling")])
def test_every_field_of_a_problem_is_in_its_key(name):
    problem = Problem(Model("", {}, {}, {}), None)
    assert key(bare_problem(problem)) != key(bare_problem(replace(problem, **{name: "other"})))


leaves = st.none() | st.booleans() | st.integers(0, 2) | st.text("1,'[#", max_size=3) | st.just(Fraction(1))
values = st.recursive(leaves, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(leaves, inner, max_size=2))


@given(st.lists(values, min_size=2, max_size=8))
def test_keys_are_equal_only_for_the_same_content(contents):
    keys = Keys()
    assert len({keys(value) for value in contents}) == len({repr(value) for value in contents})


def test_a_key_is_not_mistaken_for_that_of_a_freed_object():
    keys = Keys()
    assert len({keys(Name(f"x{number}")) for number in range(100)}) == 100


def test_deep_trees_shared_trees_and_huge_numbers_have_keys():
    def tower(bottom):
        for _ in range(3000):
            bottom = Op("+", (bottom, bottom))
        return bottom

    assert key(tower(Name("x"))) == key(tower(Name("x"))) != key(tower(Name("y")))
    assert key(Fraction(10**9000)) != key(Fraction(10**9000 + 1))


def test_what_has_no_stable_content_is_refused_as_a_key():
    with pytest.raises(TypeError):
        key(object())


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data.replace(b"refuted", b"proved"),
        lambda data: data[:-3],
        lambda data: b"",
        lambda data: b"\xff\xfe\x00",
        lambda data: b"[]",
        lambda data: b"{}",
        lambda data: b"[" * 10**5,
    ],
)
def test_a_damaged_entry_is_a_miss_and_can_be_replaced(root, damage):
    Cache().put("a", {"verdict": "refuted"})
    (entry,) = root.rglob("*.json")
    entry.write_bytes(damage(entry.read_bytes()))
    assert Cache().get("a") is None
    Cache().put("a", {"verdict": "refuted", "text": "α", "numbers": (1.5, None)})
    assert Cache().get("a") == {"verdict": "refuted", "text": "α", "numbers": [1.5, None]}


def test_an_entry_under_another_key_is_a_miss(root):
    Cache().put("a", 1)
    (entry,) = root.rglob("*.json")
    entry.rename(entry.with_name("b.json"))
    assert Cache().get("b") is None


def test_a_cache_that_cannot_be_written_is_no_error(root):
    root.write_text("a file in the folder's place")
    Cache().put("a", 1)
    assert Cache().get("a") is None


def test_only_long_unused_editions_of_our_own_are_deleted(root):
    old, recent, foreign = root / f"results-{'0' * 32}", root / f"results-{'1' * 32}", root / "results-of-mine"
    for path in (old, recent, foreign):
        path.mkdir(parents=True)
    for path in (old, foreign):
        os.utime(path, (0, 0))
    Cache().put("a", 1)
    assert [path.exists() for path in (old, recent, foreign)] == [False, True, True]


def test_the_cache_is_not_in_the_checked_folder(tmp_path, monkeypatch):
    monkeypatch.delenv(cache.VARIABLE)
    monkeypatch.chdir(tmp_path)
    assert cache.folder().is_absolute() and not cache.folder().is_relative_to(tmp_path)


def test_other_code_or_other_libraries_do_not_see_an_entry(tmp_path, root):
    shutil.copytree(Path(odecheck.__file__).parent, tmp_path / "odecheck")

    def seen_before():
        code = "from odecheck.running.cache import Cache; print(Cache().get('a')); Cache().put('a', 1)"
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "1\n"

    assert [seen_before(), seen_before()] == [False, True]
    for name in ("algebra/polynomials/poly.py", "hints/search.py"):
        with (tmp_path / "odecheck" / name).open("a") as source:
            source.write("# An edit.\n")
        assert not seen_before()
    (tmp_path / "z3_solver-99.dist-info").mkdir()
    (tmp_path / "z3_solver-99.dist-info" / "METADATA").write_text("Name: z3-solver\nVersion: 99\n")
    assert [seen_before(), seen_before()] == [False, True]


def test_nothing_is_kept_by_a_process_whose_code_was_replaced_under_it(tmp_path, root):
    shutil.copytree(Path(odecheck.__file__).parent, tmp_path / "odecheck")
    code = """
from odecheck.running.cache import Cache
with open("odecheck/verdicts/decide.py", "a") as source:
    source.write("# An upgrade.")
Cache().put("a", 1)
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert not list(root.rglob("*.json"))


def test_an_edit_is_missed_once(tmp_path, monkeypatch):
    monkeypatch.setenv("ODECHECK_CACHE_DIR", str(tmp_path / "cache"))
    (path := tmp_path / "paper.toml").touch()
    os.utime(path, (2000, 2000))
    assert Cache().has_missed([path]) and Cache(enabled=False).has_missed([path])
    Cache().put("key", 1)
    assert not Cache().has_missed([path])
    os.utime(next((tmp_path / "cache").iterdir()), (1000, 1000))
    assert [Cache().has_missed([path]) for _ in range(2)] == [True, False]
