"""The generator of slips, and the floating-point screen against the deciders' verdicts."""

import math
import re
from random import Random

import numpy as np
import pytest
from hint_models import BUDGET, ROOT, about_sir, mend
from manual import read_page, write_examples

from odecheck.files.claims import load_paper
from odecheck.hints.drafts import HOLDS, Draft
from odecheck.hints.floats import Floats
from odecheck.hints.samples import gathered
from odecheck.hints.screen import Screen
from odecheck.hints.slips import slips
from odecheck.hints.trivial import is_trivial
from odecheck.meaning.formal.question import needs_simulation, ranges_of
from odecheck.verdicts.decide import decide


def edited(statement, kind):
    draft = Draft(statement)
    return {draft.edited(edit).holds for edit in slips(draft) if edit.kind == kind and edit.place == HOLDS}


@pytest.mark.parametrize(
    ("holds", "kind", "expected"),
    [
        ("0 < mu <= 1", "strictness", {"0 <= mu <= 1", "0 < mu < 1"}),
        ("0 < -mu*beta + gamma", "sign", {"0 < mu*beta + gamma", "0 < -mu*beta - gamma", "0 < -(-mu*beta + gamma)"}),
        ("0 < mu^2", "exponent", {"0 < mu", "0 < mu^3"}),
        ("0 < -mu*beta/gamma", "extra factor", {"0 < -mu*beta", "0 < -mu/gamma", "0 < -beta/gamma"}),
        ("0 < mu < 1", "symbol", {"0 < Lambda < 1", "0 < beta < 1", "0 < gamma < 1"}),
        ("mu ~ -0.5", "sign", {"-mu ~ -0.5"}),
    ],
)
def test_the_slips_of_a_kind(holds, kind, expected):
    assert edited(about_sir(holds), kind) == expected


def test_equal_formulas_are_edited_one_at_a_time():
    draft = Draft(about_sir("a == b", a="mu + beta", b="mu + beta"))
    for edit in slips(draft):
        assert len(draft.edited_trees([edit])) == 1
        lets = draft.edited(edit).definitions
        assert (lets["a"].body == lets["b"].body) == (edit.place == HOLDS)


def test_alternatives_side_by_side_have_the_values_of_the_edited_statements():
    draft = Draft(about_sir("forall v in eigenvalues(endemic): re(v) < det(jacobian(DFE)) + Is or stable(endemic)"))
    random = np.random.default_rng(0)
    samples = {name: random.uniform(0.2, 2, 12) + 0j for name in draft.statement.problem.model.parameters}
    floats, edits = Floats(draft, samples), list(slips(draft))
    for edit in Random(0).sample(edits, 60):
        others = [next(each for each in edits if each.site is edit.site), *Random(edits.index(edit)).sample(edits, 20)]
        together = floats.value(draft.trees[HOLDS], [(each.site, each.new) for each in (*others, edit)])
        alone = Draft(draft.edited(edit))
        assert (together[-1] == Floats(alone, samples).value(alone.trees[HOLDS])).all()


@pytest.mark.parametrize("name", ["sir", "sis", "brusselator", "rosenzweig_macarthur", "chemostat"])
def test_floats_find_no_fault_with_true_theorems(name):
    for claim in load_paper(ROOT / f"claims/classics/{name}.toml").claims:
        problem, draft = claim.statement.problem, Draft(claim.statement)
        if not needs_simulation(problem):
            first = {name: str(problem.fixed.get(name, "0.37")) for name in ranges_of(problem)}
            with np.errstate(all="ignore"):
                screen = Screen(draft, gathered(draft, first, math.inf))
            assert screen.fails[screen.size > 1 :].sum() <= screen.size // 50, claim.id


@pytest.mark.parametrize(
    "statement",
    [about_sir("equilibrium(endemic)"), about_sir("eigenvalues(DFE) == [-mu, -mu, (gamma + mu)*(R0 - 1)]")],
    ids=["point", "eigenvalues"],
)
def test_planted_slips_in_formulas_are_mended(statement):
    draft = Draft(statement)
    kinds = ("sign", "symbol", "exponent", "missing factor")
    for edit in Random(1).sample([edit for edit in slips(draft) if edit.kind in kinds], 10):
        planted = draft.edited(edit)
        # A slip that removes the last use of a `let` hides that `let` from the search.
        is_fair = Draft(planted).trees.keys() == draft.trees.keys() and not is_trivial(
            statement.problem, planted.problem
        )
        if is_fair and decide(planted.problem, BUDGET).verdict == "refuted":
            mended = mend(planted).statement
            assert decide(mended.problem, BUDGET).verdict == "proved"


def test_the_manual_shows_real_hints(tmp_path):
    page = read_page("hints.md")
    write_examples("hints.md", tmp_path)
    claims = load_paper(tmp_path / "claims/predation.toml").claims
    shown = dict(re.findall(r"^\| `([\w-]+)` \| (.*) \|$", page, re.MULTILINE))
    assert shown == {claim.id: found.sentence if (found := mend(claim.statement)) else "none" for claim in claims}
