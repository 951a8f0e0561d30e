"""Claims files, and statements posed without one."""

from fractions import Fraction
from pathlib import Path

import pytest

from odecheck.errors import InputError
from odecheck.files.claims import find_claims_files, load_paper
from odecheck.files.model import model_from_text
from odecheck.files.objects import Omission
from odecheck.files.statements import pose, repose, written
from odecheck.language.parser import parse
from odecheck.language.printing import to_text
from odecheck.language.syntax import names_in, unnamed

CLAIM = '[[claim]]\nid = "a"\nholds = "K > 0"\n'
OLD = """\
[equations]
X = "a*X*(1 - X/K) - X*y"
y = "X*y - d*y"
[parameters]
a = "positive"
K = "positive"
d = "positive"
[let]
ratio = "d/a"
crowding = "y/K"
"""
RESCALING = """\
[[claim]]
id = "a"
given = "ratio < 1"
[claim.rescaling]
from = "../models/old.toml"
states = { X = "a*x" }
time = "1/a"
parameters = { r = 1, m = "ratio" }
"""


def test_a_paper_is_read(load):
    paper = load("""\
[paper]
authors = ["A", "B"]
year = 1963
note = '''
[[claim]]'''
[let]
E1 = "(K, 0)"
[symbols]
lam = "real"
[scenario.rich]
extends = "poor"
K = 10
[scenario.poor]
extends = "default"
r = "1/3"

[[claim]]  # [[claim]]
id = "a"
where = "Theorem 1"
kind = "conclusion"
doubt = "blurred"
at = "rich"
given = "lam > eaten"
holds = "stable(E1)"
[[omitted]]
where = "Figure 1"
what = "a portrait"
why = "no numbers"
""")
    (claim,) = paper.claims
    assert (claim.id, claim.line, claim.where, claim.kind, claim.doubt) == (
        "a",
        19,
        "Theorem 1",
        "conclusion",
        "blurred",
    )
    assert claim.statement.problem.fixed == {"r": Fraction(1, 3), "K": 10, "m": Fraction(1, 10)}
    assert names_in(claim.statement.problem.given) == {"lam", "x", "y"}
    assert (list(paper.scenarios), paper.about["year"]) == (["default", "rich", "poor"], 1963)
    assert paper.omitted == (Omission("Figure 1", "a portrait", "no numbers"),)


def test_a_scenario_may_extend_the_models_under_the_same_name(load):
    assert load('[scenario.default]\nextends = "default"\nr = 3').scenarios["default"] == {
        "r": 3,
        "K": 2,
        "m": Fraction(1, 10),
    }


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ("", None),
        ('holds = "K > 1"', ("K > 1", "r > 0", "default")),
        ('given = "r > 1"', ("K > 0", "r > 1", "default")),
        ('given = ""\nat = ""', ("K > 0", None, None)),
    ],
)
def test_a_correction_inherits_what_it_does_not_give(load, keys, expected):
    paper = load(f'{CLAIM}given = "r > 0"\nat = "default"\n[claim.erratum]\nkind = "number"\n{keys}')
    correction = paper.claims[0].erratum.correction
    assert (correction and (correction.holds, correction.given, correction.problem.at)) == expected


def test_lets_and_scenarios_carry_over_to_another_model(load):
    other = '[equations]\nx = "q - eaten"\ny = "-K*y"\n[parameters]\nq = "real"\nK = "real"\n[let]\neaten = "x"'
    body = '[let]\nu = "2*eaten"\nunused = "r"\n[scenario.s]\nextends = "default"\nq = 5\n'
    body += '[[claim]]\nid = "a"\nmodel = "../models/other.toml"\nat = "s"\nholds = "u > 0"\n'
    paper = load(body + '[claim.erratum]\nkind = "formula"\nholds = "u > q"', other=other)
    claim = paper.claims[0]
    assert (claim.statement.problem.fixed, names_in(claim.statement.problem.holds)) == ({"q": 5, "K": 2}, {"x"})
    assert claim.erratum.correction.problem.model.title == "other"
    assert "q" not in paper.scenarios["s"]


def test_a_rescaling_and_its_correction(load):
    erratum = '[claim.erratum]\nkind = "formula"\nrescaling.parameters.K = "K/a"'
    claim = load(RESCALING + erratum, old=OLD).claims[0]
    change, corrected = claim.statement.problem.rescaling, claim.erratum.correction.problem.rescaling
    assert (change.states, change.time) == ({"X": parse("a*x"), "y": parse("y")}, parse("1/a"))
    assert [to_text(unnamed(tree)) for tree in change.parameters.values()] == ["1", "K", "d/a"]
    assert corrected.parameters == change.parameters | {"K": parse("K/a")}
    assert names_in(repose(claim.statement, given="x < K").problem.given) == {"x", "K"}


@pytest.mark.parametrize(
    ("body", "line", "advice"),
    [
        (CLAIM.replace("claim", "claims"), 3, "Did you mean `claim`?"),
        ('[claim]\nid = "a"', 3, "double brackets"),
        (CLAIM + 'gievn = "r > 0"', 6, "Did you mean `given`?"),
        (CLAIM + CLAIM, 7, "line 3"),
        (CLAIM + CLAIM.replace('"a"', '"b"').replace("K", "k"), 8, "Did you mean `K`?"),
        ('claim = [\n{ id = "a", holds = "K > 0" },\n{ id = "b", holds = "K" }]', 5, "where a statement belongs"),
        ('[[claim]]\nholds = "K > 0"', 3, "no `id`"),
        ('[[claim]]\nid = "a"', 3, "no `holds`"),
        (CLAIM + 'given = "r = 1"', 6, "`==`"),
        (CLAIM + 'at = "defualt"', 6, "Did you mean `default`?"),
        (CLAIM + "says = 3", 6, "in quotes"),
        (CLAIM + 'kind = "formual"', 6, "Did you mean `formula`?"),
        (CLAIM + 'model = "../models/mm.toml"', 6, "Did you mean `m.toml`?"),
        (CLAIM + 'model = "models/old"', 6, "Did you mean `../models/old.toml`?"),
        (CLAIM + 'if = "r > 0"', 6, "its `given`"),
        (CLAIM + 'given: "r > 0"', 6, "`given = ...`"),
        (CLAIM + 'given = "r > 0"\ngiven = "m > 0"', 7, "with `and`"),
        (CLAIM + 'at = "r = 1"', 6, "Put the values in a table"),
        (CLAIM + "% a remark", 6, "begins with `#`"),
        (CLAIM + "```", 6, "Markdown"),
        ('[let]\nE* = "(0, 0)"', 4, "`x_star`"),
        ('[let]\nx = "K"', 4, "`x_star`"),
        ("[let]\nR0 = '$R_0 = r/m$'", 4, "right of `=`"),
        ('[let]\na = "1"\n[let]', 5, "one heading"),
        ("[scenario.Figure 1]", 3, "`[scenario.Figure_1]`"),
        ("[scenario.a]\nr = 1, K = 2", 4, "line of its own"),
        ("[scenario.a]\nx = 1", 4, "`[initial]`"),
        ("[scenario.a]\nr = 1\n" + CLAIM.replace("K > 0", "cycles((1, 1))") + 'at = "a"', 7, "the claim's scenario"),
        (CLAIM + 'model = "../models"', 6, "a folder"),
        (CLAIM + '[claim.erratum]\nnote = "wrong"', 6, "no `kind`"),
        (CLAIM + '[claim.erratum]\nkind = "number"\nhold = "K > 1"', 8, "Did you mean `holds`?"),
        (CLAIM + '[claim.erratum]\nkind = "number"\nholds = "K >"', 8, "missing"),
        (CLAIM.replace("K > 0", "cycles((1, 1))"), 5, "these are free: r, K, m"),
        ("[paper]\nauthor = []", 4, "Did you mean `authors`?"),
        ('[[omitted]]\nwhat = "a figure"', 3, "no `why`"),
        ('[let]\neaten = "1"', 4, "of the model already"),
        ('[symbols]\nK = "real"', 4, "a parameter already"),
        ('[scenario.a]\nextends = "b"\n[scenario.b]\nextends = "a"', 6, "a extends b extends a"),
        ('[scenario.a]\nextends = "defualt"', 4, "Did you mean `default`?"),
        ('[scenario.a]\nextend = "default"', 4, "Did you mean `extends`?"),
        (RESCALING.replace("time", "tiem"), 9, "Did you mean `time`?"),
        (RESCALING.replace("1/a", "1/x"), 9, "depends on the state"),
        (RESCALING.replace("1/a", "1/r"), 9, "in the old parameters"),
        (RESCALING.replace("a*x", "crowding"), 8, "`crowding` is not declared"),
        (RESCALING.replace("X =", "x ="), 8, "Did you mean `X`?"),
        (RESCALING.replace("r = 1, ", ""), 10, "does not give `r`"),
        (RESCALING.replace("given", "holds"), 5, "not both"),
        (RESCALING.replace('given = "ratio < 1"', 'at = "default"'), 5, "takes no `at`"),
        (RESCALING.replace("ratio < 1", "stable((0, 0))"), 5, "cannot be used"),
    ],
)
def test_a_bad_claims_file_has_its_line_and_mend(load, body, line, advice):
    with pytest.raises(InputError) as caught:
        load(body, old=OLD)
    assert (Path(caught.value.file).name, caught.value.line) == ("c.toml", line)
    assert advice in str(caught.value)


def test_an_error_in_the_model_is_placed_in_the_model(load, model_text, tmp_path):
    with pytest.raises(InputError) as caught:
        load(CLAIM, model=model_text.replace("m*y", "m y"))
    assert (caught.value.file, caught.value.line) == (str(tmp_path / "models" / "m.toml"), 7)


@pytest.mark.parametrize("path", [r'"..\models\theta.toml"', r"'..\models\theta.toml'", r'"..\\models\\theta.toml"'])
def test_a_path_may_have_backslashes(load, path):
    paper = load(f"{CLAIM}model = {path}", theta=OLD)
    assert paper.claims[0].statement.problem.model.title == "theta"


def test_files_are_found_once_each(tmp_path):
    for name in ("claims/a.toml", "claims/more/b.TOML", "claims/._a.toml", "claims/notes.md", "models/a.toml"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    found = find_claims_files([tmp_path, tmp_path / "claims/more/../a.toml"])
    assert found == [tmp_path / "claims/a.toml", tmp_path / "claims/more/b.TOML"]
    with pytest.raises(InputError, match="Did you mean `claims`"):
        find_claims_files([tmp_path / "claim"])
    (tmp_path / "empty").mkdir()
    with pytest.raises(InputError, match="no claims file"):
        find_claims_files([tmp_path / "empty"])


def test_a_model_file_is_no_claims_file(tmp_path, model_text):
    (tmp_path / "m.toml").write_text(model_text, encoding="utf-8")
    with pytest.raises(InputError, match="This is a model file"):
        load_paper(tmp_path / "m.toml")


def test_a_posed_statement_is_that_of_a_file(load):
    paper = load('[let]\nu = "K*lam"\n[symbols]\nlam = "real"\n[[claim]]\nid = "a"\nat = "default"\nholds = "u > r"')
    posed = pose(paper.model, "u > r", at="default", lets={"u": "K*lam"}, symbols={"lam": "real"})
    assert posed == paper.claims[0].statement


def test_a_simulation_needs_a_value_for_each_parameter(model_text):
    model = model_from_text(model_text)
    assert pose(model, "exists K ~ 2.0: cycles((1, 1))", values={"r": 1, "m": 0.1}).problem.fixed["m"] * 10 == 1
    with pytest.raises(InputError, match="these are free: K"):
        pose(model, "limit((1, 1)) ~ (1, 1)", values={"r": 1, "m": 0.1})


def test_a_statement_is_posed_again_with_changes(model_text):
    model = model_from_text(model_text)
    statement = pose(model, "u > 0", "r > 1", at="default", lets={"u": "K - m"})
    assert written(statement) == (parse("u > 0"), parse("r > 1"))
    assert repose(statement) == statement
    changed = repose(statement, holds=parse("u >= 0"), given=None, lets={"u": "K + m"})
    assert changed == pose(model, "u >= 0", at="default", lets={"u": "K + m"})
    assert repose(statement, fixed={"r": Fraction(5)}).problem.fixed == {"r": 5}
    with pytest.raises(InputError, match="outside its range"):
        repose(statement, fixed={"r": Fraction(-5)})
