"""Warm, killable workers that run tasks under a cap on time and memory.

`multiprocessing` is not used from the user's process: it would run a script's top level again, and put the user's
folder on the workers' path. Each job is a thread here, a keeper process (keeper.py) and that keeper's worker.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import threading
from collections.abc import Hashable, Iterable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Self

from odecheck.running import family
from odecheck.running.cache import folder
from odecheck.running.tasks import Outcome, Task, pack, receive, send, unpack
from odecheck.running.waiting import Pending

__all__ = ["Outcome", "Pool", "Task"]

# The keeper takes this very copy of odecheck. Our other paths come after its own, where they can hide no library.
BOOTSTRAP = """\
import json, sys
sys.path.insert(0, sys.argv[1])
import odecheck
del sys.path[0]
sys.path += [path for path in json.loads(sys.argv[2]) if path not in sys.path]
from odecheck.running.keeper import main
main()
"""
THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
#: Else glibc returns each of z3's contexts and each large array to the system, and gets the pages back one by one.
MALLOC = {"MALLOC_TRIM_THRESHOLD_": str(64 * 2**20), "MALLOC_MMAP_THRESHOLD_": str(32 * 2**20)}

Waiting = tuple[Task, Future[Outcome]]


def _elsewhere(paths: Iterable[str]) -> list[str]:
    """The paths that are not the user's current folder."""
    here = os.path.realpath(os.curdir)
    return [str(path) for path in paths if os.path.realpath(path) != here]


def _start_keeper() -> subprocess.Popen[bytes]:
    environment = {
        **os.environ,
        **dict.fromkeys(THREAD_COUNTS, "1"),
        **MALLOC,
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(_elsewhere(os.environ.get("PYTHONPATH", "").split(os.pathsep))),
        "PYTHONWARNINGS": "ignore",
        "HYPOTHESIS_STORAGE_DIRECTORY": str(folder() / "hypothesis"),
        "MPLBACKEND": "agg",
    }
    command = [sys.executable, "-P", "-c", BOOTSTRAP, str(Path(__file__).parents[2]), json.dumps(_elsewhere(sys.path))]
    return subprocess.Popen(
        command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **family.APART
    )


class _Job:
    """One thread's keeper, started when it is first needed and again if it dies."""

    def __init__(self) -> None:
        self.busy = False
        self._keeper: subprocess.Popen[bytes] | None = None
        self._closed = False
        self._lock = threading.Lock()

    def run(self, task: Task) -> Outcome:
        """Try once more after a crash, which may have been someone else's doing and nothing to do with the task."""
        outcome = self._attempt(task)
        return self._attempt(task) if outcome.status == "crash" else outcome

    def _attempt(self, task: Task) -> Outcome:
        request = (task.modules, pack(task), task.seconds, task.memory)
        try:
            with self._lock:
                if self._closed:
                    raise CancelledError
                keeper = self._keeper = self._keeper or _start_keeper()
            assert keeper.stdin and keeper.stdout
            send(keeper.stdin, request)
            status, value, seconds, detail = receive(keeper.stdout)
        except (EOFError, OSError, ValueError) as error:
            with self._lock:
                if self._closed:
                    raise CancelledError from None
                self._stop()
            return Outcome("crash", detail=str(error) or "its keeper process ended")
        return Outcome(status, value and unpack(value), seconds, detail)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._stop()

    def _stop(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper and keeper.stdin and keeper.stdout:
            keeper.stdin.close()
            with suppress(subprocess.TimeoutExpired):
                keeper.wait(2)
            family.kill(keeper)
            keeper.wait()
            keeper.stdout.close()


class Pool:
    """Up to `jobs` workers. None starts before a task is there or expected.

    None outlives the pool or its process.
    """

    def __init__(self, jobs: int = 1) -> None:
        self.jobs = jobs
        self._waiting: list[Waiting] = []
        self._jobs: list[_Job] = []
        self._owners: dict[Hashable, _Job] = {}
        self._changed = threading.Condition()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def submit(self, task: Task, *, first: bool = False) -> Future[Outcome]:
        """Queue a task, last or `first`. Whatever the task does, its future gives an Outcome."""
        future: Future[Outcome] = Pending()
        with self._changed:
            if self._closed:
                raise CancelledError
            self._waiting.insert(0 if first else len(self._waiting), (task, future))
            if len(self._jobs) < self.jobs and len(self._waiting) > sum(not job.busy for job in self._jobs):
                self._start(task.modules)
            self._changed.notify_all()
        return future

    def expect(self, modules: tuple[str, ...]) -> None:
        """Have a first worker load these modules, while this process is still reading its files."""
        with self._changed:
            if not (self._jobs or self._closed):
                self._start(modules)

    def _start(self, modules: tuple[str, ...]) -> None:
        self._jobs.append(_Job())
        threading.Thread(target=self._work, args=(self._jobs[-1], modules), daemon=True).start()

    def run(self, task: Task) -> Outcome:
        return self.submit(task).result()

    def map(self, tasks: Iterable[Task]) -> list[Outcome]:
        """The tasks' outcomes, in order; the tasks run side by side."""
        futures = [self.submit(task) for task in tasks]
        return [future.result() for future in futures]

    def close(self) -> None:
        """Drop the tasks that wait, and kill those that run."""
        with self._changed:
            self._closed = True
            dropped, self._waiting = self._waiting, []
            self._changed.notify_all()
        for job in self._jobs:
            job.close()
        for _, future in dropped:
            future.cancel()

    def _work(self, job: _Job, modules: tuple[str, ...]) -> None:
        # It loads them before it takes a task, which a worker that is ready may meanwhile do.
        with suppress(Exception):  # The task meets the same failure, and reports it.
            job.run(Task("builtins:int", imports=modules))
        while waiting := self._next_for(job):
            task, future = waiting
            if not future.set_running_or_notify_cancel():
                continue
            try:
                outcome = job.run(task)
            except Exception as error:
                future.set_exception(error)
            else:
                # Idle before the callbacks run, or a task that follows from this one would start another worker.
                job.busy = False
                future.set_result(outcome)

    def _next_for(self, job: _Job) -> Waiting | None:
        """The task with which the job treads least on others' groups."""
        with self._changed:
            job.busy = False
            self._changed.wait_for(lambda: self._waiting or self._closed)
            if self._closed:
                return None
            task, future = self._waiting.pop(self._place_for(job))
            for group in task.groups:
                self._owners.setdefault(group, job)
            job.busy = True
            return task, future

    def _place_for(self, job: _Job) -> int:
        """The first in no other job's group; else the last, far from where others work, in none but the widest."""
        places = range(len(self._waiting))

        def is_free(place: int, shared: int = 0) -> bool:
            return all(self._owners.get(group, job) is job for group in self._waiting[place][0].groups[shared:])

        return next(chain(filter(is_free, places), (place for place in reversed(places) if is_free(place, 1))), -1)
