"""What goes to a worker, what comes back, and how both travel."""

from __future__ import annotations

import io
import pickle
from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass
from typing import IO, Any, Literal

from odecheck.language.syntax import Node, children

#: The resident memory, in bytes, at which a worker is killed.
MEMORY_CAP = 2 * 2**30

Status = Literal["done", "refused", "error", "timeout", "memory", "crash"]


@dataclass(frozen=True)
class Task:
    """A call of `function`, named as "module:function", that is killed after `seconds` or past `memory` bytes."""

    function: str
    args: tuple[Any, ...] = ()
    seconds: float = 20.0
    #: The function also takes `provisional=`, which it calls with a value that stands if it does not get to return.
    provisional: bool = False
    #: Its groups, the widest first. Tasks of one group tend to go to one worker, and share what that worker remembers.
    groups: tuple[Hashable, ...] = ()
    #: Modules to load before the clock starts, besides the function's own.
    imports: tuple[str, ...] = ()
    memory: int = MEMORY_CAP

    @property
    def modules(self) -> tuple[str, ...]:
        return (self.function.partition(":")[0], *self.imports)


@dataclass(frozen=True)
class Outcome:
    """How a task ended.

    `done`: `value` is what it returned. `refused`: `value` is the InputError that it raised. Otherwise `value` is its
    last provisional value, or None, and `detail` names the exception (`error`) or the signal (`crash`).
    """

    status: Status
    value: Any = None
    seconds: float = 0.0
    detail: str = ""


def bottom_up(root: Node, known: Container[int]) -> Iterator[Node]:
    """The nodes under `root`, children first and without recursion. The caller adds each node's id to `known`."""
    stack = [(root, False)]
    while stack:
        node, ready = stack.pop()
        if ready:
            yield node
        elif id(node) not in known:
            stack.append((node, True))
            stack.extend((child, False) for child in children(node))


class _NodeFinder(pickle.Pickler):
    def __init__(self) -> None:
        super().__init__(io.BytesIO())
        self.nodes: dict[int, Node] = {}

    def persistent_id(self, obj: Any) -> bool | None:
        if not isinstance(obj, Node):
            return None
        for node in bottom_up(obj, self.nodes):
            self.nodes[id(node)] = node
        return True


def pack(value: Any) -> bytes:
    """A value as bytes, however deep its syntax trees are."""
    try:
        return pickle.dumps(((), value))
    except RecursionError:
        # Pickle does not descend into what it has met before, so show it the trees from their leaves upwards.
        finder = _NodeFinder()
        finder.dump(value)
        return pickle.dumps((list(finder.nodes.values()), value))


def unpack(data: bytes) -> Any:
    """The inverse of `pack`. Only for bytes from our own processes: nothing read from a file comes here."""
    return pickle.loads(data)[1]


def send(stream: IO[bytes], message: Any) -> None:
    data = memoryview(pickle.dumps(message))
    for part in (memoryview(len(data).to_bytes(8)), data):
        while part:
            part = part[stream.write(part) :]


def receive(stream: IO[bytes]) -> Any:
    """The next message on an unbuffered stream; EOFError once the other end has gone."""
    return pickle.loads(_read(stream, int.from_bytes(_read(stream, 8))))


def _read(stream: IO[bytes], size: int) -> bytearray:
    data = bytearray()
    while len(data) < size:
        if not (part := stream.read(size - len(data))):
            raise EOFError
        data += part
    return data
