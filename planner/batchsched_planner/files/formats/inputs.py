"""A record of the files that were read, so that none of them is written over."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_record: ContextVar[list[Path] | None] = ContextVar("record", default=None)


@contextmanager
def recording_inputs() -> Iterator[list[Path]]:
    """Yield a list of the files that are read within this. An outer record does not get them."""
    files: list[Path] = []
    token = _record.set(files)
    try:
        yield files
    finally:
        _record.reset(token)


def note_input(path: Path) -> None:
    if (files := _record.get()) is not None:
        files.append(path)
