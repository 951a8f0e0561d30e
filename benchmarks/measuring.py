"""What a command costs: time on the clock, CPU time with that of its descendants, and memory."""

import os
import re
import statistics
import subprocess
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

#: The processes of `odecheck check`, each the parent of the next.
GENERATIONS = ("main", "keeper", "worker")


@dataclass(frozen=True)
class Usage:
    wall: float
    cpu: float
    #: The most bytes that any one process of each generation held.
    peaks: dict[str, int] = field(default_factory=dict)

    def __str__(self):
        return f"{self.wall:.2f} s (CPU {self.cpu:.2f} s)"


def median(usages):
    return Usage(statistics.median(usage.wall for usage in usages), statistics.median(usage.cpu for usage in usages))


def run(*command, watch_memory=False):
    """Run a command. It may end with status 1, as `odecheck check` does when a claim fails, but not in a traceback."""
    peaks, ended = {}, threading.Event()
    start, before = time.perf_counter(), os.times()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as process:
        if watch_memory:
            threading.Thread(target=_watch, args=(psutil.Process(process.pid), peaks, ended)).start()
        try:
            output, _ = process.communicate()
        finally:
            ended.set()
    wall, after = time.perf_counter() - start, os.times()
    assert process.returncode in (0, 1) and "Traceback" not in output, output[-4000:]
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Usage(wall, cpu, dict(peaks))


def _watch(main, peaks, ended):
    while not ended.wait(0.25):
        processes = [main]
        with suppress(psutil.Error, OSError):
            for generation in GENERATIONS:
                peaks[generation] = max([peaks.get(generation, 0), *map(_peak, processes)])
                processes = [child for process in processes for child in process.children()]


def _peak(process):
    """Linux remembers the highest resident size; elsewhere a peak between two looks is missed."""
    if psutil.LINUX and (found := re.search(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{process.pid}/status").read_text())):
        return 1024 * int(found[1])
    return process.memory_info().rss
