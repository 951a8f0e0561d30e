"""Work that waits on other work, in a way that Ctrl-C can end. On Windows it ends no wait without a time-out."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")
#: Work in steps: a generator that yields each future that it must wait for, and is sent that future's value.
Steps = Generator[Future[Any], Any, T]
_GLANCE_SECONDS = 0.1


class Pending(Future[T]):
    def result(self, timeout: float | None = None) -> T:
        while timeout is None and not self.done():
            wait([self], _GLANCE_SECONDS)
        return super().result(timeout)


def begin(steps: Steps[T]) -> Future[T]:
    """Run steps as far as they go now; the rest runs in whichever thread finishes the future that they wait for."""
    whole: Future[T] = Pending()

    def advance(awaited: Future[Any] | None) -> None:
        try:
            # A loop, since a callback on each of a paper's finished claims would nest as deep as they are many.
            following = steps.send(awaited and awaited.result())
            while following.done():
                following = steps.send(following.result())
            following.add_done_callback(advance)
        except StopIteration as end:
            whole.set_result(end.value)
        except Exception as error:
            whole.set_exception(error)

    advance(None)
    return whole


def as_finished(futures: Sequence[Future[T]]) -> Iterator[T]:
    """Their results, each as soon as it is there."""
    finished: SimpleQueue[Future[T]] = SimpleQueue()
    for future in futures:
        future.add_done_callback(finished.put)
    for _ in futures:
        done = None
        while done is None:
            with suppress(Empty):
                done = finished.get(timeout=_GLANCE_SECONDS)
        yield done.result()
