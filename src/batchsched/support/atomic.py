"""Writing a file so that a failure leaves the old one as it was."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from batchsched.support.errors import InputError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` if all goes well."""
    target = Path(path).resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex[:12]}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if target.is_file():
            shutil.copymode(target, scratch)
        try:
            os.replace(scratch, target)
        except PermissionError:
            raise _kept_beside(scratch, target) from None
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from error
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch)
        elif scratch.exists():
            scratch.unlink()


def _kept_beside(scratch: Path, target: Path) -> InputError:
    """Windows does not replace a file that is open, and the work behind the new one may be long."""
    names = (target.with_stem(f"{target.stem} ({number})") for number in count(2))
    beside = next(name for name in names if not name.exists())
    scratch.rename(beside)
    return InputError(
        f"{target.name}: cannot be replaced. Is it open in another program? "
        f'The new file was saved beside it, as "{beside.name}".'
    )


def is_locked(path: Path) -> bool:
    """Whether another program keeps a file from being written, as Excel does on Windows."""
    try:
        if path.is_file() and os.access(path, os.W_OK):
            path.open("r+b").close()
    except PermissionError:
        return True
    return False


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
