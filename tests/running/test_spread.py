"""However pytest-xdist spreads the claims, the results are those of a serial run."""

import json
import os
import re
import shutil
import sys

import pytest
from stand_ins import finish, start
from user_project import write_project

# execnet runs `ssh -C HOST COMMAND`.
SSH = '#!/bin/sh\nshift 2\nexec sh -c "$*"\n'


def results(folder, *options, path=os.environ["PATH"]):
    """The evidence and the summary that pytest shows, and the records that `odecheck check` then finds in the cache."""
    arguments = ["-m", "pytest", "-p", "no:hypothesispytest", "-p", "no:benchmark", "--odecheck-budget", "60", *options]
    run = finish(start(folder, *arguments, env={"PATH": path}))
    assert run.returncode == 1, run.stdout + run.stderr
    evidence = sorted(re.findall(r"^claims/\S+:\d+ .*(?:\n  .*)+", run.stdout, re.MULTILINE))
    summary = re.search(r"= claims by paper =+\n(.*?)\n=", run.stdout, re.DOTALL)[1]
    records = json.loads(finish(start(folder, "-m", "odecheck", "check", "--budget", "60", "--json", "-")).stdout)
    assert evidence and {record["seconds"] for record in records["claims"]} == {0}
    return evidence, summary, records


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    return results(write_project(tmp_path_factory.mktemp("serial")), "claims/", "--odecheck-jobs", "1")


def test_a_serial_run_shows_the_wrong_digit_and_its_hint(serial):
    (shown,) = (text for text in serial[0] if "  value  REFUTED" in text)
    assert "E2.y is 0.5, not 0.6" in shown and re.search(r"\n  hint .*0\.5", shown)


@pytest.mark.parametrize("spread", [["-n", "2"], ["--dist", "load", "--tx", "2*popen"]], ids=["n", "popen"])
def test_on_this_machine(serial, tmp_path, spread):
    assert results(write_project(tmp_path), "claims/", *spread) == serial


def test_as_on_other_machines(serial, tmp_path):
    here, there, ssh = write_project(tmp_path / "here"), tmp_path / "there", tmp_path / "bin" / "ssh"
    shutil.copytree(here, there)
    ssh.parent.mkdir()
    ssh.write_text(SSH)
    ssh.chmod(0o755)
    workers = f"2*ssh=localhost//chdir={there}//python={sys.executable}"
    options = ["-o", "testpaths=claims", "--dist", "worksteal", "--tx", workers]
    assert results(here, *options, path=f"{ssh.parent}{os.pathsep}{os.environ['PATH']}") == serial
    assert (there / "_pytest").is_dir()
