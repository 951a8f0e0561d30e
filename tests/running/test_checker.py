import pytest
from stand_ins import NEEDS_SOLVER, STAND_INS, claim, write_paper

from odecheck.errors import InputError
from odecheck.files.claims import load_paper
from odecheck.results import Result
from odecheck.running import checker, cross_check, settings
from odecheck.running.pool import Pool
from odecheck.running.settings import Settings


class CountingPool(Pool):
    def submit(self, task, **options):
        if task.function != checker.CAUSES:
            self.asked.append(task.function.partition(":")[2])
        return super().submit(task, **options)


@pytest.fixture(scope="module")
def pool():
    with CountingPool(2) as pool:
        yield pool


@pytest.fixture
def run(tmp_path, monkeypatch, pool):
    monkeypatch.setenv("ODECHECK_CACHE_DIR", str(tmp_path / "cache"))
    for name, value in STAND_INS.items():
        monkeypatch.setattr(checker, name, value)

    def run(*claims, progress=None, **choices):
        pool.asked = []
        return checker.check_papers([load_paper(write_paper(tmp_path, *claims))], Settings(**choices), progress, pool)

    return run


@pytest.mark.parametrize(
    ("orders", "correction", "outcome"),
    [
        ("fine", None, "passed"),
        ("fine", "", "failed"),
        ("fine", "fine", "failed"),
        ("wrong", None, "failed"),
        ("empty", None, "failed"),
        ("wrong", "", "xfailed"),
        ("empty", "fine", "xfailed"),
        ("wrong", "wrong", "failed"),
        ("wrong", "empty", "failed"),
        ("wrong", "hard", "failed"),
        ("hard", None, "failed"),
        ("hard", "fine", "failed"),
    ],
)
def test_outcomes(run, orders, correction, outcome):
    assert run(claim("a", orders, correction=correction))[0].outcome == outcome


@pytest.mark.parametrize(
    ("orders", "verdict", "words", "kept"),
    [
        ("hang", "undecided", "The budget of 0.4 s ran out", False),
        ("weary", "undecided", "nothing worked", False),
        ("crash", "undecided", "SIGSEGV", False),
        ("hungry", "undecided", "memory", False),
        ("bug", "undecided", "a bug in odecheck", False),
        ("hopeful hang", "supported", "The budget of 0.4 s ran out", False),
        ("hopeful crash", "supported", "SIGSEGV", False),
        ("hopeful hungry", "supported", "memory", False),
        ("hopeful bug", "undecided", "KeyError: 'oops'", False),
    ],
)
def test_a_fault_costs_one_claim_and_is_explained(run, pool, orders, verdict, words, kept):
    faulty, other = run(claim("a", orders), claim("b", "instant"), budget=0.4)
    assert (faulty.result.verdict, other.result.verdict) == (verdict, "proved")
    assert words in " ".join([faulty.result.how, *faulty.result.notes])
    assert faulty.result.advice
    assert run(claim("a", orders), claim("b", "instant"), budget=0.4)[0].result == faulty.result
    assert pool.asked == ([] if kept else ["decide"])


def test_a_correction_has_a_budget_of_its_own(run):
    (checked,) = run(claim("a", "hang", correction="instant"), budget=0.4)
    assert (checked.result.verdict, checked.correction.verdict) == ("undecided", "proved")


def test_only_refutations_get_hints_and_a_hint_never_costs_the_verdict(run, pool):
    orders = ["wrong", "wrong hinthang", "wrong hintcrash", "wrong hintbug", "fine"]
    claims = [claim(f"c{number}", f"{each} instant") for number, each in enumerate(orders)]
    results = [(each.result.verdict, each.result.hint) for each in run(*claims, budget=0.4)]
    assert results == [("refuted", "Mend wrong + instant > 0."), *[("refuted", None)] * 3, ("proved", None)]
    assert [(each.result.verdict, each.result.hint) for each in run(*claims, budget=0.4)] == results
    assert pool.asked == ["hint_for"], "only the hint that crashed is sought again"


def test_identical_problems_are_decided_once_and_results_keep_their_order(run, pool):
    seen = []
    checked = run(claim("a", "fine"), claim("b", "empty"), claim("c", "fine"), cache=False, progress=seen.append)
    assert [each.result.verdict for each in checked] == ["proved", "vacuous", "proved"]
    assert pool.asked == ["decide", "decide"]
    assert sorted(each.claim.id for each in seen) == ["a", "b", "c"]


def test_only_what_changed_is_computed_again(run, pool):
    first = run(claim("a", "fine"), claim("b", "wrong"), claim("c", "hard"))
    again = run(claim("x", "wrong", 'says = "New words."'), claim("a", "fine"), claim("c", "hard"), '[let]\nnew = "k"')
    assert pool.asked == []
    assert again[0].result == first[1].result
    run(claim("a", "fine k"), claim("b", "wrong"))
    assert pool.asked == ["decide"]
    run(claim("a", "fine"), budget=21)
    assert pool.asked == ["decide"]


def test_a_let_that_the_claim_uses_renews_its_hint(run, pool):
    run(claim("a", "wrong outer"), '[let]\nouter = "inner"\ninner = "k"')
    run(claim("a", "wrong outer"), '[let]\nouter = "inner"\ninner = "r"')
    assert pool.asked == ["decide", "hint_for"]


def test_without_the_cache_nothing_is_kept_or_used(run, pool, tmp_path):
    run(claim("a", "fine"), cache=False)
    assert not (tmp_path / "cache").exists()
    run(claim("a", "fine"))
    run(claim("a", "fine"), cache=False)
    assert pool.asked == ["decide"]


def test_cvc5_confirms_a_sound_proof_and_undoes_an_unsound_one(run, pool):
    claims = NEEDS_SOLVER, claim("b", "unsound"), claim("c", "fine")
    assert {each.result.verdict for each in run(*claims)} == {"proved"}
    sound, unsound, plain = (each.result for each in run(*claims, cross_check=True))
    assert pool.asked == ["decide_again"] * 2
    assert (sound.verdict, sound.notes) == ("proved", [cross_check.CONFIRMED])
    assert unsound.verdict == "undecided" and "disagree" in unsound.how
    assert (plain.verdict, plain.notes) == ("proved", [])
    assert [each.result for each in run(*claims, cross_check=True)] == [sound, unsound, plain]
    assert pool.asked == []
    assert run(*claims)[0].result.notes == []


@pytest.mark.parametrize("answers", [[], ["unsat"], ["unsat", "unknown"]])
def test_a_cross_check_that_does_not_finish_is_noted(answers):
    result = cross_check.second_opinion(Result("proved", "smt", smtlib=["one", "two"]), answers)
    assert result.verdict == "proved"
    assert "ran out of time" in result.notes[0]


def test_a_problem_that_cvc5_cannot_read_disputes_nothing():
    with pytest.raises(RuntimeError):
        cross_check.decide_again(["(assert (> undeclared 0))"], 5, lambda _: None)


def test_a_cross_check_without_cvc5_says_what_to_install(monkeypatch):
    monkeypatch.setattr(settings, "find_spec", lambda _: None)
    with pytest.raises(InputError, match="pip install cvc5"):
        Settings(cross_check=True)


@pytest.mark.parametrize("choice", [{"budget": 0}, {"budget": float("nan")}, {"budget": float("inf")}, {"jobs": 0}])
def test_impossible_settings_are_refused(choice):
    with pytest.raises(InputError):
        Settings(**choice)
