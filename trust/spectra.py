"""Random spectra, as blocks of a real Jordan form whose entries are formulas in two positive parameters, a and b."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal, localcontext
from fractions import Fraction
from math import isqrt
from random import Random

TINY = Fraction(1, 10**30)


@dataclass(frozen=True)
class Real:
    """A formula, and its value at the chosen a and b. Its sign depends on nothing but the sign of a - b."""

    text: str
    value: Fraction

    def __neg__(self) -> Real:
        return Real(f"-({self.text})", -self.value)


ZERO = Real("0", Fraction(0))


@dataclass(frozen=True)
class Block:
    """The eigenvalue `re`, or the pair `re` ± `im` i. If `is_chained`, it forms a Jordan block with the one before."""

    re: Real
    im: Real | None = None
    is_chained: bool = False

    @property
    def size(self) -> int:
        return 2 if self.im else 1


def exact(value: Fraction) -> Real:
    return Real(str(value), value)


def rational(random: Random) -> Fraction:
    return Fraction(random.randint(1, 12), random.choice((1, 1, 2, 3, 4, 7, 10)))


def positive(random: Random, a: Fraction, b: Fraction) -> Real:
    """A positive formula of ordinary size. The value of a square root is cut after 80 decimals."""
    root = Fraction(isqrt(a.numerator * a.denominator * 10**160), a.denominator * 10**80)
    formulas = {"a": a, "b": b, "a + b": a + b, "a*b": a * b, "a/(1 + b)": a / (1 + b)}
    if root**2 != a:
        formulas["sqrt(a)"] = root
    return Real(*random.choice(list(formulas.items()))) if random.random() < 0.6 else exact(rational(random))


def spectrum(random: Random, n: int, a: Fraction, b: Fraction, *, is_tame: bool = False) -> list[Block]:
    """Blocks of n eigenvalues in all. A tame spectrum keeps well away from the imaginary axis."""
    falling = random.choice((0.5, 1))

    def real_part() -> Real:
        size, chance = positive(random, a, b), 1 if is_tame else random.random()
        if chance < 0.15:
            return ZERO
        if chance < 0.3:
            return Real("a - b", a - b)
        if chance < 0.45:
            size = Real(f"1e-30*({size.text})", TINY * size.value)
        return -size if random.random() < falling else size

    blocks: list[Block] = []
    while room := n - sum(block.size for block in blocks):
        if blocks and blocks[-1].size <= room and random.random() < 0.3:
            blocks.append(Block(blocks[-1].re, blocks[-1].im, random.random() < 0.5))
        elif room > 1 and random.random() < 0.4:
            is_slow = not is_tame and random.random() < 0.15
            blocks.append(Block(real_part(), Real("1e-30", TINY) if is_slow else positive(random, a, b)))
        else:
            blocks.append(Block(real_part()))
    return blocks


def features(blocks: list[Block]) -> list[str]:
    """What makes a spectrum hard."""
    parts = [part.value for block in blocks for part in (block.re, block.im) if part]
    distinct = {(block.re.value, block.im and block.im.value) for block in blocks}
    found = {
        "zero": any(not block.re.value and not block.im for block in blocks),
        "nearly zero": any(0 < abs(part) < 1e-20 for part in parts),
        "repeated": len(distinct) < len(blocks),
        "imaginary": any(not block.re.value and block.im for block in blocks),
    }
    return [name for name, is_so in found.items() if is_so]


def types(blocks: list[Block]) -> dict[str, bool]:
    """The definitions in docs/language.md, read off the spectrum."""
    signs = {(block.re.value > 0) - (block.re.value < 0) for block in blocks}
    pairs = [block for block in blocks if block.im]
    return {
        "stable": signs == {-1},
        "unstable": 1 in signs,
        "saddle": signs == {-1, 1},
        "node": not pairs and signs in ({-1}, {1}),
        "spiral": any(block.re.value for block in pairs),
        "center": any(not block.re.value for block in pairs),
    }


def printed(random: Random, value: Fraction) -> str:
    """As a paper would print it: rounded or cut, to between 2 and 6 digits."""
    with localcontext(prec=random.randint(2, 6), rounding=random.choice((ROUND_HALF_UP, ROUND_DOWN))):
        return str(Decimal(value.numerator) / Decimal(value.denominator)).lower().replace("+", "")
