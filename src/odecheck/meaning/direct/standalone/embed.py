"""The source of the helpers that a script calls, and of those that they call, without their annotations."""

from __future__ import annotations

import ast
import inspect
from functools import cache
from types import ModuleType

from odecheck.meaning.direct import dynamics, linear, printed
from odecheck.meaning.direct.standalone import plain, simulation

#: A later module's function hides an earlier one's of the same name.
_SOURCES = (linear, printed, dynamics, plain, simulation)
_MPMATH = ("mp", "mpf", "mpc", "sqrt", "exp", "sin", "cos", "tanh", "re", "im", "findroot", "fprod")


class _Bare(ast.NodeTransformer):
    """Drops annotations, and gives the evaluator's primitives their plain names."""

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        assert node.value is not None
        return ast.copy_location(ast.Assign([node.target], self.visit(node.value)), node)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        return ast.Name(plain.RENAMED.get(node.id, node.id), node.ctx)


def _statements(module: ModuleType) -> list[ast.stmt]:
    return ast.parse(inspect.getsource(module)).body


@cache
def _helpers() -> dict[str, str]:
    functions = [node for module in _SOURCES for node in _statements(module) if isinstance(node, ast.FunctionDef)]
    return {node.name: ast.unparse(_Bare().visit(node)) for node in functions}


@cache
def _importable() -> dict[str, str]:
    """For each name from mpmath or the standard library that a helper may use, its module."""
    imports = [node for module in _SOURCES for node in _statements(module) if isinstance(node, ast.ImportFrom)]
    outside = [node for node in imports if not str(node.module).startswith(("odecheck", "typing", "collections", "_"))]
    return dict.fromkeys(_MPMATH, "mpmath") | {alias.name: str(node.module) for node in outside for alias in node.names}


def reserved() -> set[str]:
    return {*_helpers(), *_importable()}


def _global_names(source: str) -> list[str]:
    """The names that the code reads and does not itself set."""
    nodes = list(ast.walk(ast.parse(source)))
    own = {node.arg for node in nodes if isinstance(node, ast.arg)}
    own |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    return [node.id for node in nodes if isinstance(node, ast.Name) and node.id not in own]


def support(code: str) -> tuple[list[str], list[str]]:
    """The import lines and the helpers that the code needs."""
    needed = dict.fromkeys(_global_names(code))
    queue = list(needed)
    for name in queue:
        fresh = [other for other in dict.fromkeys(_global_names(_helpers().get(name, ""))) if other not in needed]
        needed |= dict.fromkeys(fresh)
        queue += fresh
    modules: dict[str, list[str]] = {}
    for name in sorted(needed.keys() & _importable().keys() - _helpers().keys()):
        modules.setdefault(_importable()[name], []).append(name)
    order = sorted(modules, key=lambda module: (module == "mpmath", module))
    imports = [f"from {module} import {', '.join(modules[module])}" for module in order]
    return imports, [_helpers()[name] for name in needed if name in _helpers()]
