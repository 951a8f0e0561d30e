"""Whatever befalls a run, it ends with a clear message or the right verdicts, and harms no earlier report."""

import json
import os
import resource
import shutil
import signal

import psutil
import pytest
from processes import eventually, gone, hanging_worker
from stand_ins import claim, finish, start, start_odecheck, write_paper


@pytest.mark.parametrize(("options", "status"), [(None, 130), (["--odecheck-jobs", "1"], 2), (["-n", "1"], 2)])
def test_ctrl_c_leaves_no_process_and_keeps_what_was_done(tmp_path, options, status):
    write_paper(tmp_path, claim("a", "fine"), claim("b", "stall"))
    if options:
        process = start(tmp_path, "-m", "pytest", "-p", "stand_ins", "claims", *options, start_new_session=True)
    else:
        process = start_odecheck(tmp_path, "check", "--jobs", "1", start_new_session=True)
    hanging_worker(tmp_path / "pid")
    eventually(lambda: list(tmp_path.glob(".cache/*/*.json")))
    family = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    assert finish(process).returncode == status
    eventually(lambda: all(map(gone, family)))
    assert len(list(tmp_path.glob(".cache/*/*.json"))) == 1


def test_a_worker_killed_mid_claim_still_gives_the_right_verdicts(tmp_path):
    write_paper(tmp_path, claim("a", "stall"), claim("b", "empty"))
    process = start_odecheck(tmp_path, "check", "--json", "-")
    hanging_worker(tmp_path / "pid").kill()
    assert [each["verdict"] for each in json.loads(finish(process).stdout)["claims"]] == ["proved", "vacuous"]


def test_two_runs_at_once_share_a_cache_and_an_output_file(tmp_path):
    write_paper(tmp_path, *(claim(f"c{n}", f"{'wrong' if n % 2 else 'fine'} {n}") for n in range(20)))
    first, second = map(finish, [start_odecheck(tmp_path, "check", "--json", "out.json") for _ in range(2)])
    assert first.stdout == second.stdout == finish(start_odecheck(tmp_path, "check")).stdout
    verdicts = [each["verdict"] for each in json.loads((tmp_path / "out.json").read_text())["claims"]]
    assert verdicts == ["proved", "refuted"] * 10
    assert not list(tmp_path.rglob("*.tmp"))


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def reported_twice_at_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reported")
    write_paper(folder, claim("a", "fine"), claim("b", "empty"))
    runs = [start_odecheck(folder, "report", "--jobs", "1") for _ in range(2)]
    assert [finish(run).returncode for run in runs] == [0, 0]
    return folder


def test_two_reports_at_once_leave_what_one_would(reported_twice_at_once, tmp_path):
    finish(start_odecheck(reported_twice_at_once, "report", "--out", tmp_path))
    assert files_in(reported_twice_at_once / "reports") == files_in(tmp_path) != {}


def test_a_disk_that_fills_while_a_report_is_written_leaves_the_earlier_one(reported_twice_at_once, tmp_path):
    shutil.copytree(reported_twice_at_once, tmp_path, dirs_exist_ok=True)
    earlier = files_in(tmp_path / "reports")
    write_paper(tmp_path, claim("renamed", "fine"))
    room = (tmp_path / "reports" / "index.html").stat().st_size // 2
    run = finish(
        start_odecheck(tmp_path, "report", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    )
    assert run.returncode == 2 and "This file cannot be written" in run.stderr
    assert files_in(tmp_path / "reports") == earlier
