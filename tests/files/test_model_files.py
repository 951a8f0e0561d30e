"""Model files, however they are saved and typed."""

import codecs
import tomllib
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from odecheck import limits
from odecheck.errors import InputError
from odecheck.files import writing
from odecheck.files.model import load_model, model_from_table, model_from_text
from odecheck.files.objects import Range
from odecheck.files.toml import read_toml
from odecheck.files.values import exact_number, read_range
from odecheck.language.printing import to_text

SEEDED = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)


def test_a_model_is_read_exactly(model_text):
    model = model_from_text(model_text + '[states]\ny = "real"\n[initial]\nx = 1e-30\ny = -1_0.5')
    assert {name: to_text(tree) for name, tree in model.equations.items()} == {
        "x": "r*x*(1 - x/K) - eaten",
        "y": "eaten - m*y",
    }
    assert [str(interval) for interval in (model.states | model.parameters).values()] == [
        *("nonnegative", "real", "positive", "positive", "(0, 1]")
    ]
    assert model.scenarios == {"default": {"r": 1, "K": 2, "m": Fraction(1, 10)}}
    assert model.initial == {"x": Fraction(1, 10**30), "y": Fraction(-21, 2)}
    assert (model.about, to_text(model.assume)) == ({"K": "carrying capacity"}, "m < 10*K")


def test_a_dictionary_serves_as_a_file(model_text):
    assert model_from_table(tomllib.loads(model_text)) == model_from_text(model_text)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.encode("utf-32"),
        lambda text: text.replace("*", "×").replace("-", "–").encode("cp1252"),
        lambda text: text.encode().replace(b"*", b"\xd7"),
        lambda text: text.replace(" ", "\u00a0").encode(),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" = ", "\u00a0=\u202f").replace(" - ", "\u00a0−\u00a0").encode(),
        lambda text: text.replace("0.1", "1e−1").replace("[let]", "\u200b[let]").encode(),
        lambda text: text.replace("0.1", '"0,1"').replace("(0, 1]", "(0; 1,0]").encode(),
    ],
)
def test_a_file_saved_another_way_gives_the_same_model(tmp_path, model_text, save):
    (tmp_path / "m.toml").write_bytes(save(model_text))
    assert replace(load_model(tmp_path / "m.toml"), path=None) == model_from_text(model_text)


def test_a_greek_key_needs_no_quotes():
    model = model_from_text('[equations]\nx₁ = "-β*x_1"\n[parameters]\nβ = "positive"')
    assert (list(model.parameters), to_text(model.equations["x1"])) == (["beta"], "-beta*x1")


@pytest.mark.parametrize(
    ("old", "new", "encoding"), [("m*y", "μ*y", "cp1253"), ("prey", "жертва", "cp1251"), ("prey", "被食者表", "cp932")]
)
def test_another_code_page_is_named_where_it_matters(tmp_path, model_text, old, new, encoding):
    (tmp_path / "m.toml").write_bytes(model_text.replace("é", "").replace(old, new).encode(encoding))
    with pytest.raises(InputError, match="as UTF-8"):
        load_model(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("data", "advice"), [(b"PK\3\4\0\0 a zip file", "not a text file"), (None, "larger than the limit")]
)
def test_a_file_that_is_not_ours_is_refused(tmp_path, data, advice):
    (tmp_path / "m.toml").write_bytes(data or b"#" * (limits.MAX_TOML_BYTES + 1))
    with pytest.raises(InputError, match=advice):
        load_model(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("old", "new", "line", "advice"),
    [
        ("format = 1", "format = 2\nnovelty = 1", 1, "Upgrade"),
        ("title", "titel", 2, "Did you mean `title`?"),
        ("[parameters]", "[paramaters]", 9, "Did you mean `parameters`?"),
        ("about", "abuot", 11, "Did you mean `about`?"),
        ("m < 10*K", "m", 3, "where a statement belongs"),
        ("m < 10*K", "feasible(state)", 3, "cannot be used in `assume`"),
        ("m < 10*K", "K < m", 17, "it assumes `K < m`"),
        ('"eaten - m*y"', '"eaten - M*y"', 7, "Did you mean `m`?"),
        ('"eaten - m*y"', '"""eaten \\\n - m*y\n + z"""', 9, "`z` is not declared"),
        ('"eaten - m*y"', '"lie(x)"', 7, "cannot be used in an equation"),
        ('"eaten - m*y"', '"2i*y"', 7, "imaginary"),
        ('"eaten - m*y"', "eaten - m*y", 7, "needs quotes"),
        ('"eaten - m*y"', "“eaten - m*y”", 7, "curly"),
        ('"eaten - m*y"', '"eaten - m*y', 7, "not closed"),
        ('"eaten - m*y"', r'"$\frac{x}{m}$"', 7, "single quotes"),
        ('"eaten - m*y"', r'"$\mu$"', 7, "single quotes"),
        ('"eaten - m*y"', r'"$x\nu$"', 7, "single quotes"),
        ('y = "eaten', 'dy/dt = "eaten', 7, "state's name"),
        ('r = "positive"', 'r = "postive"', 10, "Did you mean `positive`?"),
        ('r = "positive"', "r = 1.5", 10, "[scenario.NAME]"),
        ('r = "positive"', 'x = "positive"', 10, "a state already"),
        ('r = "positive"', 'in = "positive"', 10, "word of the claim language"),
        ('r = "positive"', 'r0 = "real"\nr_0 = "real"', 11, "the same name"),
        ("(0, 1]", "(1, 1]", 12, "holds no number"),
        ('eaten = "x*y"', 'eaten = "u"\nu = "2*eaten"', 15, "eaten uses u uses eaten"),
        ('eaten = "x*y"', 'eaten = "u"\nu = "(x, y) + 1"', 16, "where a number belongs"),
        ('eaten = "x*y"', 'eaten = "x"\n"unused(u)" = "u*v"', 16, "`v` is not declared"),
        ('eaten = "x*y"', 'eaten = "x"\nf(u) = "u"', 16, '"f(u)"'),
        ('eaten = "x*y"', 'eaten = "x"\neaten = "y"', 16, "twice"),
        ('eaten = "x*y"', 'eaten = "x"\nassume = "x < 1"', 16, "top of the file"),
        ("m = 0.1", "m = 1.1", 20, "outside its range"),
        ("m = 0.1", "m = 0,1", 20, "`m = 0.1`"),
        ("m = 0.1", 'm = "1,000"', 20, "thousands"),
        ("m = 0.1", "m = nan", 20, "finite"),
        ("m = 0.1", "m = true", 20, "must be a number"),
        ("m = 0.1", 'm = "1/0"', 20, "not a rational"),
        ("m = 0.1", "k = 0.1", 20, "Did you mean `K`?"),
        ("m = 0.1", '[states]\nX = "real"', 21, "Did you mean `x`?"),
        ("m = 0.1", "[initial]\nx = -1", 21, "outside its range"),
        ("m = 0.1", "m = 1e999999999", 20, "limit"),
        ("m = 0.1", 'm = "9^9^9^9"', 20, "limit"),
        pytest.param("m = 0.1", "m = " + "9" * 5000, 20, "limit", id="digits"),
        pytest.param("m = 0.1", "m = " + "[" * 50_000, 20, "limit", id="brackets"),
        pytest.param("m = 0.1", "m." * 50_000 + "m = 1", 20, "limit", id="dots"),
    ],
)
def test_bad_input_has_its_file_line_and_mend(tmp_path, model_text, old, new, line, advice):
    path = tmp_path / "m.toml"
    path.write_text(model_text.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError) as caught:
        load_model(path)
    assert (caught.value.file, caught.value.line) == (str(path), line)
    assert advice in str(caught.value)


@pytest.mark.parametrize(
    ("text", "number"), [("9,8", "49/5"), ("0,125", "1/8"), ("1/3", "1/3"), ("−2,5 × 10⁻³", "-1/400"), (0.1, "1/10")]
)
def test_a_value_is_exact(text, number):
    assert exact_number(text) == Fraction(number)


def test_an_interval_may_be_infinite():
    assert read_range("(−∞, 1/3]") == Range(None, Fraction(1, 3), False, True)
    assert read_range("[1, inf)") == Range(Fraction(1), None, True, False)


PIECES = [
    *"\n\"'[]{}=.,#\\ x1−“",
    '"""',
    "[[",
    "]]",
    "x = ",
    "[let]\n",
    "[equations]\n",
    "{ range = 1 }",
    "\n[scenario",
]


@settings(SEEDED, max_examples=300)
@given(st.integers(0, 300), st.integers(0, 20), st.text() | st.lists(st.sampled_from(PIECES), max_size=6).map("".join))
def test_any_edit_gives_a_model_or_a_refusal(model_text, start, length, inserted):
    with suppress(InputError):
        assert model_from_text(model_text[:start] + inserted + model_text[start + length :]).equations


@SEEDED
@given(st.text() | st.lists(st.sampled_from([*"\\'\"\n\t\b#", "nu", "u", "beta"])).map("".join), st.fractions())
def test_what_is_written_is_read_back(text, number):
    data = {"title": text, "scenario": {text: {"k": number}}, "claim": [{"erratum": {"note": [text]}}, {"id": text}]}
    read = read_toml(writing.file_text(data, heading=text)).data
    read["scenario"][text]["k"] = exact_number(read["scenario"][text]["k"])
    assert read == data


def test_a_number_is_written_as_a_decimal_where_one_is_exact():
    numbers = map(Fraction, ["0", "1500", "-2.5", "1e-30", "1e30", "1/3"])
    assert list(map(writing.value, numbers)) == ["0", "1500", "-2.5", "1e-30", "1e30", '"1/3"']
