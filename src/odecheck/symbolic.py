"""SymPy's objects as texts of the claim language, and our trees as SymPy's. Both ways walk a tree."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from odecheck.errors import InputError
from odecheck.language import syntax
from odecheck.language.elementary import ELEMENTARY, elementary
from odecheck.language.literals import read_number
from odecheck.language.names import declared_name, shortened
from odecheck.language.printing import quoted, to_text
from odecheck.language.syntax import Call, Name, Node, Op
from odecheck.language.table import IN_SYMPY
from odecheck.language.trees import chained, joined, whole

_FUNCTIONS = {name: getattr(sympy, theirs) for name, theirs in IN_SYMPY.items()}
_NAMES = {function: name for name, function in _FUNCTIONS.items()} | {sympy.Trace: "trace", sympy.Determinant: "det"}
_CONNECTIVES = {sympy.And: "and", sympy.Or: "or", sympy.Implies: "implies"}
_CONSTANTS: dict[Any, Node] = {
    sympy.pi: Call("pi", ()),
    sympy.E: Call("exp", (whole(1),)),
    sympy.I: syntax.Number(Fraction(1), "1", imaginary=True),
    sympy.true: Op("==", (whole(0), whole(0))),
    sympy.false: Op("!=", (whole(0), whole(0))),
}
_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "^": operator.pow},
    **{"neg": operator.neg, "pi": lambda: sympy.pi, "trace": sympy.trace},
    # The default method simplifies as it goes, which can take minutes.
    "det": lambda matrix: matrix.det(method="berkowitz"),
    **_FUNCTIONS,
}


def as_texts(value: Any, states: Collection[str]) -> Any:
    """A value, or a table with its keys, in which a text stands for each of SymPy's objects."""
    if not isinstance(value, Mapping):
        return text_of(value, states) if _is_symbolic(value) else value
    table = {}
    for key, item in value.items():
        if (name := name_of(key) if _is_symbolic(key) else key) in table:
            raise InputError(f"Two symbols have the name `{name}`.", "Rename one of them.")
        table[name] = as_texts(item, states)
    return table


def symbols_in(value: Any) -> dict[str, Any]:
    """The symbols of a table by their names. For a state that is a key as `x(t)` or its derivative, `x(t)`."""
    if isinstance(value, Mapping):
        found = {name: symbol for item in value.values() for name, symbol in symbols_in(item).items()}
        return found | {name_of(key): getattr(key, "expr", key) for key in value if _is_symbolic(key)}
    return {name_of(symbol): symbol for symbol in getattr(value, "free_symbols", ())}


def _is_symbolic(value: object) -> bool:
    """Whether it is one of SymPy's objects, or a point or a list that holds one."""
    if isinstance(value, tuple | list):
        return any(map(_is_symbolic, value))
    return isinstance(value, sympy.Basic | sympy.MatrixBase)


def name_of(key: Any) -> str:
    """That of the symbol `x`, of the function `x(t)` or of its first derivative. `\\beta_{1}` is `beta1`."""
    if isinstance(key, sympy.Derivative) and key.derivative_count == 1:
        key = key.expr
    if not isinstance(key, sympy.Symbol | AppliedUndef):
        raise InputError(f"`{shortened(str(key))}` is no symbol, so it cannot be a name.", "Use a `sympy.Symbol`.")
    return declared_name(key.name.removeprefix("\\").replace("_{", "_").removesuffix("}"))


def text_of(value: Any, states: Collection[str]) -> str:
    """An expression, a matrix, a relation or an interval, as a file would have it. A state may be written `x(t)`."""
    if isinstance(value, sympy.Interval):
        ends = (str(end).replace("oo", "inf") if end.is_infinite else text_of(end, ()) for end in value.args[:2])
        return f"{'(' if value.left_open else '['}{', '.join(ends)}{')' if value.right_open else ']'}"
    return to_text(_Reader(states).tree(value))


class _Reader:
    def __init__(self, states: Collection[str]) -> None:
        self.states = states

    def trees(self, values: Any) -> tuple[Node, ...]:
        return tuple(map(self.tree, values))

    def tree(self, value: Any) -> Node:
        match value:
            case tuple() | list() | sympy.Tuple():
                if value and all(isinstance(row, list) for row in value):
                    return syntax.Matrix(tuple(map(self.trees, value)))
                return syntax.Vector(self.trees(value), point=not isinstance(value, list) and len(value) > 1)
            case sympy.MatrixBase():
                is_list = (value.rows == 1) != (value.cols == 1)
                return self.tree(list(value) if is_list else value.tolist())
            case int() | Fraction() | sympy.Rational() if not isinstance(value, bool):
                top, bottom = whole(abs(value.numerator)), whole(value.denominator)
                return _signed(value < 0, top if value.denominator == 1 else Op("/", (top, bottom)))
            case float() | sympy.Float() if sympy.Float(value).is_finite:
                return _signed(value < 0, read_number(_digits(abs(value))))
            case sympy.Symbol():
                return Name(name_of(value))
            case sympy.Basic():
                return _CONSTANTS.get(value) or self._compound(value)
        raise _untranslatable(value)

    def _compound(self, value: Any) -> Node:
        arguments = value.args
        match value:
            case sympy.Add():
                first, *rest = sorted(value.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
                signed = [("-", -term) if term.could_extract_minus_sign() else ("+", term) for term in rest]
                return joined(self.tree(first), [(sign, self.tree(term)) for sign, term in signed])
            case sympy.Mul() | sympy.Pow():
                return self._product(value)
            case sympy.Rel():
                return Op(value.rel_op, self.trees(arguments))
            case sympy.Not():
                return Op("not", self.trees(arguments))
            case sympy.Equivalent():
                first, *others = self.trees(arguments)
                return chained("and", (Op("iff", (first, other)) for other in others))
            case sympy.Derivative():
                result = self.tree(value.expr)
                for variable, order in value.variable_count:
                    if not order.is_Integer:
                        raise _untranslatable(value)
                    for _ in range(order):
                        result = Call("diff", (result, Name(name_of(variable))))
                return result
            case AppliedUndef():
                name = name_of(value)
                is_state = name in self.states and len(arguments) == 1 and arguments[0].is_Symbol
                return Name(name) if is_state else Call(name, self.trees(arguments))
        if value.func in _CONNECTIVES:
            return chained(_CONNECTIVES[value.func], self.trees(arguments))
        if value.func in _NAMES:
            return Call(_NAMES[value.func], self.trees(arguments))
        if (name := value.func.__name__) in ELEMENTARY and value.func is getattr(sympy, name):
            return elementary(name, self.tree(*arguments))
        raise _untranslatable(value)

    def _product(self, value: Any) -> Node:
        """As a fraction, with the sign in front."""
        coefficient, factors = value.as_coeff_mul(rational=False)
        above, below = list[Node](), list[Node]()
        if not coefficient.is_Rational:
            above.append(self.tree(abs(coefficient)))
        else:
            above += [whole(abs(coefficient.p))] * (abs(coefficient.p) != 1)
            below += [whole(coefficient.q)] * (coefficient.q != 1)
        for factor in factors:
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
            is_below = exponent.is_Number and exponent < 0
            (below if is_below else above).append(self._power(base, -exponent if is_below else exponent))
        top = chained("*", above or [whole(1)])
        return _signed(coefficient < 0, Op("/", (top, chained("*", below))) if below else top)

    def _power(self, base: Any, exponent: Any) -> Node:
        if exponent is sympy.S.One:
            return self.tree(base)
        return Call("sqrt", self.trees([base])) if exponent is sympy.S.Half else Op("^", self.trees([base, exponent]))


def _signed(is_negative: object, node: Node) -> Node:
    return Op("neg", (node,)) if is_negative else node


def _digits(value: Any) -> str:
    """A float is the decimal that it prints as."""
    is_double = isinstance(value, float) or sympy.Float(float(value)) == value
    return repr(float(value)) if is_double else str(Decimal(str(value))).lower()


def _untranslatable(value: object) -> InputError:
    return InputError(
        f"The claim language has nothing for `{shortened(str(value))}`, of type {type(value).__name__}.",
        f"Write it with arithmetic, comparisons and these functions: {', '.join(_FUNCTIONS)}.",
    )


def expression_of(node: Node, symbols: Mapping[str, Any], states: list[str]) -> Any:
    """A resolved tree of a model's equations, with its `let`s put in place."""

    def of(part: Node) -> Any:
        return expression_of(part, symbols, states)

    match node:
        case syntax.Number(value, _, imaginary):
            return sympy.Rational(value.numerator, value.denominator) * (sympy.I if imaginary else 1)
        case Name(name):
            return symbols[name]
        case syntax.Named(_, body):
            return of(body)
        case syntax.Vector(items):
            return [*map(of, items)]
        case syntax.Matrix(rows):
            return sympy.Matrix([[*map(of, row)] for row in rows])
        case syntax.Coordinate(point, state):
            return of(point)[states.index(state)]
        case syntax.Index(target, (row, column)):
            return of(target)[row - 1, column - 1]
        case syntax.Index(target, (place,)):
            return held.row(place - 1) if isinstance(held := of(target), sympy.Matrix) else held[place - 1]
        case Call("diff", (body, variable)):
            return sympy.diff(of(body), of(variable))
        case Op(name, arguments) | Call(name, arguments) if name in _OPERATIONS:
            return _OPERATIONS[name](*map(of, arguments))
    raise InputError(f"SymPy has nothing for {quoted(node)}.", "Write that part of the model out.")
