"""Scratch files, which are removed even if the program is told to end while it writes them."""

import os
import shutil
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# `kill` sends the first, and a terminal that closes sends the second, which Windows lacks.
_ENDING_SIGNALS = [each for each in signal.Signals if each.name in ("SIGTERM", "SIGHUP")]
_owner_of: dict[Path, int] = {}  # A forked process must leave its parent's files alone.


@contextmanager
def removed_afterwards(scratch: Path) -> Iterator[None]:
    """Signals are caught only for this while, since a handler has to wait for compiled code."""
    caught = []
    if threading.current_thread() is threading.main_thread():
        # A signal that the program ignores, or handles by itself, is left to it.
        caught = [each for each in _ENDING_SIGNALS if signal.getsignal(each) == signal.SIG_DFL]
    _owner_of[scratch] = os.getpid()
    try:
        for each in caught:
            signal.signal(each, _tidy_and_end)
        yield
    finally:
        _remove(scratch)
        del _owner_of[scratch]
        for each in caught:
            signal.signal(each, signal.SIG_DFL)


def _tidy_and_end(number: int, _: object) -> None:
    for scratch, owner in list(_owner_of.items()):
        if owner == os.getpid():
            _remove(scratch)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # The first process of a container outlives the signal.


def _remove(scratch: Path) -> None:
    if os.path.isdir(scratch):
        shutil.rmtree(scratch, ignore_errors=True)
    else:
        with suppress(OSError):  # It has been renamed, or could never be made.
            scratch.unlink()
