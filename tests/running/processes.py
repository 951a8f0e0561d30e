"""Waiting on processes, for tests."""

import time

import psutil


def eventually(condition, seconds=60):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value


def gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def hanging_worker(pid_file):
    """The worker that `worker_tasks.hang` has announced."""
    eventually(pid_file.exists)
    return psutil.Process(int(pid_file.read_text()))
