import errno
import os
import subprocess
import sys
import threading

import pytest

from odecheck.errors import InputError
from odecheck.reporting.atomic import write_file, write_files


def test_text_is_utf8_with_plain_line_ends_in_a_folder_made_for_it(tmp_path):
    write_file(tmp_path / "a" / "b.md", "α\n")
    assert (tmp_path / "a" / "b.md").read_bytes() == b"\xce\xb1\n"


def test_a_disk_that_fills_at_the_second_file_harms_neither(tmp_path, monkeypatch):
    files = [tmp_path / "report.md", tmp_path / "report.json"]
    write_files(dict.fromkeys(files, "old"))
    room = [None]

    def fsync(descriptor):
        if not room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match=r"report\.json: This file cannot be written: No space left"):
        write_files(dict.fromkeys(files, "new"))
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(files, "old")


def test_a_write_that_the_system_cuts_short_leaves_the_old_file(tmp_path):
    (tmp_path / "report.md").write_text("old")
    code = """
import pathlib, resource
from odecheck.reporting.atomic import InputError, write_file
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    write_file(pathlib.Path("report.md"), "new" * 1000)
except InputError as error:
    print(error)
"""
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert "report.md: This file cannot be written: File too large" in run.stdout
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_folder_in_the_way_is_bad_input_and_stops_the_other_files(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write_files({tmp_path / "a": "text", tmp_path: "text"})
    assert not list(tmp_path.iterdir())


def test_links_and_permissions_survive(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o600)
    link.symlink_to(real)
    write_file(link, "new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o600)


def test_a_reader_sees_one_writers_file_whole(tmp_path):
    path, texts = tmp_path / "report.md", ["a" * 10**5, "b" * 10**4]
    write_file(path, texts[0])
    writers = [threading.Thread(target=lambda text=text: [write_file(path, text) for _ in range(20)]) for text in texts]
    for writer in writers:
        writer.start()
    while any(writer.is_alive() for writer in writers):
        assert path.read_text() in texts
    assert list(tmp_path.iterdir()) == [path]
