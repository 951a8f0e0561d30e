import signal
import subprocess
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from processes import eventually, gone, hanging_worker
from stand_ins import finish, start
from user_project import write_project

import odecheck
from odecheck import api


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return write_project(tmp_path_factory.mktemp("project"))


@pytest.fixture(scope="module")
def model(project):
    return odecheck.load_model(project / "models" / "prey.toml")


def test_the_public_names():
    assert dir(odecheck) == sorted(api.__all__)
    assert not hasattr(odecheck, "Pool")


def test_a_built_model_shows_its_equations_and_has_exact_scenarios():
    model = odecheck.build_model(
        {"x": "r*x - loss"}, {"r": "real"}, let={"loss": "x^2"}, assume="r < 1", scenarios={"slow": {"r": 0.1}}
    )
    assert repr(model) == "dx/dt = r*x - loss\nwhere loss = x^2\nassuming r < 1"
    assert (model.states, model.parameters, model.scenarios) == (("x",), ("r",), {"slow": {"r": Fraction(1, 10)}})


def test_an_answer_is_true_only_when_it_is_good(model):
    proved = odecheck.check(model, "stable(E1)", given="e*a*K < m", let={"E1": "(K, 0)"})
    refuted, vacuous = odecheck.check(model, "stable((K, 0))"), odecheck.check(model, "r > 0", given="K < 0")
    assert [(each.verdict, bool(each)) for each in (proved, refuted, vacuous)] == [
        ("proved", True),
        ("refuted", False),
        ("vacuous", False),
    ]
    values = {name: Fraction(value) for name, value in refuted.counterexample.items()}
    assert values["e"] * values["a"] * values["K"] >= values["m"]
    assert repr(refuted).startswith("REFUTED\n  claim     stable((K, 0))\n  fails at  r = ")


def test_at_is_a_scenario_or_values(model):
    assert odecheck.check(model, "K == 4", at="base")
    answer = odecheck.check(model, "r + K + a == 1/3", at={"r": 0.1, "K": "1/3", "a": Fraction(1, 5)})
    assert "  claim     at r = 1/10, K = 1/3, a = 1/5: r + K + a == 1/3" in repr(answer)
    assert odecheck.check(model, "r + 0.2 + z^2 >= 0.3", at={"r": 0.1}, symbols={"z": "real"}).verdict == "proved"


def test_a_file_gives_answers_by_id(project):
    answers = odecheck.check_file(project / "claims" / "prey.toml")
    assert [each.verdict for each in answers.values()] == ["proved", "refuted", "refuted", "refuted"]
    assert (bool(answers), answers.failed) == (False, ["value", "always-positive"])
    assert answers["invasion"].correction.verdict == "proved"
    assert repr(answers).endswith("1 passed, 1 known erratum (1 conclusion), 2 failed")


def test_equilibria(model):
    found = odecheck.equilibria(model, "base")
    assert found.complete
    assert [(each.point, each.stability) for each in found] == [
        ({"x": 0, "y": 0}, "unstable"),
        ({"x": 2, "y": 0.5}, "stable"),
        ({"x": 4, "y": 0}, "unstable"),
    ]
    assert sum(found[1].eigenvalues) == pytest.approx(-0.5)


def test_a_list_that_ran_out_of_time_says_so(model, monkeypatch):
    monkeypatch.setattr(api, "CENSUS", "worker_tasks:endless_census")
    found = odecheck.equilibria(model, "base", budget=0.5)
    assert (len(found), found.complete, found.notes) == (1, False, ["The budget of 0.5 s ran out."])


@pytest.fixture(scope="module")
def strategy(model):
    return odecheck.parameter_sets(model, "e*a*K == 2*m and r < K", at={"a": 3})


@settings(max_examples=20)
@given(data=st.data())
def test_parameter_sets_meet_the_statement(model, strategy, data):
    values = data.draw(strategy)
    assert values.keys() == set(model.parameters) and min(values.values()) > 0 and values["e"] <= 1
    assert values["a"] == 3 and values["e"] * 3 * values["K"] == 2 * values["m"] and values["r"] < values["K"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda model: odecheck.check(model, "stabel((K, 0))"), "Did you mean `stable`"),
        (lambda model: odecheck.check(model, True), "`holds` must be text"),
        (lambda model: odecheck.check(model, "r > 0", given=1), "`given` must be text"),
        (lambda model: odecheck.check("prey.toml", "r > 0"), "load_model"),
        (lambda model: odecheck.check(model, "r > 0", at="bas"), "Did you mean `base`"),
        (lambda model: odecheck.check(model, "r > 0", at=[1, 2]), "`at` cannot be list"),
        (lambda model: odecheck.check(model, "r > 0", at={"e": 2}), "outside its range"),
        (lambda model: odecheck.check(model, "r > 0", budget=0), "positive number of seconds"),
        (lambda model: odecheck.equilibria(model, {"r": 1}), "these are free: K, a, e, m"),
        (lambda model: odecheck.build_model({"x": "r*x"}), "`r` is not declared"),
        (lambda model: odecheck.check_file("nowhere.toml"), "nowhere.toml"),
    ],
)
def test_bad_input_names_its_cause(model, call, words):
    with pytest.raises(odecheck.InputError, match=words):
        call(model)


SCRIPT = """
import odecheck, os
model = odecheck.build_model({"x": "-x"}, {"stall": "positive", "fine": "positive"})
print("top level", flush=True)
"""


def test_a_script_needs_no_guard_and_may_fork(tmp_path):
    body = """
print(odecheck.check(model, "fine > 0").verdict, flush=True)
if os.fork():
    os.wait()
print(odecheck.check(model, f"fine > -{os.getpid()}").verdict, flush=True)
"""
    (tmp_path / "script.py").write_text(SCRIPT + body)
    run = finish(start(tmp_path, "script.py"))
    assert (run.stdout, run.stderr) == ("top level\n" + "proved\n" * 3, "")


def test_an_interrupt_stops_the_work_and_the_session_goes_on(tmp_path):
    body = """
import stand_ins
stand_ins.install()
try:
    odecheck.check(model, "stall > 0", budget=1000)
except KeyboardInterrupt:
    input()
print(odecheck.check(model, "fine > 0").verdict)
"""
    process = start(tmp_path, "-c", SCRIPT + body, stdin=subprocess.PIPE)
    worker = hanging_worker(tmp_path / "pid")
    process.send_signal(signal.SIGINT)
    eventually(lambda: gone(worker))
    process.stdin.write("\n")
    assert finish(process).stdout == "top level\nproved\n"
