import errno
import os
import signal
import subprocess
import sys

import pytest

from batchsched import InputError
from batchsched.support.atomic import all_or_none, replacing, write_text

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


def test_a_read_only_file_is_refused(tmp_path):
    path = tmp_path / "kept.csv"
    path.write_text("kept")
    path.chmod(0o444)
    with pytest.raises(InputError, match=r"kept.csv: is read-only"):
        write_text(path, "new")
    assert path.read_text() == "kept"


@on_posix
def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="a device or a pipe"):
        write_text(tmp_path / "pipe", "new")


@pytest.mark.parametrize("name", ["x" * 300 + ".csv", "x." + "y" * 250, "x" * 300 + "/s.csv"])
def test_an_over_long_name_is_named(tmp_path, name):
    with pytest.raises(InputError, match=f"{name[-5:]}: cannot be written"):
        write_text(tmp_path / name, "new")
    assert not list(tmp_path.iterdir())


def test_a_failure_in_nested_writing_names_the_users_file(tmp_path):
    with (
        pytest.raises(InputError, match=r"chart.png: cannot be written \(No space\)"),
        replacing(tmp_path / "chart.png") as scratch,
        replacing(scratch),
    ):
        raise OSError(errno.ENOSPC, "No space")


def test_files_are_replaced_all_or_none(tmp_path):
    with pytest.raises(InputError, match="second: cannot"), all_or_none():
        write_text(tmp_path / "first", "new")
        with replacing(tmp_path / "second"):
            raise OSError(errno.ENOSPC, "No space")
    assert not list(tmp_path.iterdir())
    with all_or_none(), replacing(tmp_path / "first") as scratch:
        write_text(scratch, "new")
    assert [path.name for path in tmp_path.iterdir()] == ["first"]
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@on_posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_to_end_leaves_no_scratch_file(tmp_path, name):
    code = f"""
import signal
from batchsched.support.atomic import all_or_none, replacing, write_text
signal.signal(signal.{name}, signal.SIG_DFL)  # The tests may be run under nohup.
with all_or_none():
    write_text("first", "new")
    with replacing("second") as scratch:
        scratch.write_text("half")
        signal.raise_signal(signal.{name})
"""
    ended = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False)
    assert ended.returncode == -signal.Signals[name]
    assert not list(tmp_path.iterdir())
