"""The command `benchmark`: methods beside the stored results of a suite."""

import os
import re
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import batchsched
from batchsched.support.errors import InputError, did_you_mean
from batchsched_planner.benchmark.comparing import benchmark as run_benchmark
from batchsched_planner.benchmark.comparing import on_every_plant
from batchsched_planner.benchmark.results import file_names
from batchsched_planner.benchmark.runs import SchedulerBuilder
from batchsched_planner.benchmark.suites import suite_named
from batchsched_planner.cli.output import Report, announcing_compilation
from batchsched_planner.cli.output_files import Output, check_writable
from batchsched_planner.schedulers.built_in import BUILT_IN

_FUNCTION = re.compile(r"[^\W\d][\w.]*:[\w.]+")


def benchmark(arguments: Namespace) -> Report:
    suite = suite_named(arguments.suite)
    if arguments.out is not None:
        paths = [str(Path(arguments.out, name)) for name in file_names(suite)]
        check_writable([Output("--out", path) for path in paths])
    if arguments.per_plant and not any(map(_FUNCTION.fullmatch, arguments.what)):
        raise InputError("--per-plant is for a module:function, and none is named.")
    builders = {what: _builder(what, arguments.per_plant) for what in arguments.what}
    with announcing_compilation():
        result = run_benchmark(
            builders,
            arguments.suite,
            per_plant=True,
            against=arguments.against,
            plants=arguments.plant,
            scenarios=arguments.scenarios,
            progress_bar=True,
        )
    last_line = "--out FOLDER writes this table, one by plant, and a figure."
    if arguments.out is not None:
        result.save(arguments.out)
        last_line = f"This table, one by plant, and a figure are in {arguments.out}."
    data = {"suite": suite.label, "against": result.against}
    return Report(
        data | {"summary": result.summary, "rows": result.rows}, f"{result}\n\n{last_line}"
    )


def _builder(what: str, per_plant: bool) -> SchedulerBuilder:
    if what == "milp":
        return batchsched.Milp
    if what in BUILT_IN:
        from batchsched_planner.benchmark.baselines import baseline  # numba is slow to import

        return partial(baseline, what)
    if Path(what).is_file():
        return partial(batchsched.load_policy, what)
    if _FUNCTION.fullmatch(what):
        function = _imported(what)
        return function if per_plant else on_every_plant(function)
    raise InputError(
        f"{what}: is no policy file, no module:function, and none of {', '.join(BUILT_IN)}."
        + did_you_mean(what, BUILT_IN)
    )


def _imported(what: str) -> Any:
    """From the current folder, or from an installed module."""
    if os.getcwd() not in sys.path:
        sys.path.insert(0, os.getcwd())
    try:
        function = resolve_name(what.replace(".py:", ":"))
    except (ImportError, AttributeError, SyntaxError, ValueError) as error:
        raise InputError(
            f"{what}: cannot be imported ({error}). For a function `rule` in the file mine.py of "
            "this folder, write mine:rule."
        ) from None
    if not callable(function):
        raise InputError(f"{what}: must be a function, not {function!r:.60}.")
    return function
