"""Compiling with numba, and running compiled code on all cores."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import event

from batchsched.support.compile_cache import CompileCache
from batchsched.support.linking import helper

Item = TypeVar("Item")
Result = TypeVar("Result")
_njit: Any = numba.njit
JIT_IS_OFF = bool(vars(numba.config)["DISABLE_JIT"])  # for debugging
_alone = ContextVar("alone", default=False)


def compiled(function: Callable[..., Any]) -> Any:
    """Compile a function, and cache its machine code in the user's cache folder.

    Without fastmath, results do not depend on the processor's vector features.

    It may return only numbers, or a plain tuple of them. To return an array or a named tuple,
    numba runs Python code, and crashes there if Ctrl-C has been pressed in the meantime.
    """
    return _compile(function)


def hot(function: Callable[..., Any]) -> Any:
    """Like `compiled`, for a function that allocates nothing and so need not count references."""
    return _compile(function, _nrt=False)


def inner(function: Callable[..., Any]) -> Any:
    """Like `hot`, for a function that only compiled code calls."""
    # Unless it is told otherwise, numba hands `forceinline` down from the first caller.
    return helper(function, _nrt=False, error_model="numpy", forceinline=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Like `inner`, for a helper that is merged into its callers."""
    return helper(function, _nrt=False, error_model="numpy", forceinline=True)


def view(function: Callable[..., Any]) -> Any:
    """For a helper that returns part of an array. Code that counts no references cannot return
    one, so numba pastes its body into each caller."""
    return _njit(function, inline="always")


def record(fields: list[Any]) -> Any:
    """A structured type whose fields are attributes, also with NUMBA_DISABLE_JIT."""
    return np.dtype((np.record, fields)) if JIT_IS_OFF else np.dtype(fields)


# Indices are unsigned where it matters: numba then skips its check for negative ones.
# Outside numba, NumPy would make a float of an unsigned plus a signed number.
index: Any = int if JIT_IS_OFF else np.uint64
signed: Any = int if JIT_IS_OFF else np.int64


def _compile(function: Callable[..., Any], **options: bool) -> Any:
    if JIT_IS_OFF:
        return np.errstate(all="ignore")(function)  # as compiled code wraps around, in silence
    dispatcher = _njit(function, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)
    dispatcher._cache = CompileCache(dispatcher)  # as numba's `enable_caching` does
    return dispatcher


@contextmanager
def on_compiling(announce: Callable[[], object]) -> Iterator[None]:
    """Call `announce` once, if anything has to be compiled."""

    once = cache(announce)

    class Listener(event.Listener):
        def on_start(self, event: Any) -> None:
            once()

        def on_end(self, event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


def thread_count() -> int:
    """All cores, or NUMBA_NUM_THREADS."""
    config: Any = numba.config
    return 1 if _alone.get() else int(config.NUMBA_NUM_THREADS)


@contextmanager
def one_thread() -> Iterator[None]:
    token = _alone.set(True)
    try:
        yield
    finally:
        _alone.reset(token)


def in_threads(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map a function that releases the GIL. Unlike OpenMP's, these threads survive a fork.

    A `ThreadPoolExecutor` will not do: Ctrl-C can leave one of its locks held, and the program
    then never ends.
    """
    tasks = list(items)
    if thread_count() == 1 or len(tasks) == 1:
        return [function(item) for item in tasks]
    results: list[Any] = [None] * len(tasks)
    waiting = iter(range(len(tasks)))
    errors: list[BaseException] = []

    def work() -> None:
        for task in waiting:
            results[task] = function(tasks[task])

    def help_out(at_work: Any) -> None:
        with at_work:
            try:
                work()
            except BaseException as error:
                errors.append(error)

    helpers_at_work = [Lock() for _ in range(thread_count() - 1)]
    try:
        for at_work in helpers_at_work:
            _jobs_of_the_helpers(os.getpid()).put(partial(help_out, at_work))
        work()  # the caller lends a hand, which is quicker than to sleep and be woken
    finally:
        deque(waiting, maxlen=0)  # after Ctrl-C, the helpers start nothing new
        for at_work in helpers_at_work:
            with at_work:  # and they end what they have begun, so that no result is half written
                pass
    if errors:
        raise errors[0]
    return results


@cache
def _jobs_of_the_helpers(process_id: int) -> SimpleQueue[Callable[[], None]]:
    jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()

    def serve() -> None:
        while True:
            jobs.get()()

    for _ in range(thread_count() - 1):
        Thread(target=serve, name=f"batchsched-{process_id}", daemon=True).start()
    return jobs
