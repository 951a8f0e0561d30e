"""The one table of built-in functions. Whatever else must know something of a function asks here.

A new function is a row, a formal meaning and a direct meaning. A row with `means` needs neither.
"""

from __future__ import annotations

from collections.abc import Collection
from enum import Flag, auto
from functools import cache
from typing import NamedTuple

from odecheck.language.syntax import Call, Name, Node, children, walk
from odecheck.language.terms import Kind


class Trait(Flag):
    #: It speaks of the model, so no equation can hold it.
    MODEL = auto()
    #: It speaks of the model but not of feasibility, so `assume` may hold it.
    ASSUMABLE = auto()
    #: It follows the one solution from its first argument, so every parameter needs a value. Its picture shows that.
    SOLUTION = auto()
    #: It speaks of the long run of the solutions from all positive starts. Its picture is the phase plane.
    LONG_RUN = auto()
    #: It states the character of the point that is its first argument, which a phase plane marks.
    CHARACTER = auto()
    #: It can hold in an open set of parameters, which a map can show.
    OPEN = auto()
    #: It holds only on a threshold, where eigenvalues lie on the imaginary axis.
    BIFURCATION = auto()
    #: It needs an imaginary pair of eigenvalues. The other bifurcations need a zero one.
    PAIR = auto()
    #: It is a function of a matrix that depends on the eigenvalues alone.
    SPECTRAL = auto()
    #: An equation in it is one between rational functions, if its arguments and the model are rational.
    RATIONAL = auto()
    #: It is a function of one number that LaTeX, SBML, SymPy and Python's `math` have too.
    ELEMENTARY = auto()
    #: No hint edits its arguments.
    SEALED = auto()

    #: Its direct meaning may integrate the equations.
    SIMULATED = SOLUTION | LONG_RUN


class Function(NamedTuple):
    """`form` and `says` are the function's line in the manual.

    `takes` has a word for each argument, with `?` after one that may be left out; `functions.py` gives the words their
    meanings. A function that `gives` an "asymptote" or a "tally" stands only in a comparison.
    """

    form: str
    takes: str
    gives: Kind
    says: str
    traits: Trait = Trait(0)
    #: The function in terms of others, in the arguments of `form`.
    means: str = ""
    #: How a paper writes it: by a LaTeX operator, by another sign (in plain text), or in words with `{}` for arguments.
    latex: str = ""
    sign: str = ""
    words: str = ""
    #: SymPy's name for it, if it is not ELEMENTARY.
    sympy: str = ""
    #: The names that users type for it by mistake.
    mistaken: str = ""

    @property
    def name(self) -> str:
        return self.form.partition("(")[0]

    @property
    def operator(self) -> str:
        """Its LaTeX operator as plain text."""
        return self.latex.replace("operatorname", "").strip("\\{}")

    @property
    def roles(self) -> list[str]:
        return self.takes.replace("?", "").split()


#: In an argument of these roles the states are the function's own variables, and not free names of the claim.
OVER_STATES = ("region", "quantity", "quantities", "states", "terms")
#: An argument of these roles is made of names that say what is meant, and is no formula.
NAMING = ("parameter", "variable", "states")

_MODEL, _OPEN, _ELEMENTARY = Trait.MODEL, Trait.OPEN, Trait.ELEMENTARY
_SPECTRAL = Trait.SPECTRAL | Trait.RATIONAL
_LOCAL = _MODEL | Trait.ASSUMABLE
_KIND = _MODEL | Trait.CHARACTER | _OPEN
_THRESHOLD = _MODEL | Trait.BIFURCATION
_LONG_RUN = _MODEL | Trait.LONG_RUN
_SOLUTION = _MODEL | Trait.SOLUTION

# fmt: off
_ROWS = (
    Function("sqrt(x)", "number", "number", "the square root; imaginary if x is negative", _ELEMENTARY, sign="√"),
    Function("abs(x)", "number", "number", "the absolute value, or the modulus", sign="abs", sympy="Abs"),
    Function("min(a, b)", "number number", "number", "the smallest of two or more numbers", latex=r"\min", sympy="Min"),
    Function("max(a, b)", "number number", "number", "the largest of two or more numbers", latex=r"\max", sympy="Max"),
    Function("exp(x)", "number", "number", "the exponential", _ELEMENTARY, latex=r"\exp"),
    Function("log(x)", "number", "number", "the natural logarithm, also written `ln(x)`", _ELEMENTARY, latex=r"\log"),
    Function("pi()", "", "number", "the number π; without its brackets, `pi` is an ordinary name", sign="π"),
    Function("sin(x)", "number", "number", "the sine", _ELEMENTARY, latex=r"\sin"),
    Function("cos(x)", "number", "number", "the cosine", _ELEMENTARY, latex=r"\cos"),
    Function("tan(x)", "number", "number", "the tangent", _ELEMENTARY, means="sin(x)/cos(x)", latex=r"\tan"),
    Function("asin(x)", "number", "number", "the inverse sine, from -π/2 to π/2", _ELEMENTARY, latex=r"\arcsin",
             mistaken="arcsin"),
    Function("acos(x)", "number", "number", "the inverse cosine, from 0 to π", _ELEMENTARY, latex=r"\arccos",
             mistaken="arccos"),
    Function("atan(x)", "number", "number", "the inverse tangent, between -π/2 and π/2", _ELEMENTARY, latex=r"\arctan",
             mistaken="arctan"),
    Function("sinh(x)", "number", "number", "the hyperbolic sine", _ELEMENTARY, means="(exp(x) - exp(-x))/2",
             latex=r"\sinh"),
    Function("cosh(x)", "number", "number", "the hyperbolic cosine", _ELEMENTARY, means="(exp(x) + exp(-x))/2",
             latex=r"\cosh"),
    Function("tanh(x)", "number", "number", "the hyperbolic tangent", _ELEMENTARY, latex=r"\tanh"),
    Function("re(z)", "number", "number", "the real part", latex=r"\operatorname{Re}", sympy="re"),
    Function("im(z)", "number", "number", "the imaginary part", latex=r"\operatorname{Im}", sympy="im"),

    Function("rhs(P)", "point", "list", "the right-hand sides at P, as a list", _LOCAL | Trait.RATIONAL),
    Function("jacobian(P)", "point", "matrix", "their Jacobian at P", _LOCAL | Trait.RATIONAL, mistaken="j jac"),
    Function("trace(M)", "matrix", "number", "the trace", _SPECTRAL, latex=r"\operatorname{tr}", mistaken="tr"),
    Function("det(M)", "matrix", "number", "the determinant", _SPECTRAL, latex=r"\det", mistaken="determinant"),
    Function("charpoly(P or M)", "linearisation number?", "list",
             "`[1, a1, ..., an]`, the coefficients of det(λI − J). `charpoly(P, lam)` is that polynomial's value at "
             "`lam`, for factored forms; declare `lam` in `[symbols]`", _SPECTRAL,
             words="the characteristic polynomial at {}"),
    Function("eigenvalues(P or M)", "linearisation", "spectrum",
             "with multiplicity, and in no order: `==` and `~` against a list try every order", _SPECTRAL,
             words="the eigenvalues at {}", mistaken="eig"),
    Function("hurwitz([1, a1, a2])", "list", "statement",
             "every root of the polynomial with these coefficients has a negative real part", _OPEN,
             words="all roots of the polynomial with coefficients {} have negative real parts"),
    Function("feasible(P)", "point", "statement",
             "P is real, is inside the states' ranges and meets `assume`", _MODEL | _OPEN, words="{} is feasible"),
    Function("positive(P)", "point", "statement", "P is real and each coordinate is above 0", _LOCAL | _OPEN,
             words="{} is positive"),
    Function("equilibrium(P)", "point", "statement",
             "P is real, and each right-hand side is defined and zero there; P need not be feasible",
             _LOCAL | Trait.RATIONAL, words="{} is an equilibrium"),
    Function("stable(P)", "point", "statement", "an equilibrium whose eigenvalues all have negative real parts", _KIND,
             words="{} is asymptotically stable", mistaken="las"),
    Function("unstable(P)", "point", "statement", "an equilibrium with an eigenvalue of positive real part", _KIND,
             words="{} is unstable"),
    Function("saddle(P)", "point", "statement", "an equilibrium with real parts of both signs, and none zero", _KIND,
             words="{} is a saddle"),
    Function("node(P)", "point", "statement",
             "an equilibrium whose eigenvalues are real, non-zero and of one sign", _KIND, words="{} is a node"),
    Function("spiral(P)", "point", "statement",
             "an equilibrium with a non-real pair of eigenvalues of non-zero real part", _KIND, words="{} is a spiral",
             mistaken="focus"),
    Function("center(P)", "point", "statement", "an equilibrium with an imaginary pair of eigenvalues",
             _KIND | Trait.PAIR, words="{} is a center"),
    Function("attracts(P)", "point", "statement",
             "a feasible equilibrium that is Lyapunov stable and attracts the feasible starts near it; nonlinear terms "
             "decide where the linearisation is silent", _KIND, words="{} is asymptotically stable"),
    Function("diff(EXPR, name)", "number variable", "number",
             "the derivative by a parameter, a state or a symbol, taken before `at` fixes it; for a coordinate of a "
             "quantifier's equilibrium, along its branch", Trait.RATIONAL, sign="∂"),
    Function("sensitivity(EXPR, name)", "number variable", "number",
             "the normalised sensitivity index, `diff(EXPR, name)*name/EXPR`", Trait.RATIONAL,
             means="diff(EXPR, name)*name/EXPR", words="the sensitivity index of {} to {}", mistaken="elasticity"),

    Function("r0(P, [E, I], [beta*S*I, 0])", "point states terms", "number",
             "the spectral radius of the next-generation matrix at P, for these infected states and their "
             "new-infection terms", _LOCAL, words="the reproduction number at {}"),
    Function("hopf(P, name)", "point parameter", "statement",
             "an equilibrium with one simple imaginary pair and no other eigenvalue on the axis; the pair crosses at "
             "non-zero speed as the parameter `name` varies", _THRESHOLD | Trait.PAIR,
             words="{} has a Hopf bifurcation in {}"),
    Function("supercritical(P, name)", "point parameter", "statement",
             "`hopf(P, name)`, with a negative first Lyapunov coefficient", _THRESHOLD | Trait.PAIR,
             words="{} has a supercritical Hopf bifurcation in {}"),
    Function("subcritical(P, name)", "point parameter", "statement",
             "`hopf(P, name)`, with a positive first Lyapunov coefficient", _THRESHOLD | Trait.PAIR,
             words="{} has a subcritical Hopf bifurcation in {}"),
    Function("fold(P, name)", "point parameter", "statement",
             "an equilibrium with one simple zero eigenvalue and no other on the axis, which meets Sotomayor's "
             "conditions for a saddle-node bifurcation in `name`", _THRESHOLD, words="{} has a fold bifurcation in {}"),
    Function("transcritical(P, name)", "point parameter", "statement",
             "the same, with the conditions for a transcritical bifurcation", _THRESHOLD,
             words="{} has a transcritical bifurcation in {}"),
    Function("forward(P, name)", "point parameter", "statement",
             "`transcritical(P, name)`, where P stays an equilibrium on the boundary as `name` varies, the other "
             "eigenvalues have negative real parts, and near P the other branch is feasible just on the side where P "
             "is unstable", _THRESHOLD, words="{} has a forward bifurcation in {}"),
    Function("backward(P, name)", "point parameter", "statement",
             "the same, with the other branch feasible just on the side where P is stable", _THRESHOLD,
             words="{} has a backward bifurcation in {}"),
    Function("pitchfork(P, name)", "point parameter", "statement",
             "an equilibrium with one simple zero eigenvalue and no other on the axis, whose equation g(u, name) on "
             "the centre manifold has g_name = g_uu = 0, and g_u,name and g_uuu non-zero", _THRESHOLD,
             words="{} has a pitchfork bifurcation in {}"),
    Function("bogdanov_takens(P)", "point", "statement",
             "an equilibrium with a double zero eigenvalue that has one eigenvector, and no other on the axis; in the "
             "normal form u' = v, v' = a u² + b u v, neither a nor b is zero", _THRESHOLD,
             words="{} is a Bogdanov-Takens point"),

    Function("lie(V)", "number", "number", "dV/dt along the flow, for Lyapunov functions and bounds",
             _LOCAL | Trait.RATIONAL, sign="d/dt"),
    Function("invariant(STATEMENT)", "region", "statement",
             "solutions that start where the states are feasible and meet the statement go on meeting it, and reach "
             "no wall of it on which the equations have no value; `invariant(feasible(state))` is positivity",
             _MODEL | Trait.SEALED, words="solutions stay in the set where {}"),
    Function("globally_stable(P)", "point region?", "statement",
             "P is a feasible equilibrium, and each solution from a positive start exists for all t >= 0 and tends to "
             "P. `globally_stable(P, REGION)` speaks only of the starts that meet the statement REGION, which "
             "solutions may leave", _LONG_RUN | Trait.CHARACTER, words="{} is globally stable", mistaken="gas"),
    Function("bounded(EXPR)", "quantities", "statement",
             "each solution from a positive start exists for all t >= 0, and EXPR (a number, or `state`) has a bound "
             "on it, which may depend on the start", _LONG_RUN, words="{} stays bounded"),
    Function("limsup(EXPR)", "quantity", "asymptote",
             "the supremum, over positive starts, of EXPR's upper limit as t grows", _LONG_RUN, latex=r"\limsup"),
    Function("liminf(EXPR)", "quantity", "asymptote",
             "the infimum, over positive starts, of its lower limit", _LONG_RUN, latex=r"\liminf"),
    Function("count(orbits)", "", "tally",
             "the number of non-constant periodic orbits that consist of positive starts", _LONG_RUN, mistaken="len"),

    Function("converges(START, P)", "point point", "statement",
             "the solution from the point START tends to P", _SOLUTION, words="the solution from {} tends to {}"),
    Function("limit(START)", "point", "point",
             "the equilibrium that it tends to, for use with `~`; where it tends to none, the comparison is false",
             _SOLUTION, words="the limit of the solution from {}"),
    Function("cycles(START)", "point", "statement", "it tends to a periodic orbit", _SOLUTION,
             words="the solution from {} tends to a periodic orbit"),
    Function("solution(START, T)", "point number", "point",
             "the point that it has reached at time T, for use with `~`", _SOLUTION,
             words="the solution from {} at time {}"),
)
# fmt: on

#: By the name that a resolved Call has. Any other `count` resolves to a Quantifier.
TABLE = {row.name: row for row in _ROWS}
ALIASES = {"ln": "log"}
#: Every name that a written Call may have.
FUNCTIONS = frozenset({*TABLE, *ALIASES})
IN_SYMPY = {row.name: row.sympy or row.name for row in _ROWS if row.sympy or Trait.ELEMENTARY in row.traits}


def has(function: str, traits: Trait) -> bool:
    """Whether a function of this name is built in, and has one of the traits."""
    return function in having(traits)


@cache
def having(traits: Trait) -> frozenset[str]:
    return frozenset(name for name in TABLE if TABLE[name].traits & traits)


def calls(traits: Trait, *roots: Node | None) -> list[Call]:
    """The calls, in resolved trees, of functions that have one of the traits."""
    return [node for node in walk(*roots) if isinstance(node, Call) and has(node.function, traits)]


def arguments(call: Call, roles: Collection[str]) -> list[Node]:
    """The arguments of a built-in function that have one of the roles."""
    row = TABLE[ALIASES.get(call.function, call.function)]
    return [argument for role, argument in zip(row.roles, call.args, strict=False) if role in roles]


def free_states(states: Collection[str], *roots: Node | None) -> set[str]:
    """The states on whose values resolved trees depend. `lie` depends on all, by the equations."""
    found: set[str] = set()
    seen, stack = set(), [root for root in roots if root]
    while stack:
        if id(node := stack.pop()) in seen:
            continue
        seen.add(id(node))
        match node:
            case Name(name) if name in states:
                found.add(name)
            case Call("lie"):
                return set(states)
            case Call(function, args):
                roles = [*TABLE[function].roles, *[""] * len(args)]
                stack += [arg for role, arg in zip(roles, args, strict=False) if role not in OVER_STATES]
            case _:
                stack += children(node)
    return found
