"""What is analysed: a model, and values for some or all of its parameters."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from odecheck.analysis.formulas.found import Letters, Survey
from odecheck.files.objects import Model, Values
from odecheck.language.parser import parse
from odecheck.language.syntax import Node, names_in
from odecheck.results import Census

#: Numbers where every parameter is fixed, else formulas.
Found = Census | Survey


@dataclass(frozen=True)
class Subject:
    """`scenario` is set where `values` are just those of one of the model file's scenarios."""

    model: Model
    values: Values
    scenario: str | None = None

    @cached_property
    def free(self) -> list[str]:
        """The parameters that matter and have no value."""
        used = names_in(*self.model.equations.values(), self.model.assume)
        return [name for name in self.model.parameters if name in used and name not in self.values]

    @cached_property
    def letters(self) -> Letters:
        return Letters.beside(self.model)

    def name(self, number: int) -> str:
        """The name of an equilibrium."""
        return f"{self.letters.point}{number}"


def printed(value: complex, trailing_zeros: bool = False) -> Node:
    """A number to six significant digits."""

    def digits(part: float) -> str:
        mantissa, _, power = f"{part:{'#' * trailing_zeros}.6g}".replace("inf", "1e308").partition("e")
        return mantissa.removesuffix(".") + (f"e{int(power)}" if power else "")

    real = digits(value.real) if value.real else "" if value.imag else "0"
    sign = "-" if value.imag < 0 else "+" if real else ""
    return parse(f"{real} {sign} {digits(abs(value.imag))}i" if value.imag else real)
