"""The vocabulary of a system that declares nothing: each new symbol is given a name."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from odecheck.errors import InputError
from odecheck.importing.draft import Namer
from odecheck.language.latex_symbols import Symbol, Vocabulary
from odecheck.language.latex_tokens import GREEK

# Short names such as `mu` are left out: they may well be products.
_SPELT_OUT = re.compile("|".join(sorted(name for name in GREEK if len(name) > 3)) + "|sin|cos|exp|log|sqrt|max|min|frac")


class OpenVocabulary(Vocabulary):
    """`seen` are the symbols of the equations; `lone_e` says that an `e` stands there with no exponent."""

    def __init__(self, states: Iterable[Symbol], seen: Iterable[Symbol], time: Symbol, lone_e: bool) -> None:
        super().__init__(())
        self.time, self.lone_e = time.base, lone_e
        self.names: dict[tuple[str, bool, bool], str] = {}
        self.symbols: dict[str, Symbol] = {}
        self.timed: set[str] = set()
        self.functions: set[str] = set()
        self.notes: list[str] = []
        self._namer = Namer()
        states = list(states)
        bases = {symbol.base for symbol in (*states, *seen)}
        self._apart = {base for base in bases if base.startswith("var") and base[3:] in bases}
        self._labels = {state.label for state in states} - {""}
        self.states = [self.name(state) for state in states]
        self._words = {state.base for state in states if len(state.base) > 1 and state.base not in GREEK}
        self._longest = max(map(len, self._words), default=1)

    def _plain(self, symbol: Symbol) -> Symbol:
        variant = symbol.base in GREEK and symbol.base.startswith("var") and symbol.base not in self._apart
        return replace(symbol, base=symbol.base[3:]) if variant else symbol

    def _key(self, symbol: Symbol) -> tuple[str, bool, bool]:
        return self._plain(symbol).spellings()[0], bool(symbol.label), "," in symbol.subscript

    def find(self, symbol: Symbol) -> str | None:
        return self.names.get(self._key(symbol))

    def knows(self, symbol: Symbol) -> bool:
        if symbol == Symbol("e"):
            return self.lone_e
        return symbol != Symbol(self.time) and self.find(symbol) is not None

    def name(self, symbol: Symbol) -> str:
        if (name := self.find(symbol)) is None:
            spellings = self._plain(symbol).spellings()
            name = self._namer.take(*(spellings[:1] if symbol.base in self._apart else reversed(spellings)))
            self.names[self._key(symbol)], self.symbols[name] = name, symbol
        return name

    def is_label(self, labelled: Symbol) -> bool:
        return self.knows(labelled) or labelled.label in self._labels

    def imaginary_unit(self) -> bool:
        return False

    def takes_arguments(self, name: str) -> bool:
        return name in self.functions

    def of_time(self, name: str) -> None:
        self.timed.add(name)

    def is_euler(self, numeric: bool) -> bool:
        if numeric and not self.lone_e:
            raise InputError(
                "`e` with a number for its exponent may be a parameter or Euler's number.",
                r"Write `(e)^2` for the first, `\exp(2)` for the second.",
            )
        if euler := super().is_euler(numeric):
            self.notes.append("`e^{...}` is read as the exponential function.")
        return euler

    def factors(self, run: str, last: Symbol, word: bool) -> list[str]:
        whole = replace(last, base=run)
        if word:
            if not self.knows(whole) and all(self.find(Symbol(letter)) in self.states for letter in run):
                raise self._two_ways(run, list(run))
            return [run]
        pieces = re.findall("|".join([*sorted(self._words, key=len, reverse=True), "[0-9]+", "."]), run)
        for piece in pieces:
            if len(piece) > 1 and all(self.find(Symbol(letter)) in self.states for letter in piece):
                raise self._two_ways(piece, list(piece))
        if any(piece.isdigit() for piece in pieces):
            raise InputError(
                f"The digits in `{run}` may be an index, an exponent or a factor.",
                r"Write `k_1`, `k^2` or `k \cdot 2`.",
            )
        if len(pieces) == len(run) and (spelt := _SPELT_OUT.search(run)):
            raise InputError(
                f"`{run}` would be a product of {len(run)} letters.",
                rf"If `\{spelt[0]}` is meant, write the backslash; if a product is, put spaces between the letters.",
            )
        return pieces

    @staticmethod
    def _two_ways(run: str, letters: list[str]) -> InputError:
        return InputError(
            f"`{run}` may be one name or the product `{'*'.join(letters)}`.",
            r"Put `\cdot` between factors; write a state of several letters as `\mathit{...}` on both sides.",
        )
