"""The `batchsched` command: its arguments, and how it ends."""

import argparse
import contextlib
import io
import json
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any, NoReturn

from batchsched.support.errors import InputError, InputWarning
from batchsched_planner.benchmark.comparing import REFERENCE
from batchsched_planner.benchmark.suites import SUITES
from batchsched_planner.cli import benchmarking, checking, commands, comparison, promising, what_if
from batchsched_planner.cli.output import Report, say, show
from batchsched_planner.schedulers.built_in import BUILT_IN

SUCCESS = 0
BAD_INPUT = 2
INTERRUPTED = 130  # as a shell reports Ctrl-C
_SEED_HELP = "for the random numbers (default: 0)"
_OBJECTIVE_HELP = "the cost to minimise (default: mean)"
_SECONDS_HELP = "search for at most this long in all (default: a fixed, repeatable amount)"


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A console may lack some letters of a name.
            stream.reconfigure(errors="backslashreplace")
    warned: list[str] = []
    try:
        report = _run(_parser().parse_args(words), warned)
        status = SUCCESS
    except (InputError, MemoryError, OSError) as error:
        report = _refusal(error)
        status = BAD_INPUT
    except KeyboardInterrupt:
        say("Interrupted.")
        return INTERRUPTED
    try:
        if "--json" in words:  # The words are searched, since they may have failed to parse.
            show(json.dumps(report.data | {"warnings": warned}, default=_iso) + "\n")
        elif report.text:
            show(report.text + "\n")
    except InputError as error:
        say(*error.problems)
        return BAD_INPUT
    return status


def _refusal(error: InputError | MemoryError | OSError) -> Report:
    """Say what went wrong, and return the same for --json."""
    if isinstance(error, MemoryError):
        error = InputError(
            "There is not enough memory. Use fewer scenarios, orders or time steps, "
            "or a smaller population."
        )
    elif isinstance(error, OSError):  # such as from a name that is too long to look up
        place = error.filename or "A file"
        error = InputError(f"{place}: cannot be used ({error.strerror or error}). Mend that first.")
    say(*error.lines())
    return Report({"problems": list(error.problems)}, "")


def _run(arguments: argparse.Namespace, warned: list[str]) -> Report:
    """Run the command with stdout kept clear. Each warning is shown once, and added to `warned`."""

    def show_warning(message: object, *_: Any, **__: Any) -> None:
        if str(message) not in warned:
            warned.append(str(message))
            say(f"Warning: {message}")

    with warnings.catch_warnings(), contextlib.redirect_stdout(sys.stderr):
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show_warning
        return arguments.run(arguments)


def _iso(moment: Any) -> str:
    return str(moment.isoformat())


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        say(*self.format_usage().splitlines())
        raise InputError(f"{self.prog}: {message}")

    def _print_message(self, message: str, file: Any = None) -> None:
        """For --help and --version. argparse's own would hide a failed write."""
        show(message)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="batchsched",
        description="Schedule orders on parallel batch units, under uncertainty.",
        epilog="To begin: batchsched example plant.xlsx, then batchsched plan plant.xlsx",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("batchsched"))
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: Callable[..., Report], does: str) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(name, help=does, description=does, allow_abbrev=False)
        sub.set_defaults(run=run)
        sub.add_argument(
            "--json", action="store_true", help="print one JSON object, and nothing else"
        )
        return sub

    example = command("example", commands.example, "Write an invented plant to start from.")
    example.add_argument(
        "out", metavar="OUT", help="a new .yaml or .xlsx file, or a folder for CSV files"
    )
    stages = "write one that mixes and then fills, with washes and a cleaning crew"
    example.add_argument("--stages", action="store_true", help=stages)
    check = command("check", checking.check, "Say what a plant holds, or every problem in it.")
    _add_plant_arguments(check)
    fits = "draw each recipe's fit over its history, as .png, .pdf or .svg"
    check.add_argument("--fits", metavar="FILE", help=fits)
    plan = command("plan", commands.plan, "Find a schedule, with its cost and risk.")
    _add_plan_arguments(plan)
    does = "Say when a new order could be done, and what it would delay."
    _add_promise_arguments(command("promise", promising.promise, does))
    does = "Say whether a change to a plant pays, such as another shift or a second cleaner."
    _add_what_if_arguments(command("what-if", what_if.what_if, does))
    train = command("train", commands.train, "Train a policy that decides as the plant runs.")
    _add_train_arguments(train)
    evaluate = command("evaluate", comparison.evaluate, "Compare schedulers on the same scenarios.")
    _add_evaluate_arguments(evaluate)
    does = "Set methods beside the stored results on a suite of plants."
    _add_benchmark_arguments(command("benchmark", benchmarking.benchmark, does))
    return parser


def _add_plant_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    kinds = "a .yaml or .xlsx file, a folder of CSV files, instance1, instance2, solved1 to "
    kinds += "solved12, or a plant "
    kinds += "of the benchmark, such as risky/paint"
    add("plant", metavar="PLANT", help=kinds)
    add("--orders", metavar="FILE", help="take the order book from this .csv or .xlsx file")
    add("--history", metavar="FILE", help="take the past batches from this .csv or .xlsx file")
    experiments = "E1 to E8 or M1 to M8, for the paper's plants (default: E8)"
    add("--experiment", metavar="NAME", help=experiments)


def _add_scenario_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seed", type=int, default=0, help=_SEED_HELP)
    tail = "the CVaR is the mean cost of this worst fraction (default: 0.2)"
    add("--beta", type=float, default=0.2, help=tail)


def _add_progress_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--progress", metavar="FILE", help="work that has begun: order, unit, start, end if known")
    add("--now", metavar="T", help="plan the rest from this time or date on")


def _add_plan_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plant_arguments(parser)
    _add_scenario_arguments(parser)
    add = parser.add_argument
    add("--objective", choices=["mean", "cvar"], default="mean", help=_OBJECTIVE_HELP)
    add("--seconds", type=float, help=_SECONDS_HELP)
    add("--out", metavar="FILE", help="write the schedule, as .csv or .xlsx")
    add("--gantt", metavar="FILE", help="draw the schedule, as .png, .pdf or .svg")
    add("--report", metavar="FILE", help="write one .html page with the schedule and its risk")
    _add_progress_arguments(parser)
    add("--keep", metavar="FILE", help="start from this earlier schedule, and change little")
    frozen = "with --keep: orders that were to start within this time of now stay as they are"
    add("--freeze", metavar="T", help=frozen)
    price = "with --keep: what each moved order must save (default: 0.5%% of the kept plan's cost)"
    add("--move-cost", type=float, metavar="C", help=price)
    misses = "if deadlines and fixed starts cannot all be kept, miss them least, and warn"
    add("--best-effort", action="store_true", help=misses)
    method = "do not search: show what this method or policy file would do if all went as listed"
    add("--method", metavar="WHAT", help=method)


def _add_promise_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plant_arguments(parser)
    add = parser.add_argument
    add("--keep", metavar="FILE", required=True, help="the schedule into which the order must fit")
    add("--product", metavar="P", required=True, help="what the new order is for")
    add("--size", metavar="N", required=True, help='how much of it, such as 8000 or "8 t"')
    chance = "how sure each date must be, such as 0.9 or 90%% (default: 0.95)"
    add("--chance", default=0.95, help=chance)
    _add_progress_arguments(parser)
    add("--seed", type=int, default=0, help=_SEED_HELP)


def _add_what_if_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plant_arguments(parser)
    _add_scenario_arguments(parser)
    add = parser.add_argument
    changed = "a copy of the plant with a change; every option holds for each of them too"
    add("changed", metavar="CHANGED", nargs="+", help=changed)
    add("--objective", choices=["mean", "cvar"], default="mean", help=_OBJECTIVE_HELP)
    add("--seconds", type=float, help=_SECONDS_HELP)
    _add_progress_arguments(parser)
    add("--keep", metavar="FILE", help="start from this earlier schedule; its orders may all move")


def _add_train_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plant_arguments(parser)
    _add_scenario_arguments(parser)
    add = parser.add_argument
    add("--out", metavar="POLICY", required=True, help="the policy file to write (JSON)")
    add(
        "--objective", choices=["mean", "cvar", "constrained"], default="mean", help=_OBJECTIVE_HELP
    )
    add("--cvar-limit", type=float, metavar="COST", help="for the objective `constrained`")
    add("--paper-mask", action="store_true", help="penalise running an order twice; do not mask it")
    kinds = "the paper's network (the default), or a priority policy for a plant of any size"
    add("--policy", choices=["network", "priority"], default="network", help=kinds)
    add("--population", type=int, help="policies tried at a time (default: 60; priority: 20)")
    add("--iterations", type=int, help="of the search (default: 150; priority: 60)")
    add(
        "--samples",
        type=int,
        help="training scenarios (default: 50; priority: by the plant's size)",
    )


def _add_evaluate_arguments(parser: argparse.ArgumentParser) -> None:
    _add_plant_arguments(parser)
    _add_scenario_arguments(parser)
    add = parser.add_argument
    what = f"schedule files, policy files, or {', '.join(BUILT_IN)}"
    what += "; a lone schedule is set beside plan"
    add("what", metavar="WHAT", nargs="+", help=what)
    objectives = "the cost that adaptive and plan minimise (default: mean)"
    add("--objective", choices=["mean", "cvar"], default="mean", help=objectives)
    add("--scenarios", type=int, default=500, metavar="N", help="how many (default: 500)")
    limit = "for each solve of milp (default: 60)"
    add("--time-limit", type=float, default=60, metavar="SECONDS", help=limit)


def _add_benchmark_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("suite", metavar="SUITE", help=", ".join(dict.fromkeys(suite.name for suite in SUITES)))
    what = f"to run: your own module:function, policy files, or {', '.join(BUILT_IN)}"
    add("what", metavar="WHAT", nargs="*", help=what)
    add("--out", metavar="FOLDER", help="write the tables (.csv, .md, .tex) and the figure here")
    per_plant = "each module:function takes a plant, and returns its scheduler"
    add("--per-plant", action="store_true", help=per_plant)
    against = f"divide the costs by this method's (default: {REFERENCE})"
    add("--against", metavar="NAME", default=REFERENCE, help=against)
    add("--plant", metavar="NAME", action="append", help="only this plant; may be given again")
    add("--scenarios", type=int, metavar="N", help="at most this many for each plant")
