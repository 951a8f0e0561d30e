"""Random models around a chosen equilibrium P and spectrum.

In coordinates u, the model is u' = B u + (terms of second order), with B in real Jordan form. The states are
x = P + S u, for a random whole matrix S with a whole inverse. So P is an equilibrium with the eigenvalues of B.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from random import Random
from typing import Any

from trust.spectra import Block, Real

STATES = ("x", "y", "z", "v", "w")
#: Each is of second order where u = 0. No combination of them is u², so they cannot make a total conserved.
_BENDS = ("{u}^3", "{u}^3/(1 + {u}^2)", "(sin({u}) - {u})", "(exp({u}) - 1 - {u})", "(tanh({u}) - {u})")

Matrix = list[list[int]]


@dataclass(frozen=True)
class Frame:
    """The change of coordinates x = `point` + S u."""

    point: list[Real]
    S: Matrix
    inverse: Matrix

    @classmethod
    def around(cls, point: list[Real], random: Random) -> Frame:
        n = len(point)
        S, inverse = ([[int(i == j) for j in range(n)] for i in range(n)] for _ in range(2))
        for _ in range(random.randint(1, 2 * n) if n > 1 else 0):
            (i, j), times = random.sample(range(n), 2), random.choice((-1, -1, 1, 1, 2))
            S[i] = [own + times * other for own, other in zip(S[i], S[j], strict=True)]
            for row in inverse:
                row[j] -= times * row[i]
        return cls(point, S, inverse)

    def table(self, rates: Sequence[str], parameters: dict[str, str], *, has_total: bool = False) -> dict[str, Any]:
        """The model file with these rates of u. With `has_total`, one more state takes up what the others lose."""
        offsets = [f"{state} - ({at.text})" for state, at in zip(STATES, self.point, strict=False)]
        lets = {f"u{i}": combination(row, offsets) for i, row in enumerate(self.inverse)}
        equations = [combination(row, rates) for row in self.S]
        if has_total:
            equations.append(combination([-sum(column) for column in zip(*self.S, strict=True)], rates))
        equations_of = dict(zip(STATES, equations, strict=False))
        return {"format": 1, "equations": equations_of, "parameters": parameters, "let": lets}

    def jacobian(self, blocks: Sequence[Block]) -> list[list[str]]:
        """S B S⁻¹."""
        B, indices = jordan(blocks), range(len(self.S))
        return [
            [combination([self.S[i][k] * self.inverse[m][j] for k, m in B], list(B.values())) for j in indices]
            for i in indices
        ]


def combination(weights: Sequence[int], terms: Sequence[str]) -> str:
    return " + ".join(f"{weight}*({term})" for weight, term in zip(weights, terms, strict=True) if weight) or "0"


def jordan(blocks: Sequence[Block]) -> dict[tuple[int, int], str]:
    """The entries of B that may not be zero. Chains lie below the diagonal, so each block drives only later ones."""
    entries, i = {}, 0
    for block in blocks:
        for k in range(i, i + block.size):
            entries[k, k] = block.re.text
            if block.is_chained:
                entries[k, k - block.size] = "1"
        if block.im:
            entries[i, i + 1], entries[i + 1, i] = (-block.im).text, block.im.text
        i += block.size
    return entries


def _linear(blocks: Sequence[Block]) -> list[str]:
    B, n = jordan(blocks), sum(block.size for block in blocks)
    return [" + ".join(f"({entry})*u{j}" for (k, j), entry in B.items() if k == i) for i in range(n)]


def cascade(blocks: Sequence[Block], random: Random) -> list[str]:
    """Each block is linear in its own coordinates and driven by earlier ones; at an eigenvalue 0, its term is u².

    Block by block, then: u = 0 is the only equilibrium, and if it is a sink it attracts every solution.
    """
    rates, i = _linear(blocks), 0
    for block in blocks:
        if not block.re.value and not block.im:
            rates[i] += f" - u{i}^2"
        if i:
            rates[i] += f" + u{random.randrange(i)}*u{random.randrange(i)}"
        i += block.size
    return rates


def tangle(blocks: Sequence[Block], random: Random) -> list[str]:
    """Any coordinate may drive any other, and not only through polynomials. Each rate alone has its own square."""
    rates = [f"{rate} {random.choice('+-')} 2*u{i}^2" for i, rate in enumerate(_linear(blocks))]
    n = len(rates)
    for i in range(n):
        if n > 1 and random.random() < 0.6:
            rates[i] += " + u{}*u{}".format(*random.sample(range(n), 2))
        if random.random() < 0.3:
            rates[i] += " - " + random.choice(_BENDS).format(u=f"u{random.randrange(n)}")
    return rates
