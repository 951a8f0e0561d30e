"""What is offered for a refuted claim, and what is not."""

import pytest
from hint_models import BUDGET, ROOT, VALUES, about_sir, mend

from odecheck.files.claims import load_paper
from odecheck.files.model import model_from_table
from odecheck.files.statements import pose
from odecheck.hints import search
from odecheck.results import Edit, Result
from odecheck.verdicts.decide import decide


@pytest.mark.parametrize(
    ("kind", "subject", "printed", "meant"),
    [
        ("sign", "jacobian(state)[2, 2]", "beta*S - gamma + mu", "beta*S - gamma - mu"),
        ("sign", "lie(S + I + R)", "Lambda - mu*(S + I - R)", "Lambda - mu*(S + I + R)"),
        ("sign", "diff(R0, gamma)", "R0/(gamma + mu)", "-R0/(gamma + mu)"),
        ("symbol", "jacobian(state)[2, 1]", "beta*S", "beta*I"),
        ("symbol", "forall P in interior: P.S", "(gamma + mu)/gamma", "(gamma + mu)/beta"),
        ("exponent", "det(jacobian(DFE))", "mu*(gamma + mu)*(R0 - 1)", "mu^2*(gamma + mu)*(R0 - 1)"),
        ("extra factor", "rhs(state)[3]", "gamma*I*S - mu*R", "gamma*I - mu*R"),
        ("constant", "trace(jacobian(DFE))", "beta*Lambda/mu - gamma - 2*mu", "beta*Lambda/mu - gamma - 3*mu"),
        ("missing factor", "jacobian(DFE)[1, 2]", "-Lambda/mu", "-beta*Lambda/mu"),
        ("missing factor", "r0(DFE, [I], [beta*S*I])", "beta*Lambda/(gamma + mu)", "beta*Lambda/(mu*(gamma + mu))"),
        ("bracket", "rhs(state)[1]", "-(mu*S + Lambda - beta*S*I)", "-(mu*S - Lambda + beta*S*I)"),
        ("symbol throughout", "lie(S + I)", "Lambda - beta*S - (gamma + beta)*I", "Lambda - mu*S - (gamma + mu)*I"),
    ],
)
def test_a_slip_in_a_formula_is_undone_on_the_printed_side(kind, subject, printed, meant):
    found = mend(about_sir(f"{subject} == {printed}"))
    assert [edit.kind for edit in found.edits] == [kind]
    assert found.statement.holds == f"{subject} == {meant}"
    assert found.sentence.endswith(f": `{subject} == {meant}`.")


@pytest.mark.parametrize(
    ("statement", "condition"),
    [
        (about_sir("stable(DFE)", "R0 > 1"), "`R0 > 1` in the hypothesis is reversed: `R0 < 1`"),
        (about_sir("stable(DFE)", "R0 <= 1"), "`R0 < 1` replaces `R0 <= 1` in the hypothesis"),
        (about_sir("stable(DFE) iff R0 > 1"), "`R0 > 1` in the statement is reversed: `stable(DFE) iff R0 < 1`"),
        (about_sir("count(interior) == 1", "R0 >= 1"), "`R0 > 1` replaces `R0 >= 1` in the hypothesis"),
        (
            about_sir("r0(DFE, [I], [beta*S*I]) == R0", DFE="(Lambda/gamma, 0, 0)"),
            "`mu` replaces `gamma` in `Lambda/gamma` of `DFE`: `DFE = (Lambda/mu, 0, 0)`",
        ),
        (
            about_sir("equilibrium(endemic)", Is="mu*(R0 + 1)/beta"),
            "the term `1` in `Is` has the opposite sign: `Is = mu*(R0 - 1)/beta`",
        ),
        (
            about_sir("count(interior) == 0", "R0 <= 1", R0="beta*Lambda/(gamma + mu)"),
            "`R0` is divided by `mu`: `R0 = beta*Lambda/(mu*(gamma + mu))`",
        ),
        (about_sir("stable(endemic)"), "`positive(endemic)` is assumed as well"),
        (
            about_sir("stable(DFE)", "R0 < 1", R0="beta/(mu*(gamma + mu))"),
            "`R0` is multiplied by `Lambda`: `R0 = Lambda*beta/(mu*(gamma + mu))`",
        ),
        (
            about_sir("count(interior) == 1", "R0 > 1", R0="beta*Lambda/(mu*(gamma - mu))"),
            "the term `mu` in `R0` has the opposite sign: `R0 = beta*Lambda/(mu*(gamma + mu))`",
        ),
        (
            about_sir("transcritical(DFE, beta)", "beta*Lambda == gamma + mu"),
            "`beta*Lambda` in the hypothesis is divided by `mu`: `beta*Lambda/mu == gamma + mu`",
        ),
        (
            about_sir("equilibrium(endemic)", Ss="(gamma - mu)/beta"),
            "the term `mu` in `Ss` has the opposite sign: `Ss = (gamma + mu)/beta`",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_slip_in_a_theorem_is_undone(statement, condition):
    found = mend(statement)
    assert found.sentence == f"It holds if {condition}."
    assert decide(found.statement.problem, BUDGET).verdict == "proved"


@pytest.mark.parametrize(
    ("subject", "printed", "computed"),
    [
        ("R0 ~", "3.41", "3.14"),
        ("R0 ~", "-3.1385", "3.1385"),
        ("endemic ~", "(0.32, 0.63, 0.26)", "(0.32, 0.063, 0.62)"),
        (
            "eigenvalues(endemic) ~",
            "[-0.135 + 0.41i, -0.086, -0.135 - 0.41i]",
            "[-0.135 + 0.39i, -0.086, -0.135 - 0.39i]",
        ),
        ("exists P in equilibria: P.I ~", "6.1e-2", "0.063"),
    ],
)
def test_a_wrong_number_gets_the_true_one_at_the_same_digits(subject, printed, computed):
    found = mend(about_sir(f"{subject} {printed}", values=VALUES))
    assert found.sentence == f"The computed value is `{computed}` where `{printed}` is printed."
    assert found.statement.holds == f"{subject} {computed}"


def test_a_count_is_not_said_to_be_printed():
    assert mend(about_sir("count(equilibria) == 3", values=VALUES)).sentence == "The count is `2`, not `3`."


def test_another_equilibrium_is_not_offered_as_the_true_digits_of_a_limit():
    assert mend(about_sir("limit((0.99, 0, 0.01)) ~ (0.32, 0.063, 0.62)", values=VALUES)) is None


def test_of_two_equal_factors_neither_is_blamed():
    found = mend(about_sir("jacobian(DFE)[1, 2]*gamma == -Lambda*beta*beta/mu"))
    assert "`gamma` replaces either `beta`" in found.sentence


def test_a_factor_that_is_an_entry_of_the_jacobian_is_kept():
    found = mend(about_sir("jacobian(endemic)[1, 2]*jacobian(endemic)[3, 2]*R0 == -beta*Ss*(beta*R0)"))
    assert found.statement.holds.endswith("== -beta*Ss*(gamma*R0)")


def test_a_hint_is_data_too():
    assert mend(about_sir("R0 ~ 9.95671", values=VALUES)).edits == (
        Edit("digits", "holds", "", "9.95671", "3.13853", "R0 ~ 3.13853"),
        Edit("value", "value", "beta", "2.9", "9.2", "46/5"),
    )
    (edit,) = mend(about_sir("equilibrium(endemic)", Is="mu*(R0 + 1)/beta")).edits
    assert (edit.kind, edit.place, edit.name, edit.formula) == ("sign", "let", "Is", "mu*(R0 - 1)/beta")


def test_a_rounded_number_after_an_equals_sign_is_not_blamed_on_the_paper():
    found = mend(about_sir("R0 == 3.14", values=VALUES))
    assert found.sentence.startswith("The printed number is right to its digits")
    assert found.statement.holds == "R0 ~ 3.14"


def test_a_misplaced_threshold_is_found_nearby():
    found = mend(about_sir("exists beta ~ 0.90: transcritical(DFE, beta)", values=VALUES))
    assert found.statement.holds == "exists beta ~ 0.92: transcritical(DFE, beta)"


def test_a_hint_that_rests_on_a_simulation_says_so():
    found = mend(about_sir("limit((0.99, 0.01, 0)) ~ (0.32, 0.063, 0.52)", values=VALUES))
    assert found.sentence == "The computed value is `0.62` where `0.52` is printed. This is numerical."


def test_enough_digits_tell_which_parameter_or_term_gave_them():
    found = mend(about_sir("R0 ~ 9.95671", values=VALUES))
    assert found.sentence.endswith("printed. The printed value follows from `beta = 9.2` in place of `2.9`.")
    assert float(found.statement.problem.fixed["beta"]) == 9.2
    assert mend(about_sir("R0 ~ 3.85638", values=VALUES)).sentence.endswith("`R0 = beta*Lambda/(mu*(gamma - mu))`.")


@pytest.mark.parametrize("printed", ["10.0", "3.9"])
def test_few_digits_fit_by_chance_and_get_no_cause(printed):
    assert "follows" not in mend(about_sir(f"R0 ~ {printed}", values=VALUES)).sentence


@pytest.mark.parametrize(
    ("holds", "given"),
    [
        pytest.param("mu < 0", None, id="a negation"),
        pytest.param("gamma - mu > 0", None, id="true by the ranges"),
        pytest.param("gamma*mu == beta*mu", None, id="a tautology"),
        pytest.param("gamma > mu", "beta > mu", id="the hypothesis again"),
        pytest.param("feasible(endemic)", None, id="feasible if positive"),
        pytest.param("endemic.I > 0", None, id="a coordinate is positive if all are"),
        pytest.param("not stable(endemic)", "R0 > 1", id="not stable as it does not exist"),
        pytest.param("spiral(endemic)", "R0 > 1", id="a hypothesis that only shrinks"),
        pytest.param("diff(Ss, Lambda) > 0", None, id="always equal"),
        pytest.param("R0 < 1e400*mu and mu < 0", None, id="beyond floats"),
    ],
)
def test_no_hint_is_better_than_an_empty_one(holds, given):
    assert mend(about_sir(holds, given)) is None


def test_at_round_values_a_formula_is_not_mended_by_coincidence():
    values = {"Lambda": 1, "mu": 1, "beta": 3, "gamma": 2}
    assert mend(about_sir("jacobian(DFE)[3, 2] == beta*mu^2 + Lambda", values=values)) is None


def test_a_let_of_the_equations_is_left_alone():
    model = model_from_table(
        {"format": 1, "equations": {"x": "growth"}, "parameters": {"r": "positive"}, "let": {"growth": "r*x - x^2"}}
    )
    assert mend(pose(model, "lie(x) == growth + 2*x^2")) is None


def test_nothing_is_offered_unless_a_decider_finds_it_good(monkeypatch):
    asked = []
    monkeypatch.setattr(search, "decide", lambda problem, _: asked.append(problem) or Result("undecided", "none"))
    assert mend(about_sir("jacobian(DFE)[1, 2] == -Lambda/mu")) is None
    assert 1 <= len(asked) <= 3


def test_without_time_there_is_no_hint():
    statement = about_sir("stable(DFE)", "R0 > 1")
    assert search.hint_for(statement, decide(statement.problem, BUDGET), 0) is None


@pytest.mark.parametrize(
    ("paper", "claim", "mended"),
    [
        ("anggraeni", "theorem1-saddle", "A*(1 - m) > mu*beta*sqrt(c/(e*alpha - c))`"),
        ("anggraeni", "theorem1-stable-node", "A*(1 - m) < mu*beta*sqrt(c/(e*alpha - c))`"),
        ("mufidah", "ystar-formula", "the term `A*c*eta*mu` in `ystar(u)` has the opposite sign"),
        ("azirah", "e3-x-formula", "`xs = (-B + sqrt(D))/(2*A)`"),
        ("azirah", "rescaling", "`sigma = (mu + d2)/d1`"),
        ("alidrus", "t3-condition-divided", "`eta^2 - 2*gamma*eta + 2*delta2*eta > 0` is assumed as well"),
        ("putri", "e6-positive-root", "`B^2 - 4*A*C >= 0` is assumed as well"),
        ("alidrus", "lemma3-t3-stable", None),
    ],
)
def test_the_papers_get_their_corrections(paper, claim, mended):
    (statement,) = (each.statement for each in load_paper(ROOT / f"claims/{paper}.toml").claims if each.id == claim)
    found = mend(statement)
    assert found is None if mended is None else mended in found.sentence


@pytest.mark.parametrize(
    ("entry", "value"), [("charpoly(E)[2]", "3*mu + gamma - beta*Lambda/mu"), ("E.R + E.S", "Lambda/mu")]
)
def test_a_let_may_take_an_entry_of_what_its_argument_gives(entry, value):
    found = mend(about_sir(f"f(DFE) == -mu*({value})", **{"f(E)": f"mu*({entry})"}))
    assert [edit.kind for edit in found.edits] == ["sign"]
