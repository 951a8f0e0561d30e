"""What a reader is told of a statement that fails."""

import pytest
from direct_models import evaluated

from odecheck.files.model import model_from_table
from odecheck.files.statements import pose
from odecheck.meaning.direct.evaluate import evaluate
from odecheck.results import Finding


def texts(case, statement):
    return [finding.text for finding in evaluated(case, statement, explain=True).findings]


@pytest.mark.parametrize(
    ("case", "statement", "expected"),
    [
        ("decay", "a > 0 and b < a and b > 0", "b = 2 is not less than a = 1"),
        ("decay", "not 2*a == b", "2*a is 2, and so is b"),
        ("decay", "a - b >= 0", "a - b = -1 is less than 0"),
        ("decay", "sqrt(-a) < b", "sqrt(-a) = 1i is not real, so it is neither less nor greater than b = 2"),
        ("decay", "a + 1e-9 == a", "a + 1e-9 is 1.000000001, but a = 1"),
        ("rosenzweig", "jacobian(E1) == [[-r, -6/5], [1, 1/5]]", "jacobian(E1)[2, 1] is 0, not 1"),
        ("rosenzweig", "E2 ~ (1.33, 0.95)", "E2.y is 0.925926, not 0.95"),
        ("rosenzweig", "stable(E1)", "E1 = (3, 0) has eigenvalues 0.2 and -1: a saddle"),
        (
            "rosenzweig K=10",
            "stable(E2)",
            "E2 = (1.33333, 1.44444) has eigenvalues 0.106667 ± 0.443421i: an unstable spiral",
        ),
        (
            "harvest",
            "invariant(feasible(state))",
            "the solution through x = 0 leaves the feasible region: there dx/dt = -0.25",
        ),
    ],
)
def test_the_one_part_that_fails_is_shown(case, statement, expected):
    assert texts(case, statement) == [expected]


def test_only_a_comparison_that_fails_has_a_claimed_and_a_computed_side():
    assert evaluated("decay", "a > 0 implies b < a", explain=True).findings == [
        Finding("a = 1 is greater than 0"),
        Finding("b = 2 is not less than a = 1", "b", "< a = 1", "2", None, True, True, "<", "a", "1"),
    ]


@pytest.mark.parametrize(
    ("case", "statement", "point"),
    [
        ("refuge", "forall E in equilibria: E == (0, 0) or E == (1, 0)", "(0, 1)"),
        ("line", "forall E in equilibria: E.x == 0", "(1, 1)"),
        ("line", "count(equilibria) == 1", "(1, 1)"),
        ("dimer", "forall E in interior: E.y > 0.5", "(0.5, 0.25)"),
    ],
)
def test_a_curve_of_equilibria_is_shown_by_a_simple_point(case, statement, point):
    found = texts(case, statement)
    assert any(text.endswith(f"equilibria passes through {point}") for text in found)
    assert not any("e-" in text for text in found)


@pytest.mark.parametrize("rate", ["(x - 1)^2 + 1e-60", "(x - 1)^2 + exp(-900)", "1 - x/(1 + x)", "1/(1 + exp(-x)) - 1"])
def test_a_near_solution_is_no_equilibrium(rate):
    model = model_from_table({"format": 1, "equations": {"x": rate}})
    assert evaluate(pose(model, "count(equilibria) == 0").problem, {}, [{"x": "1"}, {"x": "500"}]).holds == "true"


@pytest.mark.parametrize(
    ("case", "statement", "rests_on_axis"),
    [
        ("marginal", "stable((0, 0, 0))", True),
        ("marginal", "unstable((0, 0, 0))", True),
        ("marginal", "spiral((0, 0, 0))", True),
        ("marginal", "node((0, 0, 0))", False),
        ("rosenzweig K=4/3", "saddle(E1)", True),
        ("rosenzweig K=4/3", "spiral(E1)", False),
        ("rosenzweig K=14/3", "saddle(E2)", False),
        ("rosenzweig", "stable(E1)", False),
    ],
)
def test_the_note_on_the_axis_comes_where_it_could_matter(case, statement, rests_on_axis):
    found = evaluated(case, statement, explain=True)
    assert found.holds == "false"
    assert any("nonlinear terms may still bear the paper out" in note for note in found.notes) == rests_on_axis


@pytest.mark.parametrize("statement", ["converges((1, 1), E2)", "limit((1, 1)) ~ (1.33, 0.93)", "not cycles((1, 1))"])
def test_a_true_statement_comes_with_what_the_solution_did(statement):
    found = evaluated("rosenzweig", statement)
    assert found.holds == "true"
    (text,) = found.observations
    assert text.startswith("the solution from (1, 1) tends to (1.33")


def test_findings_have_their_parts_as_fields():
    (spectrum,) = evaluated("decay", "eigenvalues([[0, -a], [a, 0]]) ~ [0.5i, -0.5i]", explain=True).findings
    assert spectrum.eigenvalues == {"claimed": ["0.5i", "-0.5i"], "computed": ["-1i", "1i"]}
    (member,) = evaluated("decay", "forall v in eigenvalues([[a, 0], [0, b]]): v*v < 2", explain=True).findings
    assert (member.member, member.relation, member.expression, member.value) == ("v", "<", None, "2")


def test_an_imaginary_exponent_is_no_whole_power():
    assert evaluated("decay", "b^2i == 4").holds != "true"
