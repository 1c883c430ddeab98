"""numba's cache of machine code, made safe. At worst, a function is compiled again.

Left alone, numba fails on a damaged file and on a full disk, and it runs old machine code after
an edit to a function in another file.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps
from platformdirs import user_cache_dir


def cache_for(function: Callable[..., Any], version: str) -> Any:
    """A cache for one `version` of the source, or None if there is nowhere to keep it."""
    config: Any = numba.config
    chosen = config.CACHE_DIR
    config.CACHE_DIR = str(Path(chosen or user_cache_dir("batchsched"), version))
    try:
        return _Cache(function, version)
    except RuntimeError:
        return None
    finally:
        config.CACHE_DIR = chosen


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any], version: str) -> None:
        super().__init__(function)
        # Where our folder cannot be written, numba turns to `__pycache__`, which all versions
        # share. So the version is also in the stamp by which numba knows a stale file.
        stamp = version, self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise any error.
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, ValueError):  # The disk is full, or the index names no valid file.
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """The index and the machine code of one function."""

    def save(self, key: Any, data: Any) -> None:
        packed = dumps((self._version, self._source_stamp, key, data))
        super().save(key, (hashlib.sha256(packed).digest(), packed))

    def load(self, key: Any) -> Any:
        entry = super().load(key)
        if entry is None:
            return None
        checksum, packed = entry
        if hashlib.sha256(packed).digest() != checksum:  # Damaged code would crash the program.
            return None
        # The index is saved first, so after a failed write it may point to other, older code.
        *label, data = pickle.loads(packed)
        return data if label == [self._version, self._source_stamp, key] else None

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # A damaged index counts as empty, and the next save replaces it.
            return {}
