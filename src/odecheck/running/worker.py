"""The process that does the mathematics. Its keeper may kill it at any moment."""

from __future__ import annotations

import ctypes
import gc
import multiprocessing
import signal
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path

from odecheck.errors import InputError
from odecheck.running.tasks import Task, pack, unpack

# A walk over a tree 400 deep takes several frames for each level, and more where it passes through `jacobian`.
RECURSION_LIMIT = 20_000
STACK_BYTES = 64 * 2**20
PR_SET_PDEATHSIG = 1
#: New objects between two collections. At Python's own 700, the collector takes a twentieth of a worker's time.
COLLECT_AFTER = 50_000


def serve(keeper: Connection) -> None:
    """Run each task that arrives. Every message back is (kind, packed value or None, detail)."""
    _prepare()
    with suppress(EOFError, OSError):
        while True:
            _run(keeper.recv_bytes(), keeper)


def _prepare() -> None:
    sys.setrecursionlimit(RECURSION_LIMIT)
    sys.set_int_max_str_digits(0)
    gc.set_threshold(COLLECT_AFTER)
    if sys.platform == "linux":
        import resource

        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if (keeper := multiprocessing.parent_process()) and not keeper.is_alive():
            sys.exit()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_STACK, (STACK_BYTES, resource.getrlimit(resource.RLIMIT_STACK)[1]))


def _run(packed: bytes, keeper: Connection) -> None:
    def tell(kind: str, value: object) -> None:
        keeper.send((kind, pack(value), ""))

    try:
        task: Task = unpack(packed)
        module, *_ = map(import_module, task.modules)
        function = getattr(module, task.function.partition(":")[2])
        options = {"provisional": lambda value: tell("provisional", value)} if task.provisional else {}
        keeper.send(("started", None, ""))
        tell("done", function(*task.args, **options))
    except InputError as error:
        tell("refused", error)
    except MemoryError:
        keeper.send(("memory", None, ""))
    except Exception as error:
        keeper.send(("error", None, _described(error)))


def _described(error: Exception) -> str:
    """An exception in one line, with the place in our own code that a bug report needs."""
    package = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if Path(frame.filename).is_relative_to(package)][-1]
    place = Path(last.filename).relative_to(package).as_posix()
    return f"{type(error).__name__}: {' '.join(str(error).split())[:200]} ({place}:{last.lineno})"
