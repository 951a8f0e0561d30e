"""A claim as someone would give it to z3 by hand: ranges, hypotheses and the negated conclusion, nothing eliminated.

Fractions are brought to lowest terms and their denominators cleared, since z3 gives x/0 any value. Where the claim
language is subtler, z3 gets the easier problem: it may assume that every divisor is non-zero and every radicand
non-negative.
"""

import operator

import sympy
import z3

from odecheck.language.syntax import (
    Bound,
    Call,
    Coordinate,
    Equilibria,
    Index,
    Matrix,
    Name,
    Named,
    Number,
    Op,
    Quantifier,
    Vector,
    unnamed,
)

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "neg": operator.neg}
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "!=": operator.ne}
CONNECTIVES = {"not": z3.Not, "and": z3.And, "or": z3.Or, "implies": z3.Implies, "iff": operator.eq}
MOST_COUNTED = 3


class NotPlain(Exception):
    """The claim needs more than polynomials, square roots, equilibria and the Hurwitz conditions."""


def smtlib(problem):
    """A problem that is unsatisfiable if the claim is true; None if the claim has no plain formula."""
    try:
        solver = z3.Solver()
        solver.add(_Translation(problem).counterexample())
        return solver.to_smt2()
    except NotPlain:
        return None


def answer(text):
    solver = z3.Solver()
    solver.from_string(text)
    return str(solver.check())


def _term(expression):
    if expression.is_Symbol:
        return z3.Real(expression.name)
    if expression.is_Rational:
        return z3.Q(expression.p, expression.q)
    if expression.is_Pow:
        return z3.Product([_term(expression.base)] * int(expression.exp))
    return (z3.Sum if expression.is_Add else z3.Product)([_term(part) for part in expression.args])


def _sign(expression, order):
    """That `order(expression, 0)` holds."""
    fraction = sympy.QQ.frac_field(*sorted(expression.free_symbols, key=str) or "x").from_sympy(expression)
    top, bottom = _term(fraction.numer.as_expr()), _term(fraction.denom.as_expr())
    return order(top if order in (operator.eq, operator.ne) or fraction.denom == 1 else top * bottom, 0)


def _within(value, allowed):
    ends = (allowed.low, allowed.low_closed, ">"), (allowed.high, allowed.high_closed, "<")
    bounds = [_sign(value - end, ORDERS[order + "=" * closed]) for end, closed, order in ends if end is not None]
    return z3.And(True, *bounds)


def _coefficients(matrix):
    """[1, a1, ..., an] of det(λI − matrix)."""
    entries = sympy.Matrix(*matrix.shape, lambda i, j: sympy.Dummy() if matrix[i, j] != 0 else 0)
    values = {entry: value for entry, value in zip(entries, matrix, strict=True) if entry != 0}
    return [coefficient.xreplace(values) for coefficient in entries.charpoly().all_coeffs()]


def _hurwitz(a, order=operator.gt):
    """The conditions of Liénard and Chipart. Up to degree 3, with ≥ they say that no root has a positive real part."""
    n, letters = len(a) - 1, sympy.symbols(f"a:{len(a)}", cls=sympy.Dummy)
    if n > 3 and order is operator.ge:
        raise NotPlain
    matrix = sympy.Matrix(n, n, lambda i, j: letters[2 * j - i + 1] if 0 <= 2 * j - i + 1 <= n else 0)
    minors = [matrix[:k, :k].det().xreplace(dict(zip(letters, a, strict=True))) for k in range(n - 1, 1, -2)]
    return z3.And([_sign(value, order) for value in (*a[1:], *minors)])


def _spectrum(kind, a):
    match kind, len(a) - 1:
        case "stable", _:
            return _hurwitz(a)
        case "unstable", _:
            return z3.Not(_hurwitz(a, operator.ge))
        case "saddle", 2:
            return _sign(a[2], operator.lt)
        case "saddle", 3:
            on_axis = z3.And(_sign(a[1] * a[2] - a[3], operator.eq), _sign(a[2], operator.gt))
            one_sided = _hurwitz(a), _hurwitz([a[0], -a[1], a[2], -a[3]])
            return z3.Not(z3.Or(_sign(a[3], operator.eq), on_axis, *one_sided))
        case "node", 2:
            return z3.And(_sign(a[2], operator.gt), _sign(a[1] ** 2 - 4 * a[2], operator.ge))
    raise NotPlain


class _Translation:
    def __init__(self, problem):
        self.problem, self.model = problem, problem.model
        self.state = sympy.Matrix([sympy.Symbol(name) for name in self.model.states])
        self.bound, self.roots, self.assumed = {}, {}, []
        self.equations = sympy.Matrix([self.value(tree) for tree in self.model.equations.values()])
        self.divisors, self.assumed = self.assumed, []
        # With a conserved total, stability is judged within it, which is no longer a plain formula.
        if self.roots or self.model.assume or sympy.expand(sum(self.equations)) == 0:
            raise NotPlain

    def counterexample(self):
        problem = self.problem
        ranges = self.model.parameters | self.model.states | problem.symbols
        hypotheses = [_within(sympy.Symbol(name), allowed) for name, allowed in ranges.items()]
        hypotheses += [self.truth(problem.given)] if problem.given else []
        holds = unnamed(problem.holds)
        # Without a quantifier, z3 uses its complete procedure for real arithmetic.
        while isinstance(holds, Quantifier) and holds.kind == "forall":
            hypotheses.append(self.member(holds))
            holds = unnamed(holds.body)
        conclusion = self.truth(holds)
        return z3.And(*hypotheses, *self.conditions(), z3.Not(conclusion))

    def conditions(self):
        return [_sign(value, order) for value, order in dict.fromkeys(self.assumed)]

    def at(self, point, expression):
        values = dict(zip(self.state, point, strict=True))
        self.assumed += [(divisor.xreplace(values), order) for divisor, order in self.divisors]
        return expression.xreplace(values)

    def value(self, node):
        match node:
            case Number(value, _, False):
                return sympy.Rational(value)
            case Name(name):
                return sympy.Rational(self.problem.fixed[name]) if name in self.problem.fixed else sympy.Symbol(name)
            case Bound(key):
                return self.bound[key]
            case Named(_, body):
                return self.value(body)
            case Vector(items):
                return sympy.Matrix([self.value(item) for item in items])
            case Matrix(rows):
                return sympy.Matrix([[self.value(entry) for entry in row] for row in rows])
            case Coordinate(point, state):
                return self.value(point)[list(self.model.states).index(state)]
            case Index(target, indices):
                return self.value(target)[(*(index - 1 for index in indices), 0)[:2]]
            case Op(op, args) | Call(op, args):
                return self.apply(op, *map(self.value, args))
        raise NotPlain

    def apply(self, function, *args):
        match function, args:
            case _ if function in ARITHMETIC:
                return ARITHMETIC[function](*args)
            case "/", (top, bottom):
                self.assumed.append((bottom, operator.ne))
                return top / bottom
            case "^", (base, sympy.Integer() as exponent) if exponent >= 0:
                return base**exponent
            case "sqrt", (radicand,):
                root = self.roots.setdefault(radicand, sympy.Symbol(f"root#{len(self.roots)}"))
                self.assumed += [(root, operator.ge), (root**2 - radicand, operator.eq)]
                return root
            case "rhs", (point,):
                return self.at(point, self.equations)
            case "jacobian", (point,):
                return self.at(point, self.equations.jacobian(self.state))
            case "trace", (matrix,):
                return matrix.trace()
            case "det", (matrix,):
                return _coefficients(-matrix)[-1]
            case "charpoly", (matrix,):
                return sympy.Matrix(_coefficients(matrix))
        raise NotPlain

    def predicate(self, name, point):
        match name:
            case "positive":
                return z3.And([_sign(value, operator.gt) for value in point])
            case "feasible":
                return z3.And(list(map(_within, point, self.model.states.values())))
            case "equilibrium":
                return z3.And([_sign(value, operator.eq) for value in self.apply("rhs", point)])
            case "stable" | "unstable" | "saddle" | "node":
                spectrum = _spectrum(name, _coefficients(self.apply("jacobian", point)))
                return z3.And(self.predicate("equilibrium", point), spectrum)
        raise NotPlain

    def member(self, node, copy=0):
        """Give a quantifier's variable its coordinates, and say that it is in its set."""
        if not isinstance(node.domain, Equilibria):
            raise NotPlain
        point = sympy.Matrix([sympy.Symbol(f"{node.variable}.{x}.{copy}") for x in self.state])
        self.bound[node.variable] = point
        names = "equilibrium", "feasible", *["positive"] * node.domain.interior
        return z3.And([self.predicate(name, point) for name in names])

    def truth(self, node):
        match unnamed(node):
            case Op(op, args) if op in CONNECTIVES:
                return CONNECTIVES[op](*map(self.truth, args))
            case Op("==" | "<=" | ">=" as order, (Quantifier() as count, Number(value))):
                return self.counted(count, order, int(value))
            case Op("==", (left, right)):
                gaps = sympy.Matrix([self.value(left) - self.value(right)])
                return z3.And([_sign(gap, operator.eq) for gap in gaps])
            case Op(op, (left, right)) if op in ORDERS and not (gap := self.value(left) - self.value(right)).is_Matrix:
                return _sign(gap, ORDERS[op])
            case Call(name, (point,)):
                return self.predicate(name, self.value(point))
            case Quantifier("exists", _, _, body) as quantifier:
                return self.at_least(1, quantifier, body)
            case Quantifier("forall", _, _, body) as quantifier:
                return z3.Not(self.at_least(1, quantifier, Op("not", (body,))))
        raise NotPlain

    def counted(self, node, order, number):
        """A count, compared with a number."""
        if number > MOST_COUNTED:
            raise NotPlain
        enough, more = (self.at_least(k, node, node.body) for k in (number, number + 1))
        return {"==": z3.And(enough, z3.Not(more)), "<=": z3.Not(more), ">=": enough}[order]

    def at_least(self, number, node, body):
        """That so many distinct members of a quantifier's set meet the body."""
        outer, self.assumed, roots, points, parts = self.assumed, [], len(self.roots), [], []
        for copy in range(number):
            parts += [self.member(node, copy), self.truth(body) if body else True]
            point = list(map(_term, self.bound[node.variable]))
            parts += [z3.Or(list(map(operator.ne, point, other))) for other in points]
            points.append(point)
        found, self.assumed = z3.And(True, *parts, *self.conditions()), outer
        if len(self.roots) > roots:
            raise NotPlain
        return z3.Exists([x for point in points for x in point], found) if points else found
