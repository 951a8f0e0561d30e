import os
import signal
import subprocess
import sys
from concurrent.futures import CancelledError, Future
from pathlib import Path

import psutil
import pytest
from processes import eventually, gone, hanging_worker

from odecheck.language.syntax import Name, Op
from odecheck.running import keeper
from odecheck.running.pool import Pool, Task
from odecheck.running.tasks import pack, unpack
from odecheck.running.waiting import begin

PID = Task("os:getpid")


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as pool:
        yield pool


def test_a_worker_stays_warm(pool):
    first, second = pool.map([PID, PID])
    assert first.status == "done"
    assert first.value == second.value != os.getpid()


def test_a_hang_costs_one_task_and_leaves_its_last_provisional_value(pool):
    before = psutil.Process(pool.run(PID).value)
    hung, after = pool.map([Task("worker_tasks:report_then_hang", seconds=0.5, provisional=True), PID])
    assert (hung.status, hung.value) == ("timeout", "last")
    assert gone(before)
    assert after.status == "done"


def test_a_crash_costs_one_task(pool):
    crashed, after = pool.map([Task("os:abort"), PID])
    assert (crashed.status, crashed.detail) == ("crash", "signal SIGABRT")
    assert after.status == "done"


def test_memory_is_capped(pool):
    assert pool.run(Task("worker_tasks:devour", memory=100 * 2**20)).status == "memory"
    assert pool.run(Task("builtins:bytearray", (2**60,))).status == "memory"


def test_exceptions_come_back_as_data(pool):
    error, refusal = pool.map([Task("builtins:int", ("x",)), Task("worker_tasks:refuse")])
    assert error.status == "error" and error.detail.startswith("ValueError: invalid literal")
    assert (refusal.status, str(refusal.value)) == ("refused", "a.toml:3: No such thing.\n  Try another.")


def test_what_a_task_prints_goes_nowhere(capfd):
    with Pool(1) as pool:
        assert pool.run(Task("worker_tasks:chatter")).value == "heard"
    assert capfd.readouterr() == ("", "")


def test_large_values_travel_whole(pool):
    assert pool.run(Task("builtins:bytes", (b"ab" * 10**6,))).value == b"ab" * 10**6


def test_deep_and_shared_trees_travel_and_can_be_walked(pool):
    deep = shared = Name("x")
    for _ in range(2000):
        deep, shared = Op("neg", (deep,)), Op("+", (shared, shared))
    assert pool.run(Task("worker_tasks:depth", (deep,))).value == 2001
    left, right = unpack(pack({"tree": shared}))["tree"].args
    assert left is right


def test_workers_are_repeatable_and_single_threaded(pool):
    names = ("PYTHONHASHSEED", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS")
    assert [pool.run(Task("os:getenv", (name,))).value for name in names] == ["0", "1", "1"]


def test_imports_are_neither_charged_nor_repeated_after_a_kill(tmp_path, monkeypatch):
    log = tmp_path / "imports"
    (tmp_path / "slow.py").write_text(f"import time\ntime.sleep(1)\nopen({str(log)!r}, 'a').write('x')\none = int")
    monkeypatch.syspath_prepend(tmp_path)
    quick = Task("slow:one", seconds=0.8)
    with Pool(1) as pool:
        assert [each.status for each in pool.map([quick, Task("os:abort"), quick])] == ["done", "crash", "done"]
    assert log.read_text() == ("x" if keeper.START_METHOD == "fork" else "xx")


def test_workers_also_run_where_there_is_no_fork():
    worker = keeper.Worker({}, "spawn")
    try:
        assert unpack(worker.run(pack(Task("math:sqrt", (4,))), 20, 2**30)[1]) == 2
        assert worker.run(pack(Task("worker_tasks:hang")), 0.1, 2**30)[0] == "timeout"
    finally:
        worker.kill()


@pytest.mark.parametrize("victim", [lambda worker: worker, psutil.Process.parent], ids=["worker", "keeper"])
def test_a_process_killed_from_outside_costs_nothing(pool, tmp_path, victim):
    future = pool.submit(Task("worker_tasks:hang_once", (tmp_path / "pid",)))
    worker = hanging_worker(tmp_path / "pid")
    victim(worker).kill()
    assert future.result().status == "done"
    eventually(lambda: gone(worker))

    idle = victim(psutil.Process(pool.run(PID).value))
    idle.kill()
    eventually(lambda: gone(idle))
    assert pool.run(PID).status == "done"


def test_no_more_workers_start_than_there_is_work_for():
    before = set(psutil.Process().children())
    with Pool(4) as pool:
        assert set(psutil.Process().children()) == before
        assert len({pool.run(PID).value for _ in range(5)}) == 1
        assert len(set(psutil.Process().children()) - before) == 1


def test_a_group_keeps_to_its_worker_but_is_shared_when_nothing_else_waits(tmp_path):
    def meeting(name, group):
        (tmp_path / name).mkdir(exist_ok=True)
        return Task("worker_tasks:meet", (tmp_path / name, 2), groups=(group,))

    with Pool(2) as pool:
        # Each pair can only end together, so both jobs are always free at once and each has its pick.
        groups = ["a", "b", "b", "a", "a", "b", "b", "a"]
        pids = [each.value for each in pool.map(meeting(str(i // 2), group) for i, group in enumerate(groups))]
        assert len(set(zip(groups, pids, strict=True))) == 2
        assert [each.status for each in pool.map([meeting("last", "a")] * 2)] == ["done", "done"]


def test_within_another_workers_group_a_narrower_one_is_taken_whole_from_the_far_end(tmp_path):
    def meeting(number, point):
        (tmp_path / str(number)).mkdir(exist_ok=True)
        return Task("worker_tasks:meet", (tmp_path / str(number), 2), groups=("model", point))

    with Pool(2) as pool:
        pool.map([meeting("start", "x"), meeting("start", "y")])
        with pool._changed:  # Neither job picks before all are queued.
            futures = [pool.submit(meeting(number, point)) for number, point in zip("012210", "aaabbb", strict=True)]
        pids = [future.result().value for future in futures]
    assert len(set(pids[:3])) == len(set(pids[3:])) == 1


def test_a_worker_that_was_expected_does_the_first_task():
    before = set(psutil.Process().children())
    with Pool(4) as pool:
        pool.expect(("fractions", "no_such_module"))
        assert pool.run(PID).status == "done"
        assert len(set(psutil.Process().children()) - before) == 1


def test_steps_may_wait_on_any_number_of_futures_that_are_done():
    def steps():
        total = 0
        for _ in range(50_000):
            total += yield done
        return total

    (done := Future()).set_result(1)
    assert begin(steps()).result() == 50_000


def test_closing_ends_what_runs_and_what_waits(tmp_path):
    with Pool(1) as pool:
        futures = [pool.submit(Task("worker_tasks:hang", (tmp_path / "pid",))), pool.submit(PID)]
        worker = hanging_worker(tmp_path / "pid")
        processes = [worker, worker.parent()]
    assert all(map(gone, processes))
    for future in futures:
        with pytest.raises(CancelledError):
            future.result()


def script(folder, body, **options):
    """Start a script that has no `__main__` guard."""
    start = f"import sys\nsys.path.append({str(Path(__file__).parent)!r})\nfrom odecheck.running.pool import *\n"
    (folder / "script.py").write_text(start + body)
    return subprocess.Popen([sys.executable, "script.py"], cwd=folder, text=True, **options)


@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_its_parent(tmp_path, sign):
    body = "Pool(1).run(Task('worker_tasks:hang', ('pid',), seconds=600))"
    with script(tmp_path, body, stderr=subprocess.DEVNULL) as parent:
        worker = hanging_worker(tmp_path / "pid")
        processes = [worker, worker.parent()]
        parent.send_signal(sign)
    eventually(lambda: all(map(gone, processes)))


def test_workers_import_nothing_from_the_users_folder(tmp_path):
    for name in ("psutil", "colorsys", "mine"):
        (tmp_path / f"{name}.py").write_text("open('imported', 'w')")
    body = "print([o.status for o in Pool(1).map([Task('colorsys:rgb_to_hsv', (0, 0, 0)), Task('mine:f')])])"
    with script(tmp_path, body, stdout=subprocess.PIPE, env={**os.environ, "PYTHONPATH": f".{os.pathsep}"}) as parent:
        assert parent.stdout.read() == "['done', 'error']\n"
    assert not (tmp_path / "imported").exists()
