"""Resolved trees keep the promises that `syntax` makes of them."""

import pytest

from odecheck.errors import InputError
from odecheck.files.objects import Definition
from odecheck.language.parser import parse
from odecheck.language.printing import to_text
from odecheck.language.resolve import Resolver
from odecheck.language.scope import Scope
from odecheck.language.syntax import (
    Bound,
    Coordinate,
    Equilibria,
    Name,
    Named,
    Quantifier,
    Vector,
    names_in,
    unnamed,
    walk,
)


def resolver(lets=None, states=("x", "y"), parameters=("k", "m")):
    definitions = {}
    for head, body in (lets or {}).items():
        name, _, arguments = head.removesuffix(")").partition("(")
        definitions[name] = Definition(name, tuple(filter(None, arguments.split(","))), parse(body))
    return Resolver(Scope(states, parameters, (), definitions))


def resolved(text, lets=None, **scope):
    return resolver(lets, **scope).statement(parse(text)).node


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("ln(k) > 0", "log(k) > 0"),
        ("[1, k] == eigenvalues(E)", "eigenvalues(jacobian(E)) == [1, k]"),
        ("spectrum ~ printed", "eigenvalues(jacobian(E)) ~ [-0.06 + 0.21i, -2]"),
        ("charpoly(E, k) == charpoly([[k]])[2]", "charpoly(jacobian(E), k) == charpoly([[k]])[2]"),
        ("feasible(state)", "feasible((x, y))"),
        ("k ~ -8.6×10⁻⁵", "k ~ -8.6e-5"),
        ("diff(k, alias) > min(k, m, 1)", "diff(k, m) > min(k, min(m, 1))"),
        ("r0(E, infected, [k*y]) < 1", "r0(E, [y], [k*y]) < 1"),
        ("forall v in pair: v in pair", "forall v in [k, m]: v in [k, m]"),
        ("end ~ (1, 0)", "limit(E) ~ (1, 0)"),
    ],
)
def test_a_tree_takes_its_plain_form(text, plain):
    lets = {"E": "(k, 0)", "spectrum": "eigenvalues(E)", "printed": "[first, -2]", "first": "-0.06 + 0.21i"}
    lets |= {"alias": "m", "infected": "[y]", "pair": "[k, m]", "end": "limit(E)"}
    assert to_text(resolved(text, lets)) == plain


def test_a_let_is_one_subtree_wherever_it_is_used():
    one = resolver({"E": "(k, 0)", "a1(P)": "-trace(jacobian(P))"})
    first, second = (one.statement(parse(text)).node.args[0] for text in ("a1(E) > 0", "a1(E) < 1"))
    assert first is second
    assert first.label == "a1(E)"


def test_a_let_sees_nothing_that_is_bound_where_it_is_used():
    assert names_in(resolved("forall k in interior: u > k.x", {"u": "k"})) == {"k"}
    assert names_in(resolved("f(m) > 0", {"u": "k", "f(k)": "u"})) == {"k"}
    assert names_in(resolved("f(m) > 0", {"f(k)": "k"})) == {"m"}


def test_an_argument_is_not_captured_by_a_quantifier_of_the_same_name():
    outer = resolved("forall E in interior: least(E)", {"least(P)": "forall E in interior: P.x <= E.x"})
    inner = unnamed(outer.body)
    assert [side.point for side in inner.body.args] == [Bound(outer.variable), Bound(inner.variable)]
    assert outer.variable != inner.variable


@pytest.mark.parametrize("text", ["some and forall E in interior: some", "all(some)", "all(all(some)) and all(some)"])
def test_no_key_is_reused_inside_its_scope(text):
    tree = resolved(text, {"some": "exists E in interior: stable(E)", "all(p)": "forall E in equilibria: p"})
    quantifiers = [node for node in walk(tree) if isinstance(node, Quantifier)]
    assert len(quantifiers) > 1
    for outer in quantifiers:
        assert outer.variable not in [node.variable for node in walk(outer.body) if isinstance(node, Quantifier)]


def test_a_tree_does_not_depend_on_what_was_resolved_before():
    lets = {"some": "exists E in interior: stable(E)"}
    used = resolver(lets)
    used.statement(parse("forall E in equilibria: some"))
    assert used.statement(parse("some")).node == resolved("some", lets)


def test_a_declared_name_hides_a_built_in_one_but_not_a_call():
    tree = resolved("node((node, state)) and interior > 0", states=("node", "state"), parameters=("interior",))
    assert names_in(tree) == {"node", "state", "interior"}
    assert resolved("k(2) > k", {"k(u)": "k*u"}).args == (Named("k(2)", parse("k*2")), Name("k"))
    assert resolved("count(interior) == 1").args[0].domain == Equilibria(interior=True)


def test_with_one_state_numbers_and_points_serve_for_each_other():
    assert resolved("stable(k)", states=("x",)).args == (Vector((Name("k"),), point=True),)
    tree = resolved("exists E in interior: E ~ 2.3", states=("x",))
    assert tree.body.args[0] == Coordinate(Bound(tree.variable), "x")
    assert to_text(resolved("rhs(k) == jacobian(k)", states=("x",))) == "rhs(k)[1] == jacobian(k)[1, 1]"
    assert to_text(resolved("eigenvalues(k) == -1", states=("x",))) == "eigenvalues(jacobian(k)) == [-1]"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("K > 0", "Did you mean `k`?"),
        ("stable(E2)", "Did you mean `E1`?"),
        ("stabel(E1)", "Did you mean `stable`?"),
        ("locally_stable(E1)", "Did you mean `stable`?"),
        ("locally_asymptotically_unstable(E1)", "Did you mean `unstable`?"),
        ("det(J(E1)) > 0", "Did you mean `jacobian`?"),
        ("dx/dt > 0", "`lie(x)`"),
        ("lambda1 < 0", "in eigenvalues(P)"),
        ("1/[k + m] > 0", "round ones"),
        ("km > 0", "`k*m`"),
        ("k(x + y) > 0", "`k*(...)`"),
        ("f > 0", "`f(...)`"),
        ("f(1, 2) > 0", "takes 1 argument"),
        ("f(2) > 0", "In `f(2)`"),
        ("k + 1", "a number, where a statement belongs"),
        ("(k > 0) + 1 > 0", "a statement, where a number belongs"),
        ("stable(E1) == stable(E1)", "`iff`"),
        ("stable((1, 2, 3))", "3 coordinates"),
        ("stable(k, 0)", "brackets of its own"),
        ("E1 ~ (0,5, 0,2)", "`;`"),
        ("E1.z > 0", "not a state"),
        ("jacobian(E1)[0, 1] > 0", "`jacobian(E1)[1, 1]`"),
        ("E1[3] > 0", "`E1[2]`"),
        ("eigenvalues(E1)[1] < 0", "no order"),
        ("eigenvalues(E1) == [1, 2, 3]", "3 numbers"),
        ("det([[1, 2]]) > 0", "square"),
        ("det([[1, 2], [3]]) > 0", "differ in length"),
        ("k ~ 1/3", "as a paper prints it"),
        ("k ~ 1 + 2", "as a paper prints it"),
        ("k in [0, 1]", "interval"),
        ("k in (0, 1)", "interval"),
        ("forall k in [0, 1]: k < 2", "interval"),
        ("hopf(E1, x)", "not the name of a parameter"),
        ("diff(k, 2*k) > 0", "not the name"),
        ("exists x ~ 1.5: x > 0", "not a parameter"),
        ("exists k ~ 1i: k > 0", "not real"),
        ("r0(E1, [y, y], [1, 1]) > 1", "different states"),
        ("r0(E1, [y], [1, 1]) > 1", "1 term"),
        ("9^9^9^9 > 0", "limit"),
        ("(10^999)^999 > 0", "limit"),
        ("(x^999)^999 > 0", "limit"),
    ],
)
def test_what_has_no_meaning_is_refused(text, advice):
    with pytest.raises(InputError) as caught:
        resolved(text, {"E1": "(k, 0)", "f(P)": "P.x"})
    assert advice in str(caught.value)


@pytest.mark.parametrize(("body", "levels"), [("{0}(u)*{0}(u)", 60), ("{0}({0}(u + 1))", 60), ("{0}(u) + 1", 300)])
def test_lets_cannot_expand_without_bound(body, levels):
    lets = {"f0(u)": "k"} | {f"f{n + 1}(u)": body.format(f"f{n}") for n in range(levels)}
    with pytest.raises(InputError, match="limit"):
        resolved(f"f{levels}(x) > 0", lets)
