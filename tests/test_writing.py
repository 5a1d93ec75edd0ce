"""Files are written whole or not at all."""

import errno
import os
import stat
import threading

import pytest
from support import in_use, problems

from core import writing

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and links")


def test_a_full_disk_leaves_the_earlier_file_and_no_litter(write, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write("out.csv", "earlier")
    monkeypatch.setattr(os, "fsync", full)
    assert problems(writing.write, path, b"new") == [
        f"Could not write {path}: No space left on device."
    ]
    assert [(p.name, p.read_text("utf-8")) for p in path.parent.iterdir()] == [
        ("out.csv", "earlier")
    ]


def test_an_interruption_leaves_no_file(tmp_path):
    with pytest.raises(KeyboardInterrupt), writing.writing(tmp_path / "out.csv") as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_permissions_are_kept_and_the_unfinished_file_is_private(write, mode):
    (path := write("out.csv", "earlier")).chmod(mode)
    with writing.writing(path) as file:
        assert stat.S_IMODE(os.fstat(file.fileno()).st_mode) == 0o600
        file.write(b"new")
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text("utf-8")) == (mode, "new")


@posix
def test_a_new_file_has_the_usual_permissions(write, tmp_path):
    writing.write(tmp_path / "new.csv", b"")
    assert (tmp_path / "new.csv").stat().st_mode == write("usual.csv", "").stat().st_mode


@posix
def test_a_link_stays_a_link(write, tmp_path):
    (link := tmp_path / "link.csv").symlink_to(target := write("target.csv", "earlier"))
    writing.write(link, b"new")
    assert (link.is_symlink(), target.read_text("utf-8")) == (True, "new")


@posix
def test_a_named_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe.csv")
    read = []
    reader = threading.Thread(target=lambda: read.append(path.read_bytes()), daemon=True)
    reader.start()
    writing.write(path, b"new")
    reader.join(30)
    assert (read, path.is_fifo()) == ([b"new"], True)


def test_an_input_is_refused_under_any_name(write, tmp_path):
    (other := tmp_path / "other.csv").hardlink_to(given := write("in.csv", "mine"))
    assert "is also an input" in problems(writing.write, other, b"", [given])[0]
    assert given.read_text("utf-8") == "mine"


def test_a_folder_or_a_missing_one_is_an_error(tmp_path):
    for path in (tmp_path, tmp_path / "absent" / "out.csv"):
        assert problems(writing.write, path, b"")[0].startswith(f"Could not write {path}: ")


def test_a_brief_reader_is_waited_for(write, monkeypatch):
    in_use(monkeypatch, path := write("out.csv", "earlier"), lambda seconds: seconds < 1)
    writing.write(path, b"new")
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_left_as_it_was(write, monkeypatch):
    in_use(monkeypatch, path := write("out.csv", "earlier"), lambda seconds: True)
    assert "If another program has it open" in problems(writing.write, path, b"new")[0]
    assert [(p.name, p.read_bytes()) for p in path.parent.iterdir()] == [("out.csv", b"earlier")]
