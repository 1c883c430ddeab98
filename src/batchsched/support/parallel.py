"""Independent runs through joblib: on local cores, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import joblib
from joblib.externals.loky import get_reusable_executor

from batchsched.support.compiled import one_thread, thread_count
from batchsched.support.errors import InputError
from batchsched.support.progress_bars import new_bar

CONNECT_SECONDS = 10


def run_all(
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    dask_scheduler: str | None = None,
) -> list[Any]:
    """`function(*task)` for each task, in the tasks' order wherever they ran."""
    calls = [joblib.delayed(_alone)(function, task) for task in tasks]
    with _backend(dask_scheduler):
        results = joblib.Parallel(batch_size=1, return_as="generator")(calls)
        return list(new_bar(results, desc=function.__name__, total=len(tasks), mininterval=2))


def _alone(function: Callable[..., Any], task: tuple[Any, ...]) -> Any:
    with one_thread():  # the other cores have runs of their own
        return function(*task)


@contextmanager
def _backend(address: str | None) -> Iterator[None]:
    if not address:
        with joblib.parallel_config("loky", n_jobs=thread_count(), inner_max_num_threads=1):
            # loky replaces a worker that has used much memory, which is no cause for alarm.
            warnings.filterwarnings("ignore", "A worker stopped while some jobs")
            yield
        # Idle workers would each print a traceback when Jupyter stops the kernel.
        get_reusable_executor(reuse=True).shutdown(kill_workers=True)
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'dask_scheduler needs Dask. Install it: pip install -e ".[dask]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f'dask_scheduler: no Dask scheduler answers at "{address}" ({error}). '
            "Start one there, or set dask_scheduler to null in params.yaml."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f'dask_scheduler: "{address}" has no workers. Start some.') from None
        with joblib.parallel_config("dask", n_jobs=-1):
            yield
