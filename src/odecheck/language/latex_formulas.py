"""LaTeX arithmetic to a written tree. What mathematicians read in two ways is refused, with both readings."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import reduce

from odecheck import limits
from odecheck.errors import InputError
from odecheck.language.elementary import ELEMENTARY, elementary
from odecheck.language.latex_symbols import ACCENTS, Scripted, Symbol, Vocabulary, read_symbol, script
from odecheck.language.latex_tokens import (
    GREEK,
    OPENERS,
    Token,
    Tokens,
    argument,
    closing,
    decimal_commas,
    outermost,
    show,
    sign_at,
    split,
    too_deep,
    unbraced,
)
from odecheck.language.literals import read_number
from odecheck.language.printing import to_text
from odecheck.language.syntax import Call, Matrix, Name, Node, Number, Op, Vector
from odecheck.language.trees import joined

_FUNCTIONS = {name: name for name in (*ELEMENTARY, "min", "max", "det", "trace")}
_FUNCTIONS |= {"ln": "log", "tr": "trace", "Tr": "trace", "Det": "det", "Re": "re", "Im": "im"}
# Authors forget the backslash. The two-letter names are left out, for `Re(...)` may well be a product.
_BARE_FUNCTION = re.compile("(" + "|".join(name for name in _FUNCTIONS if len(name) > 2 or name == "ln") + ")$")
_MATRICES = re.compile(r"\\begin\{(?:[pbBv]?(?:small)?matrix|array)\}")
_REMEDIES = {
    r"\pm": "Write the two values one by one.",
    r"\sum": "Write the sum out term by term.",
    r"\prod": "Write the product out factor by factor.",
    r"\dots": "Write out what the dots stand for.",
    r"\partial": "For a derivative write `diff(expression, name)`, outside the dollars.",
    ",": "A decimal number takes a point; the coordinates of a point go in brackets.",
}


def read_formula(tokens: Tokens, vocabulary: Vocabulary, depth: int = 0) -> Node:
    """The number, point, list or matrix that all these tokens spell."""
    if depth > limits.MAX_NESTING:
        raise too_deep()
    tokens = unbraced(tokens)
    if len(halves := split(tokens, r"\over")) == 2:
        return Op("/", tuple(read_formula(half, vocabulary, depth + 1) for half in halves))
    reader = _Reader(tokens, vocabulary, depth)
    node = reader.sum()
    if reader.at < len(reader.tokens):
        raise reader.unexpected()
    return node


def _product(factors: list[Node]) -> Node:
    return joined(factors[0], [("*", factor) for factor in factors[1:]])


class _Reader:
    def __init__(self, tokens: Tokens, vocabulary: Vocabulary, depth: int) -> None:
        self.tokens = [token for token in tokens if token.sign != r"\quad"]
        self.vocabulary, self.depth, self.at = vocabulary, depth, 0
        self.settled = 0  # Letters before this place have been grouped into names.
        self.in_bars = False

    @property
    def sign(self) -> str:
        return sign_at(self.tokens, self.at)

    def inner(self, tokens: Tokens) -> Node:
        return read_formula(tokens, self.vocabulary, self.depth + 1)

    def error(self, cause: str, remedy: str | None = None) -> InputError:
        line = self.tokens[min(self.at, len(self.tokens) - 1)].line if self.tokens else None
        return InputError(cause, remedy, line=line)

    def two_ways(self, start: int, remedy: str) -> InputError:
        return self.error(f"`{show(self.tokens[start : self.at + 8], 40)}` can be read in two ways.", remedy)

    def unexpected(self) -> InputError:
        if self.at >= len(self.tokens):
            before = show(self.tokens[-12:])
            return self.error(f"Something is missing after `{before}`." if before else "A formula is empty.")
        token = self.tokens[self.at]
        unknown = token.sign.startswith("\\") and token.sign[1:].isalpha()
        remedy = "Write out what this command stands for." if unknown else None
        context = show(self.tokens[max(0, self.at - 12) : self.at + 12], 80)
        return self.error(f"`{show([token])}` cannot be read in `{context}`.", _REMEDIES.get(token.sign, remedy))

    def sum(self) -> Node:
        sign = self.sign if self.sign in ("+", "-") else ""
        self.at += bool(sign)
        first, terms = self.product(negated=sign == "-"), []
        while (sign := self.sign) in ("+", "-"):
            self.at += 1
            # `a + -b` is plain; `a - -b` is what a minus repeated across a line break looks like.
            if sign == "+" and self.sign in ("+", "-"):
                sign, self.at = self.sign, self.at + 1
            terms.append((sign, self.product(negated=False)))
        return joined(first, terms)

    def product(self, negated: bool) -> Node:
        node = Op("neg", (self.factor(),)) if negated else self.factor()
        for _ in range(limits.MAX_NESTING):
            sign, start = self.sign, self.at
            if sign in (r"\cdot", "*", "/"):
                self.at += 1
                if sign == "*" and not self.starts_factor():
                    raise self.two_ways(max(0, start - 1), r"Write `x^*` for a starred name, `\cdot` for a product.")
                minus = self.sign == "-"
                self.at += minus
                factor = self.factor(literal=sign != "/")
                factor = Op("neg", (factor,)) if minus else factor
                node = self.quotient(node, factor, start) if sign == "/" else Op("*", (node, factor))
            elif self.starts_factor():
                node = Op("*", (node, self.juxtaposed()))
            else:
                return node
        raise self.error(f"A product has more than the limit of {limits.MAX_NESTING} factors.")

    def juxtaposed(self) -> Node:
        if self.tokens[self.at].kind == "number" and self.tokens[self.at - 1].kind != "sign":
            remedy = r"Write `\cdot` before a number that is a factor, `_` before an index, `^` before an exponent."
            raise self.two_ways(self.at - 1, remedy)
        return self.factor()

    def quotient(self, above: Node, below: Node, slash: int) -> Node:
        """What follows the divisor of `a/bc` may divide or multiply."""
        if isinstance(below, Number) and self.power_of_ten():
            raise self.two_ways(slash, "Put the whole divisor in brackets.")
        if not self.starts_factor():
            return Op("/", (above, below))
        last, start = self.tokens[self.at - 1], self.at
        apart = self.tokens[start].spaced or last.sign in (")", "]") or isinstance(below, Number)
        factors = []
        while self.starts_factor():
            factors.append(self.juxtaposed())
        readings = [Op("/", (above, _product([below, *factors]))), _product([Op("/", (above, below)), *factors])]
        readings = readings[::-1] if apart else readings
        remedy = r"Write `\frac{a}{bc}` or `\frac{a}{b}c` in place of `a/bc`."
        written = show(self.tokens[slash : self.at])
        return readings[self.vocabulary.choose(written, list(map(to_text, readings)), remedy, last.line)]

    def starts_factor(self) -> bool:
        if self.at >= len(self.tokens) or self.tokens[self.at].kind == "text":
            return False
        sign = self.sign
        if sign == "|":
            return not self.in_bars
        known = sign in OPENERS or sign in ACCENTS or sign in (r"\frac", r"\sqrt") or sign[1:] in _FUNCTIONS
        return not sign or known or bool(_MATRICES.fullmatch(sign))

    def factor(self, literal: bool = True) -> Node:
        if not self.starts_factor() and self.sign != "|":
            raise self.unexpected()
        self.group_letters()
        token = self.tokens[self.at]
        if token.kind == "word" and token.text in _FUNCTIONS and not self.vocabulary.knows(Symbol(token.text)):
            return self.function(token.text)
        if token.sign[1:] in _FUNCTIONS and token.sign != r"\sqrt":
            return self.function(token.sign[1:])
        found = read_symbol(self.tokens, self.at, self.vocabulary)
        node = self.named(found) if found else self.literal(literal) if token.kind == "number" else self.compound()
        if self.sign == "^" and not (found and found.exponent):
            exponent, self.at = script(self.tokens, self.at)
            node = Op("^", (node, self.inner(exponent)))
        return node

    def group_letters(self) -> None:
        """Turn the run of letters that starts here into one token for each name in it."""
        tokens, start, first = self.tokens, self.at, self.tokens[self.at]
        if start < self.settled or first.kind not in ("letter", "word") or first.text in GREEK:
            return
        end = start + 1
        while first.kind == "letter" and end < len(tokens) and not tokens[end].spaced:
            if tokens[end].text in GREEK or not (tokens[end].kind == "letter" or tokens[end].text.isdigit()):
                break
            end += 1
        run = "".join(token.text for token in tokens[start:end])
        if len(run) == 1 or (first.kind == "word" and run in _FUNCTIONS):
            return
        if len(run) > limits.MAX_NESTING:
            raise self.error(f"`{run[:20]}…` is too long for a name or a product of names.")
        stem = [Token("letter", "x"), *tokens[end : end + 200]]
        last = (read_symbol(stem, 0, Vocabulary(())) or Scripted(Symbol("x"), None, 0)).symbol
        call, whole = sign_at(tokens, end) == "(", self.vocabulary.knows(replace(last, base=run))
        function = _BARE_FUNCTION.search(run)
        if function and not whole and (call or function[0] == run):
            before = run[: function.start()]
            pieces = [*(self.vocabulary.factors(before, Symbol(""), False) if before else ()), function[0]]
        else:
            pieces = self.vocabulary.factors(run, last, first.kind == "word")
        tokens[start:end] = [
            Token("letter" if len(piece) == 1 else "word", piece, first.line, first.spaced and not place, first.font)
            for place, piece in enumerate(pieces)
        ]
        self.settled = start + len(pieces)

    def named(self, found: Scripted) -> Node:
        symbol, exponent, vocabulary = found.symbol, found.exponent, self.vocabulary
        upright = any(token.font in ("upright", "text") for token in self.tokens[self.at : found.end][:2])
        self.at = found.end
        if symbol == Symbol("e") and exponent and (upright or vocabulary.is_euler(exponent)):
            return Call("exp", (self.inner(exponent),))
        if symbol == Symbol("i") and vocabulary.imaginary_unit():
            node: Node = replace(read_number("1"), imaginary=True)
        else:
            node = self.applied(vocabulary.name(symbol))
        return Op("^", (node, self.inner(exponent))) if exponent else node

    def applied(self, name: str) -> Node:
        """`a(b + c)` is a product. Brackets that a product would not need make a call, which must then be defined."""
        if self.sign != "(":
            return Name(name)
        end = closing(self.tokens, self.at)
        inside = unbraced(self.tokens[self.at + 1 : end])
        time = self.vocabulary.time
        if [token.text for token in inside] == [time] and not self.vocabulary.knows(Symbol(time)):
            self.vocabulary.of_time(name)
            self.at = end + 1
            return Name(name)
        parts = split(inside, ",", ";")
        call = self.vocabulary.takes_arguments(name)
        if len(parts) > 1 or call or (call is None and self.is_single(inside)):
            self.at = end + 1
            return Call(name, tuple(map(self.inner, parts)))
        return Name(name)

    def is_single(self, tokens: Tokens) -> bool:
        found = read_symbol(tokens, 0, self.vocabulary)
        if found and found.end < len(tokens) and [token.sign for token in tokens[found.end :]] == ["(", "", ")"]:
            return found.exponent is None
        return len(tokens) == 1 or bool(found and found.end == len(tokens) and found.exponent is None)

    def power_of_ten(self) -> tuple[str, int] | None:
        """The exponent of a `\\times 10^{-3}` that stands here, and the place after it."""
        texts = [token.text for token in self.tokens[self.at : self.at + 3]]
        if texts not in ([r"\cdot", "10", "^"], ["*", "10", "^"]):
            return None
        exponent, end = script(self.tokens, self.at + 2)
        digits = "".join(token.text for token in exponent)
        return (digits, end) if re.fullmatch(r"[-+]?[0-9]+", digits) else None

    def literal(self, scientific: bool) -> Node:
        start, text = self.at, self.tokens[self.at].text
        self.at += 1
        if "e" in text.lower():
            if self.vocabulary.knows(Symbol("e" if "e" in text else "E")):
                raise self.two_ways(start, r"Write `2 \times 10^{-3}` for the number, or `2 e - 3` with spaces.")
        elif scientific and (power := self.power_of_ten()):
            text, self.at = f"{text}e{power[0]}", power[1]
        elif text.isdigit() and re.match(r"\\frac\{[0-9]+\}\{[0-9]+\}", show(self.tokens[self.at : self.at + 7])):
            raise self.two_ways(start, r"Write `+` or `\cdot` between the number and the fraction.")
        following = self.tokens[self.at : self.at + 2]
        unit = [token.text for token in following[:1]] == ["i"] and sign_at(following, 1) not in ("_", "^")
        if unit and self.vocabulary.imaginary_unit() and (len(following) < 2 or following[1].kind == "sign"):
            self.at += 1
            return replace(read_number(text), imaginary=True)
        return read_number(text)

    def compound(self) -> Node:
        """A fraction, a root, a matrix, or something in brackets."""
        sign, start = self.sign, self.at
        if sign == r"\frac":
            above, self.at = argument(self.tokens, start + 1)
            below, self.at = argument(self.tokens, self.at)
            if all([token.text for token in part[:1]] == ["d"] and len(part) < 9 for part in (above, below)) and (
                not any(token.sign in ("+", "-") for token in (*above, *below))
                and [token.text for token in below[1:2]] not in ([], ["_"], ["^"])
            ):
                raise self.error(
                    f"`{show(self.tokens[start : self.at])}` looks like a derivative.",
                    r"If `d` is a factor, write it last. A derivative is `diff(y, x)` or `lie(V)`, without dollars.",
                )
            return Op("/", (self.inner(above), self.inner(below)))
        if sign == r"\sqrt":
            end = closing(self.tokens, start + 1) if sign_at(self.tokens, start + 1) == "[" else start
            radicand, self.at = argument(self.tokens, end + 1)
            if end == start:
                return Call("sqrt", (self.inner(radicand),))
            return Op(
                "^", (self.inner(radicand), Op("/", (read_number("1"), self.inner(self.tokens[start + 2 : end]))))
            )
        if sign == "|":
            return self.bars()
        if sign in ACCENTS:
            raise self.error(f"`{show(self.tokens[start : start + 8])}`: an accent must stand on one symbol.")
        end = closing(self.tokens, start)
        inside, self.at = self.tokens[start + 1 : end], end + 1
        if sign not in OPENERS:
            return self.matrix(sign, inside)
        if self.tokens[end].sign != OPENERS[sign]:
            raise self.error(f"The brackets of `{show(self.tokens[start : self.at])}` do not match.")
        if sign == "{":
            self.check_braces(start, inside)
        items = split(decimal_commas(inside), ";") if len(split(inside, ";")) > 1 else split(inside, ",")
        if len(items) > 1 and sign in ("(", "[", r"\{"):
            return Vector(tuple(map(self.inner, items)), point=sign == "(")
        return Call("abs", (self.inner(inside),)) if sign == r"\lvert" else self.inner(inside)

    def check_braces(self, start: int, inside: Tokens) -> None:
        """Braces are not printed, so the reader of `{a + b}c` sees `a + bc`."""
        loose = [token for place, token in outermost(unbraced(inside)) if place or token.sign != "+"]
        if any(token.sign == r"\over" for token in loose):
            return
        alone = sign_at(self.tokens, start - 1) == "+" or start == 0
        alone = alone and (self.at == len(self.tokens) or self.sign in ("+", "-"))
        product = sum(token.kind != "sign" for token in loose) > 1 and not any(token.sign == "_" for token in loose)
        if (any(token.sign in ("+", "-") for token in loose) and not alone) or (product and self.sign == "^"):
            raise self.two_ways(start, "Braces are not printed: write round brackets, or none.")

    def bars(self) -> Node:
        self.at += 1
        outer, self.in_bars, self.depth = self.in_bars, True, self.depth + 1
        if self.depth > limits.MAX_NESTING:
            raise too_deep()
        node = self.sum()
        if self.sign != "|":
            raise self.unexpected()
        self.at, self.in_bars, self.depth = self.at + 1, outer, self.depth - 1
        return Call("abs", (node,))

    def matrix(self, opener: str, inside: Tokens) -> Node:
        if "array" in opener:
            inside = inside[argument(inside, 0)[1] :]
        rows = tuple(tuple(map(self.inner, split(row, "&"))) for row in split(inside, r"\\") if row)
        if len({len(row) for row in rows}) != 1:
            raise self.error("The rows of a matrix differ in length." if rows else "A matrix is empty.")
        if "vmatrix" in opener:
            return Call("det", (Matrix(rows),))
        if (len(rows) == 1) != (len(rows[0]) == 1):
            return Vector(tuple(entry for row in rows for entry in row), point=True)
        return Matrix(rows)

    def function(self, written: str) -> Node:
        name, start, scripts = _FUNCTIONS[written], self.at, {}
        self.at += 1
        while self.sign in ("^", "_"):
            sign = self.sign
            inside, self.at = script(self.tokens, self.at)
            scripts[sign] = inside
        if ("_" in scripts and name != "log") or sign_at(scripts.get("^", ()), 0) == "-":
            raise self.error(f"`{show(self.tokens[start : self.at])}` is not a function that claims can use.")
        self.depth += 1
        if self.depth > limits.MAX_NESTING:
            raise too_deep()
        bracketed = self.sign in OPENERS
        operand = self.compound_operand() if bracketed else self.factor()
        self.depth -= 1
        next_is_function = self.sign[1:] in _FUNCTIONS and self.sign != r"\sqrt"
        runs_on = self.sign == "/" or (self.starts_factor() and not next_is_function)
        if (bracketed and self.sign == "^") or (not bracketed and runs_on):
            raise self.two_ways(
                start, rf"Show by brackets what `\{written}` applies to: `\{written}(xy)`, `(\{written} x)y`."
            )
        arguments = operand.items if isinstance(operand, Vector) and name in ("min", "max") else (operand,)
        if name in ("min", "max") and len(arguments) > 1:
            node: Node = reduce(lambda left, right: Call(name, (left, right)), arguments)
        else:
            node = elementary(name, arguments[0]) if name in ELEMENTARY else Call(name, arguments)
        if "_" in scripts and [token.text for token in scripts["_"]] != ["e"]:
            node = Op("/", (node, Call("log", (self.inner(scripts["_"]),))))
        return Op("^", (node, self.inner(scripts["^"]))) if "^" in scripts else node

    def compound_operand(self) -> Node:
        if self.sign != "{":
            return self.compound()
        inside, self.at = argument(self.tokens, self.at)
        return self.inner(inside)
