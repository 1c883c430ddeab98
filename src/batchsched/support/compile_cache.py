"""A cache of machine code, in which each file is named after all that its code depends on.

numba's own cache runs old code after an edit to a function in another file, compiles anew after
any edit to the same file, and fails on a damaged file or a full disk.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, cast

import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher
from numba.core.serialize import dumps
from platformdirs import user_cache_dir

from batchsched.support.atomic import write_bytes
from batchsched.support.errors import InputError

CHECKSUM_BYTES = hashlib.sha256().digest_size


class CompileCache(NullCache):
    """For one compiled function. At worst, it is compiled again."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        for path in self._paths(sig, target_context.codegen()):
            with suppress(OSError):
                stored = path.read_bytes()
                checksum, code = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
                if hashlib.sha256(code).digest() == checksum:  # Damaged code would crash.
                    return CompileResult._rebuild(target_context, *pickle.loads(code))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # It holds addresses in this process.
            return
        code = dumps(cres._reduce())
        for path in self._paths(sig, cres.codegen):
            with suppress(InputError):  # The folder is read-only, or the disk is full.
                return write_bytes(path, hashlib.sha256(code).digest() + code)

    def _paths(self, argument_types: Any, codegen: Any) -> list[Path]:
        """In the user's cache folder and, if that cannot be written, beside the source."""
        function, config = self._dispatcher.py_func, vars(numba.config)
        compiler = sys.version, numba.__version__, np.__version__, codegen.magic_tuple()
        settings = config["BOUNDSCHECK"], int(config["OPT"])
        facts = [repr((compiler, settings)), *_describe(self._dispatcher, set())]
        facts += [fact for each in argument_types for fact in _describe_type(each)]
        digest = hashlib.sha256("\n".join(facts).encode()).hexdigest()[:32]
        usual = Path(config["CACHE_DIR"] or user_cache_dir("batchsched"))
        beside = Path(inspect.getfile(function)).with_name("__pycache__")
        return [folder / f"{function.__name__}-{digest}.nbc" for folder in (usual, beside)]


def _describe_type(kind: Any) -> Iterator[str]:
    """numba's name for the type of a named tuple leaves out the names of its fields."""
    yield str(kind)
    if isinstance(kind, numba.types.BaseNamedTuple):
        yield from _describe(cast(Any, kind).instance_class, set())
    if isinstance(kind, numba.types.BaseTuple):
        for part in cast(Any, kind).types:
            yield from _describe_type(part)


def _describe(value: Any, seen: set[Any]) -> Iterator[str]:
    """A value that compiled code uses, in words that are the same in every process."""
    if isinstance(value, Dispatcher):
        function = value.py_func
        yield f"{function.__module__}.{function.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield repr(sorted(value.targetoptions.items()))
            closed_over = [cell.cell_contents for cell in function.__closure__ or ()]
            yield from _describe((function.__defaults__, *closed_over), seen)
            yield from _describe_code(function.__code__, function, seen)
    elif isinstance(value, tuple):
        yield f"{type(value).__name__} of {len(value)} {vars(type(value)).get('_fields')}"
        for item in value:
            yield from _describe(item, seen)
    elif isinstance(value, np.ndarray):
        yield f"{value.dtype} {value.shape} {value.tobytes().hex()}"
    elif isinstance(value, type):
        yield repr((value, vars(value).get("_fields"), vars(value).get("_field_defaults")))
    else:
        yield value.__name__ if inspect.isroutine(value) or inspect.ismodule(value) else repr(value)


def _describe_code(code: CodeType, function: Any, seen: set[Any]) -> Iterator[str]:
    """Its instructions and all that they name, but no comment, docstring or line number."""
    yield repr((code.co_code, code.co_names, code.co_argcount))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _describe_code(constant, function, seen)
        else:
            yield repr(None if constant is function.__doc__ else constant)
    for value in (function.__globals__[n] for n in code.co_names if n in function.__globals__):
        yield from _describe(value, seen)
        if isinstance(value, ModuleType) and value is not np:
            attributes = [vars(value)[name] for name in code.co_names if name in vars(value)]
            yield from _describe(tuple(attributes), seen)
