"""What the analysis finds, as written trees. In all that is said of an equilibrium, a state is its coordinate there."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain, count
from string import digits

from odecheck.files.objects import Model
from odecheck.language.syntax import Matrix, Node

#: A statement, or the truth that it has wherever the parameters are admitted.
Condition = Node | bool


@dataclass(frozen=True)
class Letters:
    """Letters for what the analysis names. None is the model's own, with or without an index."""

    point: str
    jacobian: str
    eigenvalue: str
    coefficient: str
    discriminant: str
    root: str
    part: str

    @staticmethod
    def beside(model: Model) -> Letters:
        taken = {name.rstrip(digits) for name in (*model.states, *model.parameters, *model.definitions)}

        def first(*usual: str) -> str:
            letter = next(each for each in chain(usual, (usual[0] * k for k in count(2))) if each not in taken)
            taken.add(letter)
            return letter

        return Letters(
            first("E", "P", "Q"),
            first("J", "M"),
            first("lambda", "xi", "zeta"),
            first("a", "c", "p", "q", "C"),
            first("Delta", "D"),
            first("u", "w", "rho"),
            first("B", "G", "H"),
        )


@dataclass(frozen=True)
class Linearisation:
    jacobian: Matrix
    #: Factored. Its coefficients may be named in `where`, and may speak of the Jacobian's entries.
    charpoly: Node
    where: dict[str, Node]
    #: Given that the equilibrium is feasible, this is necessary and sufficient.
    stable: Condition
    #: All this is said of the values that meet it; at the others, the equations may have no derivative.
    provided: Condition = True
    #: For one that is never stable, what it is proved always to be: saddle, unstable, center or singular.
    kind: str | None = None
    #: The kind is not proved where the equilibrium is a double root.
    unless_double: bool = False


@dataclass(frozen=True)
class Family:
    """The equilibria `point`, for all values of `unknowns` that solve `equations` and meet `feasible`."""

    point: dict[str, Node]
    feasible: Condition
    #: Names in `point` and `feasible` that have closed forms, which may use one another.
    where: dict[str, Node] = field(default_factory=dict)
    unknowns: tuple[str, ...] = ()
    equations: tuple[Node, ...] = ()
    #: It exists only where the parameters meet an equation.
    is_special: bool = False
    linearisation: Linearisation | None = None


@dataclass(frozen=True)
class Survey:
    """`complete`: the families are proved to hold every feasible equilibrium."""

    families: list[Family] = field(default_factory=list)
    complete: bool = False
    jacobian: Matrix | None = None
    notes: list[str] = field(default_factory=list)
