"""Text to written trees and back."""

from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from odecheck.errors import InputError
from odecheck.language import syntax
from odecheck.language.constants import constant
from odecheck.language.literals import read_number
from odecheck.language.names import canonical
from odecheck.language.parser import parse
from odecheck.language.printing import to_text
from odecheck.language.resolve import Resolver
from odecheck.language.scope import Scope
from odecheck.language.syntax import Name, Number, Op
from odecheck.language.typeset import to_latex

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=200)


def test_a_tree_mirrors_its_text():
    two = Number(Fraction(2), "2")
    assert parse("-x^2 < 0.50") == Op("<", (Op("neg", (Op("^", (Name("x"), two)),)), Number(Fraction(1, 2), "0.50")))
    assert parse("0.21i") == Number(Fraction(21, 100), "0.21", imaginary=True)
    assert parse("1e-30").value == Fraction(1, 10**30)
    assert parse("[[x], [y]]") == syntax.Matrix(((Name("x"),), (Name("y"),)))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("a - b - c", "(a - b) - c"),
        ("a/b*c", "(a/b)*c"),
        ("a^b^c", "a^(b^c)"),
        ("a**-b*c", "(a^(-b))*c"),
        ("+a", "a"),
        ("a < b <= c == d", "(a < b and b <= c) and c == d"),
        ("not a < b and p or q implies r iff s", "((((not (a < b)) and p) or q) implies r) iff s"),
        ("p implies q implies r", "p implies (q implies r)"),
        ("p and forall E in S: q or r iff s", "p and (forall E in S: ((q or r) iff s))"),
        ("not exists K ~ 4.67: p and q", "not (exists K ~ 4.67: (p and q))"),
        ("-f(E)[1, 2]^2", "-(((f(E))[1, 2])^2)"),
        ("β·σ×λ − R₀ ≥ 0", "beta*sigma*lambda - R0 >= 0"),
        ("x² ≠ 2^x³ ≤ 10⁻⁵", "x^2 != 2^(x^3) <= 10^(-5)"),
        ("√D/2 ≈ √(a + b)", "sqrt(D)/2 ~ sqrt(a + b)"),
        ("a\u00a0+\u200b\n\tb – 1e−3", "a + b - 1e-3"),
        ("∀ E ∈ S: ¬p ∧ q", "forall E in S: not p and q"),
        ("(0,5; −0,27; 1,5e-3; 2)", "(0.5, -0.27, 1.5e-3, 2)"),
        ("[-0,06 + 0,21i; sqrt(0,5)]", "[-0.06 + 0.21i, sqrt(0.5)]"),
        ("f((0,5; 1),2,3)", "f((0.5, 1), 2, 3)"),
        ("[J[1,2]; 0,5]", "[J[1, 2], 0.5]"),
        ("(0,5)", "(0, 5)"),
        (".5 + 5.", "0.5 + 5"),
    ],
)
def test_two_ways_to_write_one_thing(text, meaning):
    assert parse(text) == parse(meaning)


@pytest.mark.parametrize(
    ("name", "spelling"),
    [("R_0", "R0"), ("β₁₂", "beta12"), ("a_1_2", "a12"), ("µ", "mu"), ("ϵ", "epsilon"), ("Λ", "Lambda"),
     ("𝑥", "x"), ("Sₕ", "S_h"), ("S_h", "S_h"), ("_1", "_1")],
)  # fmt: skip
def test_a_name_has_one_spelling(name, spelling):
    assert (canonical(name), canonical(spelling), parse(name)) == (spelling, spelling, Name(spelling))


def test_latex_is_read_with_declared_and_bound_names():
    assert parse(r"2*$\frac{\beta k}{a_1} + k$", {"beta", "k", "a1"}) == parse("2*(beta*k/a1 + k)")
    assert parse(r"forall v in L: $v < 2k$", {"k"}) == parse("forall v in L: v < 2*k")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("2x", "`2*x`"),
        ("(a)(b)", "`*`"),
        ("a = 1", "`==`"),
        ("x ~ 0,5", "`0.5`"),
        ("(0,5; 1, 2)", "Both"),
        ("a > 0, b > 0", "`and`"),
        ("p adn q", "Did you mean `and`?"),
        ("“a”", "curly"),
        (r"\alpha", "dollars"),
        ("$a", "each end"),
        ("(a + b", "never closed"),
        ("a + b)", "closes nothing"),
        ("m in [0, 1)", "chain"),
        ("a +", "missing"),
        ("x* > 0", "star"),
        ("x^* > 0", "star"),
        ("stable(E) if a < 1", "in `given`"),
        ("if a < 1 then p", "in `given`"),
        ("E is stable", "`stable(E)`"),
        ("E exists", "`feasible(E)`"),
        ("stable E", "`stable(...)`"),
        ("stable(E).", "full stop"),
        ("x ~ 1,234", "`1234` if the comma marks thousands"),
        ("x ~ 1,234.5", "`1234.5`"),
        ("x ~ 1 000", "without spaces"),
        ("x ~ 2.5 x 10^-3", "`2.5*10^...`"),
        ("v ~ 0.2j", "`0.2i`"),
        ("[[a 0], [0 b]]", "write a comma"),
        ("[a, 0; 0, b]", "`[[a, b], [c, d]]`"),
        ("forall E in S p", "forall E in interior:"),
        ("forall k > 0: p", "`given`"),
        ("p iff q iff r", "two ways"),
        ("a[b + c]", "whole number"),
        ("½", "vulgar fraction"),
        (" ", "empty"),
        pytest.param("1e999999999", "limit", id="exponent"),
        pytest.param("1" * 1001, "limit", id="digits"),
        pytest.param("(" * 50_000, "limit", id="brackets"),
        pytest.param("-" * 1000 + "x", "limit", id="depth"),
        pytest.param("x" * 50_001, "limit", id="length"),
    ],
)
def test_a_refusal_names_its_cause_or_mend(text, advice):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert advice in str(caught.value)


@pytest.mark.parametrize(("signs", "expected"), [("+-", lambda n: 1 - n // 2), ("*/", lambda n: Fraction(1, n + 1))])
def test_a_long_series_keeps_its_value_in_a_shallow_tree(signs, expected):
    n = 1000
    if signs == "+-":
        text = "1" + "".join(f"+{k}-{k + 1}" for k in range(1, n, 2))
    else:
        text = "1" + "".join(f"*{k}/{k + 1}" for k in range(1, n + 1))
    assert constant(parse(text), {}) == expected(n)
    assert Resolver(Scope(("x",))).number(parse(text)).depth < 150


@pytest.mark.parametrize(
    "text",
    ["-a*b + c/(d*e)", "a - (b - c)", "(-a)^2 - (-b)", "(a^b)^c^d", "a < b < c and not p", "(forall v in L: p) or q",
     "count(E in S: p) == count(S)", "(p implies q) implies r", "[[1.50, 2i], [E.x, f(a, b)[1]]]"],
)  # fmt: skip
def test_printing_adds_no_bracket(text):
    assert to_text(parse(text)) == text


NAMES = st.sampled_from(["x", "y", "e", "i", "beta", "S_h", "a1", "lambda", "count"])
NUMBERS = st.sampled_from(["0", "2", "0.50", "1e-30", "8.6e5", "0.21i"]).map(read_number)
BINARY = [op for op in syntax.ARITHMETIC + syntax.COMPARISONS + syntax.CONNECTIVES if op not in ("neg", "not")]


def larger(trees):
    pairs = st.tuples(trees, trees)
    return st.one_of(
        st.builds(Op, st.sampled_from(BINARY), pairs),
        st.builds(Op, st.sampled_from(BINARY[:5]), pairs),
        st.builds(Op, st.sampled_from(["neg", "not"]), st.tuples(trees)),
        st.builds(syntax.Call, NAMES, st.tuples(trees) | pairs),
        st.builds(syntax.Vector, pairs, st.just(True)),
        st.builds(syntax.Vector, st.tuples(NUMBERS, trees), st.just(False)),
        st.builds(syntax.Matrix, st.tuples(st.tuples(NUMBERS, trees))),  # A row of lists would be a matrix itself.
        st.builds(syntax.Coordinate, trees, NAMES),
        st.builds(syntax.Index, trees, st.sampled_from([(1,), (2, 1)])),
        st.builds(syntax.Quantifier, st.sampled_from(["forall", "exists", "count"]), NAMES, trees, trees),
        st.builds(syntax.Near, NAMES, trees, trees),
    )


@SEEDED
@given(st.recursive(NUMBERS | NAMES.map(Name), larger, max_leaves=10))
def test_a_printed_tree_parses_to_itself_and_typesets_with_matched_braces(tree):
    assert parse(to_text(tree)) == tree
    latex = to_latex(tree)
    assert (latex.count("{"), latex.count(r"\left")) == (latex.count("}"), latex.count(r"\right"))


PIECES = [
    *"xyk019.,;:()[]+-*/^<>~=$\\ ²₁√αie",
    "==",
    " and ",
    " in ",
    "forall ",
    "exists ",
    "stable(",
    "count(",
    "state",
]


@SEEDED
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_gives_a_tree_or_a_refusal(text):
    with suppress(InputError):
        tree = parse(text, {"x", "y", "k"})
        assert parse(to_text(tree)) == tree
        Resolver(Scope(("x", "y"), ("k",))).term(tree)
