"""The `batchsched` command: its arguments, and how it ends."""

import argparse
import contextlib
import json
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import Any, NoReturn

from batchsched.support.errors import InputError, InputWarning
from batchsched.tool.cli import checking, commands, comparison
from batchsched.tool.cli.output import Report, say


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda errors: None)(errors="backslashreplace")
    warned: list[str] = []

    def show(message: object, *_: Any, **__: Any) -> None:
        if str(message) not in warned:
            warned.append(str(message))
            say(f"Warning: {message}")

    try:
        arguments = _parser().parse_args(words)
        with warnings.catch_warnings(), contextlib.redirect_stdout(sys.stderr):
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = show
            report, status = arguments.run(arguments), 0
    except InputError as error:
        say(str(error))
        report, status = Report({"problems": list(error.problems)}, ""), 2
    except MemoryError:
        say(problem := "There is not enough memory. Use fewer scenarios, orders or time steps.")
        report, status = Report({"problems": [problem]}, ""), 2
    except KeyboardInterrupt:
        say("Interrupted.")
        return 130
    try:
        data = report.data | {"warnings": warned}
        if text := json.dumps(data, default=_iso) if "--json" in words else report.text:
            print(text, flush=True)
    except BrokenPipeError:  # as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status


def _iso(moment: Any) -> str:
    return str(moment.isoformat())


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        raise InputError(f"{self.prog}: {message}")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="batchsched",
        description="Schedule orders on parallel batch units, under uncertainty.",
        epilog="To begin: batchsched example plant.xlsx, then batchsched plan plant.xlsx",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=version("batchsched"))
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: Callable[..., Report], does: str) -> Callable[..., Any]:
        sub = subparsers.add_parser(name, help=does, description=does, allow_abbrev=False)
        sub.set_defaults(run=run)
        add = sub.add_argument
        add("--json", action="store_true", help="print one JSON object, and nothing else")
        if name != "example":
            kinds = "a .yaml or .xlsx file, a folder of CSV files, instance1 or instance2"
            add("plant", metavar="PLANT", help=kinds)
            add("--orders", metavar="FILE", help="take the order book from this .csv or .xlsx file")
            add(
                "--experiment",
                metavar="NAME",
                help="E1 to E8 or M1 to M8, for the paper's plants (default: E8)",
            )
        if name not in ("example", "check"):
            add("--seed", type=int, default=0, help="for the random numbers (default: 0)")
            tail = "the CVaR is the mean cost of this worst fraction (default: 0.2)"
            add("--beta", type=float, default=0.2, help=tail)
        return add

    add = command("example", commands.example, "Write an invented plant to start from.")
    add("out", metavar="OUT", help="a new .yaml or .xlsx file, or a folder for CSV files")

    command("check", checking.check, "Say what a plant holds, or every problem in it.")

    goal = "the cost to minimise (default: mean)"
    add = command("plan", commands.plan, "Find a schedule, with its cost and risk.")
    add("--objective", choices=["mean", "cvar"], default="mean", help=goal)
    add("--seconds", type=float, help="search for this long (default: a fixed, repeatable amount)")
    add("--out", metavar="FILE", help="write the schedule, as .csv or .xlsx")
    add("--gantt", metavar="FILE", help="draw the schedule, as .png, .pdf or .svg")
    add("--report", metavar="FILE", help="write one .html page with the schedule and its risk")
    add("--progress", metavar="FILE", help="work that has begun: order, unit, start, end if known")
    add("--now", metavar="T", help="plan the rest from this time or date on")
    add("--keep", metavar="FILE", help="start from this earlier schedule, and change little")

    add = command("train", commands.train, "Train a policy that decides as the plant runs.")
    add("--out", metavar="POLICY", required=True, help="the policy file to write (JSON)")
    add("--objective", choices=["mean", "cvar", "constrained"], default="mean", help=goal)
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

    add = command("evaluate", comparison.evaluate, "Compare schedulers on the same scenarios.")
    what = f"schedule files, policy files, or {', '.join(comparison.BUILT_IN)}"
    what += "; a lone schedule is set beside plan"
    add("what", metavar="WHAT", nargs="+", help=what)
    add("--scenarios", type=int, default=500, metavar="N", help="how many (default: 500)")
    limit = "for each solve of milp (default: 60)"
    add("--time-limit", type=float, default=60, metavar="SECONDS", help=limit)
    return parser
