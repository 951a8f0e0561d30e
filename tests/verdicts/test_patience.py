"""Work that leads nowhere is ended by a count, before the clock has to end it."""

import pytest

from odecheck.algebra.formulas.formula import UNKNOWN
from odecheck.algebra.polynomials.poly import Poly
from odecheck.algebra.polynomials.ratio import Ratio
from odecheck.algebra.reals import tower as towers
from odecheck.algebra.reals.powers import root
from odecheck.files.model import model_from_table
from odecheck.files.statements import pose
from odecheck.solving import smt
from odecheck.verdicts.decide import decide

MODEL = model_from_table({"equations": {"x": "a*b*c - x"}, "parameters": dict.fromkeys("abc", "real")})


@pytest.mark.parametrize(("budget", "most"), [(20, 1), (40, 2)])
def test_the_dearest_round_ends_when_z3_has_given_up_and_a_larger_budget_buys_more(monkeypatch, budget, most):
    works = []
    monkeypatch.setattr(smt, "solve", lambda _, __, work, ___: works.append(work) or smt.Answer(UNKNOWN, ""))
    claim = pose(MODEL, "(a^3 - b*c + a - 1)^2 + (a*b - c^2 - 3)^2 + (b^3 - a*c - 5*a)^2 + 1/1000 > 0")
    result = decide(claim.problem, budget)
    assert (result.verdict, result.cut_short) == ("supported", False)
    assert works.count(max(works)) == most


def test_a_norm_that_is_too_large_is_not_begun(monkeypatch):
    tower = towers.Tower()
    total = sum((root(tower, Ratio.of(n)) for n in (2, 3, 5)), Ratio.of(0))
    assert tower.norm(total).degree() == 8
    monkeypatch.setattr(towers, "_MOST_RESULTANT_WORK", 10)
    monkeypatch.delattr(Poly, "resultant")
    assert tower.norm(total) is None
