"""Work besides verdicts: done in workers under a budget, and kept in the cache."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from odecheck.running.cache import Cache, Keys
from odecheck.running.pool import Outcome, Pool, Task
from odecheck.running.settings import Settings
from odecheck.running.waiting import Steps, begin


def kept(
    task: Task, key: str, cache: Cache, pool: Pool, *, is_needed: bool = False, first: bool = False
) -> Steps[tuple[Any, float]]:
    """What a task returns, which must be JSON data (if it fails, its provisional value or None); and the seconds spent.

    A failure is kept too, or every run would pay for it again; but not if the value `is_needed`, nor after a crash,
    which may be another's doing.
    """
    if known := cache.get(key):
        return known["value"], 0.0
    outcome: Outcome = yield pool.submit(task, first=first)
    value = None if outcome.status == "refused" else outcome.value
    if outcome.status == "done" or not (is_needed or outcome.status == "crash"):
        cache.put(key, {"value": value})
    return value, outcome.seconds


def values_of(tasks: Sequence[Task], settings: Settings, pool: Pool, *, are_needed: bool = False) -> list[Any]:
    """The value of each task. Those that are alike are done once."""
    cache, key_of = Cache(settings.cache), Keys()
    keys = [key_of(task.function, float(task.seconds), task.args) for task in tasks]
    distinct = dict(zip(keys, tasks, strict=True))
    begun = {key: begin(kept(task, key, cache, pool, is_needed=are_needed)) for key, task in distinct.items()}
    return [begun[key].result()[0] for key in keys]
