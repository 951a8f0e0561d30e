"""Signs and the elementary functions, on balls and on dual numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from odecheck.meaning.direct.balls import ZERO, Ball, Undefined, Unknown, magnitude, mp, number
from odecheck.meaning.direct.duals import ROUGH, Dual, Num, plain, side_of, split, tag_of, vanishes

#: exp of more than 2^this, or a power as high, would take mpmath minutes.
_LARGEST_EXPONENT = 40


def _part(x: Num, which: str) -> Num:
    if isinstance(x, Dual):
        return Dual(_part(x.value, which), _part(x.slope, which), x.tag)
    if x is ROUGH:
        return x
    if hasattr(x.mid, "_mpf_"):
        return x if which == "real" else ZERO
    return Ball(getattr(x.mid, which), x.error)


def re(x: Num) -> Num:
    return _part(x, "real")


def im(x: Num) -> Num:
    return _part(x, "imag")


def is_zero(x: Num) -> bool:
    return plain(x).is_zero()


def is_real(x: Num) -> bool:
    return is_zero(im(x))


def sign(x: Num) -> int:
    """The sign of the real part."""
    value = re(plain(x))
    return 0 if value.is_zero() else 1 if value.mid > 0 else -1


def size(x: Num) -> Any:
    """|x| as a bare mpmath number, to sort by."""
    return abs(plain(x).mid)


def bare(x: Ball) -> Any:
    """The real number without its bound, as Newton's method takes a guess."""
    return x.mid.real


def midpoint(x: Ball) -> Ball:
    """The real number as if it were exact, for an iteration whose error bounds would only pile up."""
    return Ball(x.mid.real)


def _smooth(x: Num, name: str, slope: Callable[[Num], Num]) -> Num:
    """The mpmath function of that name. Its derivative carries both the slope and the error forward."""
    if isinstance(x, Dual):
        return Dual(_smooth(x.value, name, slope), slope(x.value) * x.slope, x.tag)
    if name != "log" and x.size > _LARGEST_EXPONENT:
        raise Unknown(f"{name} of a number too large to work with")
    value = getattr(mp, name)(x.mid)
    steepness = {"exp": magnitude(value), "log": 2 - x.size}.get(name, 2 * max(0, magnitude(value)) + 1)
    return Ball(value, x.error + steepness + 1)


def exp(x: Num) -> Num:
    return _smooth(x, "exp", exp)


def log(x: Num) -> Num:
    if not is_real(x) or sign(x) <= 0:
        raise Undefined("the logarithm of a value that is not positive")
    return _smooth(re(x), "log", lambda value: 1 / value)


def sin(x: Num) -> Num:
    return _smooth(x, "sin", cos)


def cos(x: Num) -> Num:
    return _smooth(x, "cos", lambda value: -sin(value))


def pi() -> Num:
    return Ball(+mp.pi)


def atan(x: Num) -> Num:
    if not is_real(x):
        raise Unknown("the inverse tangent of a value that is not real")
    if isinstance(x, Dual):
        return Dual(atan(x.value), x.slope / (1 + x.value * x.value), x.tag)
    return Ball(mp.atan(x.mid.real), x.error)


def asin(x: Num) -> Num:
    if not is_real(x) or sign(1 - x * x) < 0:
        raise Undefined("the inverse sine or cosine of a value outside [-1, 1]")
    return 2 * atan(x / (1 + sqrt(1 - x * x)))


def acos(x: Num) -> Num:
    return pi() / 2 - asin(x)


def tanh(x: Num) -> Num:
    # By way of exp, whose size says how near to ±1 the value is.
    return 1 - 2 / (exp(2 * x) + 1)


def sqrt(x: Num) -> Num:
    """The principal root."""
    if isinstance(x, Dual):
        root = sqrt(x.value)
        return Dual(root, ROUGH if is_zero(x) else x.slope / (2 * root), x.tag)
    if x.is_zero():
        return ZERO
    # Noise in the imaginary part must not choose the side of the branch cut.
    return Ball(mp.sqrt(x.mid.real if is_real(x) else x.mid), x.error - x.size / 2 + 2)


def power(base: Num, exponent: Num) -> Num:
    if tag := max(tag_of(base), tag_of(exponent)):
        return _dual_power(base, exponent, tag)
    if not is_real(exponent) or exponent.size > _LARGEST_EXPONENT:
        raise Unknown("a power whose exponent is not real, or is too large to work with")
    halves = int(mp.nint(2 * exponent.mid.real))
    if is_zero(2 * exponent - halves):
        return whole_power(sqrt(base), halves) if halves % 2 else whole_power(base, halves // 2)
    if is_zero(base):
        return ZERO if sign(exponent) > 0 else 1 / base
    if not is_real(base) or sign(base) < 0:
        raise Unknown("a fractional power of a value that is not positive")
    return exp(re(exponent) * log(base))


def whole_power(base: Num, exponent: int) -> Num:
    if exponent < 0:
        return whole_power(1 / base, -exponent)
    if exponent < 2:
        return base if exponent else number(1)
    half = whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def _dual_power(base: Num, exponent: Num, tag: int) -> Dual:
    (b, b_slope), (e, e_slope) = split(base, tag), split(exponent, tag)
    value, slope = power(b, e), ZERO
    if tag_of(base) == tag and not vanishes(e):
        slope += ROUGH if is_zero(b) and sign(e - 1) < 0 else e * power(b, e - 1) * b_slope
    if tag_of(exponent) == tag and not (is_zero(b) and sign(e) > 0):
        slope += value * log(b) * e_slope if is_real(b) and sign(b) > 0 else ROUGH
    return Dual(value, slope, tag)


def modulus(x: Num) -> Num:
    if not isinstance(x, Dual):
        return Ball(abs(x.mid), x.error)
    value = modulus(x.value)
    if is_zero(x):
        return Dual(value, ZERO if vanishes(x.slope) else ROUGH, x.tag)
    return Dual(value, (re(x.value) * re(x.slope) + im(x.value) * im(x.slope)) / value, x.tag)


def largest(*values: Num) -> Num:
    if not all(map(is_real, values)):
        raise Unknown("min or max of a value that is not real")
    top = max(values, key=lambda value: plain(value).mid.real)
    tied = [value for value in values if value is not top and is_zero(value - top)]
    for other in tied:
        top = _where_equal(top, other)
    return re(top)


def _where_equal(a: Num, b: Num) -> Num:
    """The larger of two functions at a point where they meet: smooth only if their slopes agree, or from one side."""
    if not (tag := max(tag_of(a), tag_of(b))):
        return a
    (a, a_slope), (b, b_slope) = split(a, tag), split(b, tag)
    gap = a_slope - b_slope
    if gap is not ROUGH and (lead := side_of(tag) * sign(gap)):
        return Dual(a, a_slope, tag) if lead > 0 else Dual(b, b_slope, tag)
    return Dual(_where_equal(a, b), a_slope if vanishes(gap) else ROUGH, tag)


def smallest(*values: Num) -> Num:
    return -largest(*(-value for value in values))


def show(x: Any, digits: int = 6) -> str:
    """A number, or a list of them, for a reader."""
    if isinstance(x, list):
        return "[" + ", ".join(show(item, digits) for item in x) + "]"
    real, imaginary = (_decimal(part(plain(x)), digits) for part in (re, im))
    if imaginary == "0":
        return real
    if real == "0":
        return f"{imaginary}i"
    return f"{real} {'-' if imaginary[0] == '-' else '+'} {imaginary.lstrip('-')}i"


def _decimal(x: Ball, digits: int) -> str:
    if x.is_zero():
        return "0"
    text: str = mp.nstr(x.mid, digits, min_fixed=-5, max_fixed=max(digits, 9))
    return text.removesuffix(".0").replace(".0e", "e").replace("e+", "e")
