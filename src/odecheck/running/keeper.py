"""The process between the pool and one worker.

Neither SymPy nor z3 can be interrupted, so a worker cannot watch itself. Its keeper does no mathematics: it kills the
worker when time or memory runs out, or when the pool's process has gone. On Linux the keeper holds the libraries and
forks the worker from itself, so that a killed worker is replaced in milliseconds.
"""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import IO, Any

import psutil

from odecheck.running import family
from odecheck.running.tasks import receive, send
from odecheck.running.worker import serve

# Elsewhere a fork is missing (Windows), or unsafe once the system's libraries are loaded (macOS).
# The variable lets the tests take the other systems' way on Linux.
START_METHOD = "fork" if sys.platform == "linux" and not os.environ.get("ODECHECK_NO_FORK") else "spawn"
#: A worker that has grown to this many bytes is replaced before its next task.
RETIREMENT_SIZE = 256 * 2**20
START_SECONDS = 300.0
TICK_SECONDS = 0.05
#: A task's seconds are of processor time. One that gets next to none is ended after this many times as long.
PATIENCE = 20

#: The status, the packed value or None, the seconds taken, and the detail of an Outcome.
Reply = tuple[str, bytes | None, float, str]


class Stopwatch:
    """The time since now: that which a process has had of a processor, and that on the wall."""

    def __init__(self, process: psutil.Process) -> None:
        self._process, self._used, self._begun = process, 0.0, time.monotonic()
        self._before = self._read()

    def _read(self) -> float:
        with suppress(psutil.Error):  # A process that has died keeps its last reading.
            self._used = max(self._used, sum(self._process.cpu_times()[:2]))
        return self._used

    def seconds(self) -> float:
        return self._read() - self._before

    def elapsed(self) -> float:
        return time.monotonic() - self._begun


class Worker:
    """The keeper's handle on a worker process."""

    def __init__(self, modules: dict[str, None], method: str) -> None:
        if method == "fork":
            _preload(modules)
        context: Any = multiprocessing.get_context(method)
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs,))
        self.process.start()
        theirs.close()
        self.gauge = psutil.Process(self.process.pid)

    def size(self) -> int:
        try:
            return int(self.gauge.memory_info().rss)
        except psutil.Error:
            return 0

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def run(self, task: bytes, seconds: float, memory: int) -> Reply:
        """Hand over a task and watch it to its end. The clock starts when the worker has loaded what the task needs."""
        value, watch, allowed = None, Stopwatch(self.gauge), START_SECONDS
        try:
            self.connection.send_bytes(task)
            while True:
                if self.connection.poll(TICK_SECONDS):
                    kind, packed, detail = self.connection.recv()
                    value = packed or value
                    if kind == "started":
                        watch, allowed = Stopwatch(self.gauge), seconds
                    elif kind != "provisional":
                        return kind, value, watch.seconds(), detail
                    if watch.elapsed() < TICK_SECONDS:  # Most tasks are over by then, and the gauges are slow to read.
                        continue
                if (spent := watch.seconds()) > allowed or watch.elapsed() > PATIENCE * allowed:
                    return "timeout", value, spent, ""
                if self.size() > memory:
                    return "memory", value, spent, ""
        except (EOFError, OSError):
            self.process.join(1)
            return "crash", value, watch.seconds(), _cause_of_death(self.process.exitcode)


def _preload(modules: dict[str, None]) -> None:
    gc.disable()
    for module in modules:
        with suppress(Exception):  # The worker meets the same failure, and reports it.
            import_module(module)
    # What the collector never visits, the worker need not copy.
    gc.freeze()
    gc.enable()


def _cause_of_death(code: int | None) -> str:
    with suppress(ValueError):
        return f"signal {signal.Signals(-(code or 0)).name}"
    return f"exit status {code}"


def _listen(pool: IO[bytes], requests: SimpleQueue[Any]) -> None:
    """Pass requests on. The pipe closes however the pool's process ends, and then so do we."""
    try:
        while True:
            requests.put(receive(pool))
    finally:
        for child in multiprocessing.active_children():
            child.kill()
            child.join(1)
        os._exit(0)


def main() -> None:
    """Answer each request on standard input with a Reply on standard output."""
    family.bind_children()
    incoming, outgoing = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
    # Solvers and integrators print warnings of their own, which must reach neither the pipe nor the user.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()
    modules: dict[str, None] = {}
    worker = None
    while True:
        needed, task, seconds, memory = requests.get()
        modules |= dict.fromkeys(needed)
        if worker is None or not worker.process.is_alive():
            worker = Worker(modules, START_METHOD)
        reply = worker.run(task, seconds, memory)
        if reply[0] not in ("done", "refused") or worker.size() > RETIREMENT_SIZE:
            worker.kill()
        with suppress(OSError):
            send(outgoing, reply)
