"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from itertools import count
from pathlib import Path

from batchsched.support.errors import InputError
from batchsched.support.scratch import removed_afterwards

_waiting: ContextVar[ExitStack | None] = ContextVar("waiting", default=None)


class WriteError(InputError):
    """A file that cannot be written, and why."""

    def __init__(self, message: str, path: str | Path = "", error: OSError | None = None) -> None:
        super().__init__(message)
        self.path, self.error = Path(path), error


def cannot_write(path: str | Path, error: OSError) -> WriteError:
    cause = error.strerror or str(error)
    message = f"{path}: cannot be written ({cause}). Mend that, or choose another name or place."
    return WriteError(message, path, error)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if all goes well."""
    with ExitStack() as own:
        # Whatever is written to the scratch path must be there before that is renamed.
        with _waiting_in(None):
            yield own.enter_context(_replacing(path))
        if waiting := _waiting.get():
            waiting.enter_context(own.pop_all())


@contextmanager
def all_or_none() -> Iterator[None]:
    """Within this, no file is replaced until all of them have been written."""
    with ExitStack() as waiting, _waiting_in(waiting):
        yield


@contextmanager
def _waiting_in(stack: ExitStack | None) -> Iterator[None]:
    token = _waiting.set(stack)
    try:
        yield
    finally:
        _waiting.reset(token)


@contextmanager
def _replacing(path: str | Path) -> Iterator[Path]:
    refuse_protected(path)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}{Path(path).suffix}")
    try:
        with removed_afterwards(scratch):
            target.parent.mkdir(parents=True, exist_ok=True)
            yield scratch
            if target.is_file():
                shutil.copymode(target, scratch)
            try:
                try_to_write(target)  # A rename would not ask who owns the file.
                os.replace(scratch, target)
            except PermissionError:
                raise _kept_beside(scratch, target) from None
    except OSError as error:
        raise cannot_write(path, error) from error
    except WriteError as inner:
        if inner.error is None or not inner.path.is_relative_to(scratch):
            raise
        # The scratch file was itself written by `replacing`, and its name means nothing to a user.
        raise cannot_write(Path(path, inner.path.relative_to(scratch)), inner.error) from None


def refuse_protected(path: str | Path) -> None:
    """Renaming would replace even a read-only file, or a device, without a word."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return
    except OSError as error:
        raise cannot_write(path, error) from error
    if stat.S_ISDIR(mode):
        return
    if not stat.S_ISREG(mode):
        raise InputError(f"{path}: is a device or a pipe. Name an ordinary file.")
    # An administrator can open every file, so a trial would not show this.
    if not mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
        raise InputError(f"{path}: is read-only. Make it writable, or choose another name.")


def _kept_beside(scratch: Path, target: Path) -> InputError:
    """Windows does not replace a file that is open, and the work behind the new one may be long."""
    names = (target.with_stem(f"{target.stem} ({number})") for number in count(2))
    beside = next(name for name in names if not name.exists())
    scratch.rename(beside)
    return InputError(
        f"{target.name}: cannot be replaced. Is it open in another program, or someone else's? "
        f'The new file was saved beside it, as "{beside.name}".'
    )


def try_to_write(path: Path) -> None:
    """Raise a PermissionError if the file is someone else's, or is open in Excel on Windows."""
    if path.is_file():
        path.open("r+b").close()


def write_bytes(path: str | Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
