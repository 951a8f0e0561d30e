"""A stand-alone SymPy program that derives a certificate's identities again from the model's equations.

It is built from our trees. A user's names enter it as quoted strings and nothing else.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from odecheck.files.objects import Problem
from odecheck.language.syntax import Call, Name, Node, Number, Op, names_in, unnamed
from odecheck.language.table import IN_SYMPY

_HEAD = '''"""The identities of a proof about the long run, derived again from the model's equations with SymPy.

Run it with Python; it needs sympy and nothing else. It prints each step of the proof, and says which it has checked.
It checks identities only. The signs in the steps were proved exactly by odecheck, for all admitted parameters.
"""

import sys

import sympy as sp
from sympy import Rational as Q
'''

_TAIL = '''

def rates(values):
    return {x: rate.subs(REPLACED).subs(values) for x, rate in RATES.items()}


def derivative(function, values, states):
    """Along solutions. A quotient is cancelled before the values are put in, where it may be 0/0."""
    terms = [sp.diff(function, x) * rate for x, rate in rates({}).items()]
    return (sp.cancel(sum(terms)) if values else sum(terms)).subs(values)


def linearised(function, values, states):
    """The part of the derivative along solutions that is linear in some states."""
    return sum(x * sp.diff(derivative(function, {}, states), x).subs(values) for x in states)


def divergence(logarithm, values, states):
    """That of the rates times a multiplier, over the multiplier."""
    return sum(sp.diff(rates(values)[x], x) + sp.diff(logarithm, x) * rates(values)[x] for x in states)


def constant(function, values, states):
    """Zero if the function does not depend on the states."""
    return sum(sp.Dummy() * sp.diff(function, x) for x in RATES)


def is_zero(value):
    return sp.cancel(sp.together(value)) == 0 or sp.simplify(value) == 0


def main():
    failed = False
    for number, step in enumerate(STEPS, 1):
        own = [check[1:] for check in checks() if check[0] == number]
        gaps = [kind(function, values, states) - result for kind, function, result, values, states in own]
        holds = all(map(is_zero, gaps))
        failed |= not holds
        print(ascii(f"{number}. {step}")[1:-1].replace("\\\\'", "'"))
        print("   ", ("identities checked" if holds else "AN IDENTITY FAILS") if gaps else "no identity to check")
    print("The proof relies on " + "; ".join(THEOREMS) + "." if THEOREMS else "The proof cites no theorem.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
'''


class Check(NamedTuple):
    """An Identity in trees, with the number of its step."""

    step: int
    kind: str
    function: Node
    result: Node
    values: Mapping[str, Node]
    states: list[str]


class _Unwritable(Exception):
    """A function that SymPy does not know by one name."""


def _code(node: Node) -> str:
    match unnamed(node):
        case Name(name):
            return f"v[{name!a}]"
        case Number(value, _, False):
            return f"Q({value.numerator})" if value.denominator == 1 else f"Q({value.numerator}, {value.denominator})"
        case Op("neg", (inner,)):
            return f"(-{_code(inner)})"
        case Op("+" | "-"):
            # A long sum is deep on its left, where brackets are not needed and Python allows only so many.
            terms = []
            while isinstance(node := unnamed(node), Op) and node.op in ("+", "-"):
                terms.append(f" {node.op} {_code(node.args[1])}")
                node = node.args[0]
            return f"({_code(node)}{''.join(reversed(terms))})"
        case Op("*", (left, right)):
            return f"{_code(left)}*{_code(right)}"
        case Op("/" | "^" as op, (left, right)):
            return f"({_operand(left)}{'**' if op == '^' else op}{_operand(right)})"
        case Call("pi"):
            return "sp.pi"
        case Call(function, args) if function in IN_SYMPY:
            return f"sp.{IN_SYMPY[function]}({', '.join(map(_code, args))})"
    raise _Unwritable


def _operand(node: Node) -> str:
    return f"({_code(node)})" if isinstance(inner := unnamed(node), Op) and inner.op == "*" else _code(node)


def _table(trees: Mapping[str, Node]) -> str:
    return "{" + ", ".join(f"v[{name!a}]: {_code(tree)}" for name, tree in trees.items()) + "}"


def _lines(head: str, items: list[str], end: str = "]", indent: str = "") -> str:
    return "\n".join([head, *(f"{indent}    {item}," for item in items), indent + end])


def script(
    problem: Problem, steps: list[str], replaced: Mapping[str, Node], checks: list[Check], theorems: list[str]
) -> str:
    """The program; nothing, if the equations use a function that it cannot write."""
    model = problem.model
    trees = [tree for check in checks for tree in (check.function, check.result, *check.values.values())]
    names = sorted({*model.states, *replaced, *names_in(*model.equations.values(), *replaced.values(), *trees)})
    ranges = model.states | model.parameters
    positive = [name for name in names if name in ranges and (low := ranges[name].low) is not None and low >= 0]
    fixed = [f"v[{name!a}] = Q({x.numerator}, {x.denominator})" for name, x in problem.fixed.items() if name in names]
    try:
        rows = [
            f"({c.step}, {c.kind}, {_code(c.function)}, {_code(c.result)}, {_table(c.values)}, "
            f"[{', '.join(_code(Name(state)) for state in c.states)}])"
            for c in checks
        ]
        parts = [
            f"v = {{name: sp.Symbol(name, real=True) for name in {names!a}}}",
            f"v.update({{name: sp.Symbol(name, positive=True) for name in {positive!a}}})",
            *fixed,
            _lines("RATES = {", [f"v[{state!a}]: {_code(rate)}" for state, rate in model.equations.items()], "}"),
            "# The parameters that the proof expresses by others.",
            f"REPLACED = {_table(replaced)}",
            _lines("STEPS = [", list(map(ascii, steps))),
            f"THEOREMS = {theorems!a}",
            "\n\ndef checks():",
            '    """The step, what is computed, of which function, the result, the values of states, some states."""',
            _lines("    return [", rows, indent="    "),
        ]
    except _Unwritable:
        return ""
    return "\n".join([_HEAD, *parts]) + "\n" + _TAIL
