"""A quick search for equilibria in floating point, from many starts at once. What it finds are only guesses."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from odecheck.files.objects import Model
from odecheck.language.syntax import Call, Name, Node, Number, Op, Vector, children, unnamed
from odecheck.meaning.direct.arrays import OPERATORS, STEP, Array, on_arrays
from odecheck.meaning.direct.theory import PORTABLE

_STEPS, _PATIENCE = 70, 15
#: Rounds of starts that are bred from the equilibria found, and the most starts in one.
_GENERATIONS, _BROOD = 6, 400
#: Up to so many states, a call of LAPACK for each start costs more than its arithmetic.
_FEW_STATES = 8


def guesses(model: Model, parameters: dict[str, float], constraints: list[Op]) -> list[list[float]]:
    """Points at which the right-hand sides and the constraints nearly vanish, on every face of the states' ranges."""
    random = np.random.default_rng(0)
    values = {name: np.array([value]) for name, value in parameters.items()}
    x = _starts(signed_states(model), [abs(value) for value in parameters.values() if value], random)
    found, known = np.zeros((1, len(model.states))), 1
    for _ in range(_GENERATIONS):
        # Half of the starts solve f/x = 0 in place of f = 0, so that the boundary's equilibria do not draw them all.
        ends = zeros(model, constraints, values, x, np.arange(len(x)) % 2 == 1, _STEPS)
        found = np.concatenate([found, ends[np.isfinite(ends).all(axis=1)]])
        points, visits = _distinct(found)
        # A point that was reached only once suggests that there are more; but so is every point of a curve.
        parents = points[visits > 1]
        if len(parents) <= known or not (visits[1:] == 1).any():
            break
        x, known = _bred(parents, random), len(parents)
    return [[float(value) for value in point] for point in points]


def signed_states(model: Model) -> Array:
    return np.array([allowed.low is None or allowed.low < 0 for allowed in model.states.values()])


def zeros(
    model: Model, constraints: Sequence[Op], parameters: Mapping[str, Array], x: Array, per_capita: Array, steps: int
) -> Array:
    """Where Newton's method, in the logarithms of the states, leads from each row of x; NaN where it leads nowhere.

    Each parameter has one value, or one for each row. Rows that are `per_capita` solve f/x = 0.
    """
    trees = [*model.equations.values(), *(gap for constraint in constraints for gap in _gaps(*constraint.args))]
    n, found, rows = x.shape[1], np.full(x.shape, np.nan), np.arange(len(x))
    floor, signed = np.abs(x[x != 0]).min(initial=0.1) ** 3, signed_states(model)[:, None]
    # From here on the rows run along the last axis: NumPy is slow to sum along a short one.
    x, sinking, diagonal = x.T.copy(), np.zeros(x.shape[::-1]), np.arange(n)
    best, stalled, least = np.full(len(rows), np.inf), np.zeros(len(rows)), np.where(signed, -1e3, 0.03)
    with np.errstate(all="ignore"), suppress(KeyError, OverflowError):
        program = _Program(trees, list(model.states), parameters)
        for step in range(steps):
            f, J = program.linearised(x, rows)
            miss = np.where(f == 0, 0, np.abs(f) / np.abs(J).sum(axis=0)).max(axis=0)
            done = miss < (1e-13 if step < steps - 1 else 1e-7)
            found[rows[done]] = x.T[done]
            J[diagonal, diagonal] -= f[:n] * (per_capita[rows] & (x != 0))
            length = np.abs(J).sum(axis=0)
            system = np.concatenate([J, -f[None]]) / np.where(length == 0, 1, length)
            # A row whose miss has stopped falling, and that is on its way to no face, is wandering or running off.
            has_halved = miss < best / 2
            best, stalled = np.where(has_halved, miss, best), np.where(has_halved | sinking.any(axis=0), 0, stalled + 1)
            is_lost = ~np.isfinite(miss) | ((stalled > _PATIENCE) & (miss > 1e-7))
            if not len(alive := np.flatnonzero(~(done | is_lost) & np.isfinite(system).all(axis=(0, 1)))):
                break
            if len(alive) < len(rows):
                best, stalled, rows = best[alive], stalled[alive], rows[alive]
                x, sinking, system = (each.take(alive, axis=-1) for each in (x, sinking, system))
            change = _least_squares(system)
            x *= np.minimum(np.maximum(1 + change, least), 1e3)
            # A coordinate that falls step after step, far below every start, is on its way to a face.
            sinking = np.where((change < -0.4) & (~signed | (change > -1.6)), sinking + 1, 0)
            x[(sinking > 5) & (np.abs(x) < floor)] = 0
    return found


def _least_squares(systems: Array) -> Array:
    """The shortest solutions of systems [A | b], indexed by column, row and system: by QR with a little damping."""
    n, count = len(systems) - 1, systems.shape[2]
    columns = np.concatenate([systems, np.zeros((n + 1, n, count)) + 1e-13 * np.eye(n + 1, n)[:, :, None]], axis=1)
    if n > _FEW_STATES:
        R: Array = np.linalg.qr(columns.T, mode="r")
        return np.linalg.solve(R[:, :n, :n], R[:, :n, n:])[:, :, 0].T
    # Modified Gram-Schmidt, which is as stable if b is one more column (Björck, BIT 7, 1967).
    shares = []
    for j in range(n):
        products = (columns[j:] * columns[j]).sum(axis=1)
        shares.append(products[1:] / products[0])
        columns[j + 1 :] -= shares[j][:, None] * columns[j]
    solution = np.empty((n, count))
    for j in reversed(range(n)):
        solution[j] = shares[j][-1] - (shares[j][:-1] * solution[j + 1 :]).sum(axis=0)
    return solution


def _gaps(left: Node, right: Node) -> list[Node]:
    match unnamed(left), unnamed(right):
        case Vector(first), Vector(second):
            return [Op("-", pair) for pair in zip(first, second, strict=True)]
    return [Op("-", (left, right))]


def _starts(signed: Array, sizes: list[float], random: np.random.Generator) -> Array:
    n = len(signed)
    count = 40 + 30 * min(n, 6)
    reach = max([3.0, *(abs(np.log10(size)) + 1 for size in sizes)])
    decades = random.choice([1, 2.5, min(reach, 40)], (count, 1))
    x = 10 ** (decades * (random.uniform(-0.7, 0.7, (count, 1)) + random.uniform(-0.6, 0.6, (count, n))))
    x *= np.where(signed, random.choice([-1, 1], (count, n)), 1)
    on_face = random.random((count, n)) < random.choice([0, 0.3, 0.6], (count, 1))
    # Chance is not trusted to reach each axis, or each face of a small model.
    faces = np.array(list(product((False, True), repeat=n))) if n <= 5 else ~np.eye(n, dtype=bool)
    faces = np.repeat(faces, 2, axis=0)
    return np.concatenate([np.where(on_face, 0, x), np.where(faces, 0, 1.1 * np.resize(x, faces.shape))])


def _bred(parents: Array, random: np.random.Generator) -> Array:
    """Each coordinate is that of one of two equilibria, or lies between: a saddle does, and coupled units mix."""
    count = min(_BROOD, 4 * len(parents) ** 2)
    a, b = parents[random.integers(len(parents), size=(2, count))]
    return (a + (b - a) * random.choice([0, 0.5, 1], a.shape)) * random.uniform(0.97, 1.03, a.shape)


class _Program:
    """Trees as a list of operations on numbered values: first the states, then each part after its own parts."""

    def __init__(self, trees: list[Node], states: list[str], parameters: Mapping[str, Array]) -> None:
        self._places: dict[int | str, int] = {name: place for place, name in enumerate([*states, *parameters])}
        self._values: list[Array] = [*[None] * len(states), *(column + 0j for column in parameters.values())]
        self._operations: list[tuple[int, Callable[..., Array], list[int]]] = []
        self._results = list(map(self._place, trees))
        self._by_row = [place for place, value in enumerate(self._values) if np.size(value) > 1]
        self._steps = 1 + 1j * STEP * np.eye(len(states))[:, :, None]

    def _place(self, node: Node) -> int:
        """What depends on no state is worked out at once."""
        if isinstance(node := unnamed(node), Name):
            return self._places[node.name]
        if id(node) not in self._places:
            parts, value = list(map(self._place, children(node))), None
            match node:
                case Number():
                    value = np.complex128(float(node.value))
                case Op(name) | Call(name):
                    function = OPERATORS.get(name) or on_arrays(PORTABLE[name])
                    if any(self._values[part] is None for part in parts):
                        self._operations.append((len(self._values), function, parts))
                    else:
                        value = function(*(self._values[part] for part in parts))
                case _:
                    raise KeyError(node)
            self._places[id(node)] = len(self._values)
            self._values.append(value)
        return self._places[id(node)]

    def linearised(self, x: Array, rows: Array) -> tuple[Array, Array]:
        """The trees' values at each column of x, and for each coordinate their derivatives by its logarithm."""
        values = [*(x[:, None] * self._steps), *self._values[len(x) :]]
        for place in self._by_row:
            values[place] = values[place][rows]
        for place, function, parts in self._operations:
            values[place] = function(*[values[part] for part in parts])
        results = np.empty((len(x), len(self._results), len(rows)), complex)
        for k, place in enumerate(self._results):
            results[:, k] = values[place]
        return results[0].real, results.imag / STEP


def _distinct(points: Array) -> tuple[Array, Array]:
    """One of each point, and how often it is there. But up to three of a tight cluster, which may be about to merge."""
    kept, visits = points[:0], []
    while len(points):
        gaps = (np.abs(points - points[0]) / (np.abs(points) + np.abs(points[0]) + 1e-300)).max(axis=1)
        if (np.abs(kept - points[0]) <= 1e-4 * (np.abs(kept) + np.abs(points[0]))).all(axis=1).sum() < 3:
            kept = np.vstack([kept, points[0]])
            visits.append((gaps <= 1e-9).sum())
        points = points[gaps > 1e-9]
    return kept, np.array(visits)
