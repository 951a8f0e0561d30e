"""The shape of the package: imports run one way, and a run with nothing to compute loads no mathematics."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import odecheck
from odecheck.language.table import TABLE

PACKAGE = Path(odecheck.__file__).parent
LAYERS = [
    {"clock", "errors", "limits", "results", "streams", "words"},
    {"language"},
    {"files"},
    {"algebra"},
    {"solving"},
    {"simulation"},
    {"meaning"},
    {"certificates"},
    {"verdicts"},
    {"scripts"},
    {"hints", "analysis"},
    {"causes"},
    {"running"},
    {"reading"},
    {"reporting"},
    {"regression"},
    {"notebook", "symbolic"},
    {"commands", "cli", "pytest_plugin", "pytest_items", "pytest_keys", "api", "answers", "__init__", "__main__"},
]
LEVEL = {part: level for level, layer in enumerate(LAYERS) for part in layer}
HEAVY = {"cvc5", "flint", "hypothesis", "libsbml", "matplotlib", "mpmath", "numpy", "scipy", "sympy", "z3"}


def name_of(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


def modules_in(*folders):
    return [path for folder in folders for path in sorted((PACKAGE / folder).rglob("*.py"))]


def own_imports(path):
    """What a file imports from the package, anywhere in it, as names like `meaning.direct.evaluate`."""
    found = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name(
                "." * node.level + (node.module or ""), f"odecheck.{name_of(path)}".rpartition(".")[0]
            )
            found += [f"{source}.{alias.name}" for alias in node.names]
    return [name.removeprefix("odecheck.") for name in found if name.startswith("odecheck.")]


def level_of(name):
    return LEVEL[name.partition(".")[0]]


def test_imports_run_one_way():
    pairs = [(name_of(path), used) for path in modules_in(".") for used in own_imports(path)]
    assert pairs
    assert [(user, used) for user, used in pairs if level_of(used) > level_of(user)] == []


def test_no_imports_run_in_a_circle():
    files = {name_of(path): path for path in modules_in(".")}
    uses = {
        name: {used if used in files else used.rpartition(".")[0] for used in own_imports(path)}
        for name, path in files.items()
    }
    assert set(TopologicalSorter(uses).static_order()) >= files.keys()


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("meaning/direct", ("meaning.formal", "algebra", "solving")),
        ("meaning/formal", ("meaning.direct", "simulation")),
    ],
)
def test_the_two_meanings_share_no_mathematics(folder, forbidden):
    assert modules_in(folder)
    assert [used for path in modules_in(folder) for used in own_imports(path) if used.startswith(forbidden)] == []


def test_a_folders_init_holds_a_docstring_only():
    inits = [path for path in PACKAGE.rglob("__init__.py") if path.parent != PACKAGE]
    assert [name_of(path) for path in inits if len(ast.parse(path.read_text(encoding="utf-8")).body) != 1] == []


def loaded_by(*modules):
    code = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    return set(subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split())


def test_reading_files_and_cached_results_loads_no_heavy_library():
    names = [name_of(path) for path in modules_in("language", "files", "running") if path.stem != "__init__"]
    names += ["api", "cli", "pytest_items", "reporting.terminal"]
    assert loaded_by(*(f"odecheck.{name}" for name in names)) & HEAVY == set()


def test_the_plugin_loads_next_to_nothing():
    added = loaded_by("odecheck.pytest_plugin") - loaded_by("pytest")
    ours = {"odecheck"} | {
        f"odecheck.{name}" for name in ("errors", "pytest_keys", "pytest_plugin", "running", "running.settings")
    }
    assert {name for name in added if name.partition(".")[0] not in sys.stdlib_module_names} == ours


#: These give functions a meaning, each in its own arithmetic; and the reader's kinds of sentence have like names.
NAME_FUNCTIONS = ("algebra", "meaning", "simulation", "scripts", "certificates/checker", "reading/claims")


def test_no_module_keeps_a_list_of_functions_beside_the_table():
    def is_list_of_functions(node):
        items = node.elts if isinstance(node, ast.Tuple | ast.List | ast.Set) else []
        return sum(isinstance(item, ast.Constant) and item.value in TABLE for item in items) > 3

    others = set(PACKAGE.rglob("*.py")) - {path for name in NAME_FUNCTIONS for path in (PACKAGE / name).rglob("*.py")}
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in others}
    assert not [name_of(path) for path, tree in trees.items() if any(map(is_list_of_functions, ast.walk(tree)))]
