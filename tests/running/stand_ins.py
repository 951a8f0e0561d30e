"""Small claims for testing all that surrounds the deciders, and a way to run them with faults put in.

The symbol `wrong` is real and the others are positive, so `fine > 0` is proved and `wrong > 0` refuted.
After `install`, faults.py takes other names as orders: `hang > 0` hangs.
"""

import os
import subprocess
import sys
from pathlib import Path

from odecheck.running import checker

ORDERS = "fine wrong empty hard weary hang stall crash bug hungry hopeful instant hinthang hintcrash hintbug unsound"
MODEL = 'format = 1\n[equations]\nx = "r*x*(1 - x/k)"\n[parameters]\nr = "positive"\nk = "positive"\n'
#: True, and only the solver can prove it.
NEEDS_SOLVER = '[[claim]]\nid = "solver"\ngiven = "r^2 + k^2 < 1"\nholds = "r^3 + k^3 + r*k < 2"\n'
STAND_INS = {"DECIDE": "faults:decide", "HINT": "faults:hint_for", "LIBRARIES": ()}


def install():
    vars(checker).update(STAND_INS)


def pytest_configure():
    install()


def claim(name, orders, more="", correction=None):
    """A claim's table; `empty` makes it vacuous. With a `correction`, even an empty one, it has an erratum."""
    text = f'[[claim]]\nid = "{name}"\nholds = "{" + ".join(orders.split())} > 0"\n{more}\n'
    text += 'given = "k < 0"\n' * (orders == "empty")
    if correction is not None:
        text += '[claim.erratum]\nkind = "formula"\nnote = "A sign is lost."\n'
    if correction:
        text += f'holds = "{correction} >= 0"\ngiven = "{"k < 0" * (correction == "empty")}"\n'
    return text


def write_paper(folder, *claims, name="claims/a.toml"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    (folder / "model.toml").write_text(MODEL)
    symbols = "".join(f'{order} = "{"real" if order == "wrong" else "positive"}"\n' for order in ORDERS.split())
    model = os.path.relpath(folder / "model.toml", path.parent)
    path.write_text(f'format = 1\nmodel = "{model}"\n{"".join(claims)}\n[symbols]\n{symbols}', encoding="utf-8")
    return path


def start(folder, *arguments, **options):
    """Start Python in a user's folder, with a cache of its own."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    environment |= {
        "PYTHONPATH": str(Path(__file__).parent),
        "ODECHECK_CACHE_DIR": str(folder / ".cache"),
        "PID_FILE": str(folder / "pid"),
        "COLUMNS": "120",
        **options.pop("env", {}),
    }
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([sys.executable, *arguments], cwd=folder, env=environment, encoding="utf-8", **pipes)


def start_odecheck(folder, *arguments, **options):
    code = "import stand_ins, odecheck.cli; stand_ins.install(); odecheck.cli.main()"
    return start(folder, "-c", code, *arguments, **options)


def finish(process):
    out, err = process.communicate(timeout=120)
    assert "Traceback" not in (out or "") + (err or "")
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)
