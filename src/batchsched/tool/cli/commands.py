"""example, plan and train."""

import os
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

import batchsched
from batchsched.plant import NO_DUE_DATE
from batchsched.support.atomic import is_locked, replacing
from batchsched.support.errors import InputError, check_at_least, warn
from batchsched.tool.cli.output import (
    Report,
    announcing_compilation,
    cost_sentence,
    cost_summary,
    feasible_count,
    plant_of,
    say,
    table,
)
from batchsched.tool.files import schedule_file
from batchsched.tool.files.columns import TABLES
from batchsched.tool.files.example import write_example
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.report.summary import summary
from batchsched.tool.search.clashes import refuse_hopeless_orders
from batchsched.tool.search.problem import PlanningProblem


def example(arguments: Namespace) -> Report:
    write_example(Path(arguments.out))
    text = f"Wrote an invented paint plant to {arguments.out}. Replace its rows with your own."
    return Report({"out": arguments.out}, text)


def plan(arguments: Namespace) -> Report:
    _check_output(arguments, arguments.out, schedule_file.SUFFIXES)
    _check_output(arguments, arguments.gantt, (".png", ".pdf", ".svg"))
    _check_output(arguments, arguments.report, (".html", ".htm"))
    from batchsched.tool.planning import result_of  # numba is slow to import

    plant = plant_of(arguments)
    names = "objective", "beta", "seconds", "seed", "progress", "now", "keep"
    with announcing_compilation():
        options = {name: getattr(arguments, name) for name in names}
        result = batchsched.plan(plant, **options, progress_bar=True)
    if result.interrupted:
        say("Interrupted: this is the best schedule found so far.")
    with ExitStack() as stack:  # no file is replaced unless all can be made
        if arguments.gantt:
            result.schedule.gantt(stack.enter_context(replacing(arguments.gantt)))
        if arguments.report:
            result.report(stack.enter_context(replacing(arguments.report)), arguments.beta)
        if arguments.out:
            result.schedule.save(arguments.out)

    data = summary(result_of(result), arguments.beta)
    due = dict(zip(plant.orders, plant.due, strict=True))
    lines = [
        {
            "unit": row["unit"],
            "order": (order := row["order"]),
            "start": as_text(row["start"]),
            "end": as_text(row["end"]),
            "due": "" if due[order] == NO_DUE_DATE else as_text(shown(plant, due[order])),
            "chance late": f"{data['chance_late'][order]:.1%}",
        }
        for row in data["schedule"]
    ]
    text = f"{table(lines, 2)}\n\nCost in {plant.time_unit}: {result.nominal_cost:,.2f}"
    text += " at nominal times.\n" + cost_sentence(result.evaluation, arguments.beta)
    text += f"\nChanges of product: {data['changes']}, "
    text += f"with {data['cleaning']:.6g} {plant.time_unit} of cleaning."
    if result.moved is not None:
        text += f"\nOrders that moved from their place in {arguments.keep}: {result.moved}."
    return Report(data, text)


def train(arguments: Namespace) -> Report:
    _check_output(arguments, arguments.out, ())
    check_at_least(0, cvar_limit=arguments.cvar_limit or 0)
    plant = plant_of(arguments)
    refuse_hopeless_orders(PlanningProblem.nominal(plant))
    names = (
        "policy",
        "objective",
        "beta",
        "cvar_limit",
        "population",
        "iterations",
        "samples",
        "seed",
    )
    with announcing_compilation():
        options = {name: getattr(arguments, name) for name in names}
        full_mask = not arguments.paper_mask
        result = batchsched.train(plant, **options, full_mask=full_mask, progress_bar=True)
    if result.interrupted:
        say("Interrupted: this is the best policy found so far.")
    result.policy.save(arguments.out)

    evaluation = batchsched.evaluate(plant, result.policy)
    if arguments.cvar_limit is not None and evaluation.cvar(arguments.beta) > arguments.cvar_limit:
        warn("In the unseen scenarios, the policy's CVaR is above the limit.")
    data = {
        "episodes": result.episodes,
        "seconds": result.seconds,
        "cost": cost_summary(evaluation, arguments.beta),
        **feasible_count(evaluation),
        "interrupted": result.interrupted,
    }
    text = f"Simulated {result.episodes:,} episodes in {result.seconds:.1f} s, "
    text += f"and wrote {arguments.out}. Costs are in {plant.time_unit}.\n"
    return Report(data, text + cost_sentence(evaluation, arguments.beta))


def _check_output(arguments: Namespace, name: str | None, suffixes: tuple[str, ...]) -> None:
    """Before the search, so that its result is not lost to a slip."""
    if name is None:
        return
    path, plant = Path(name).resolve(), Path(arguments.plant).resolve()
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{name}: the name must end in {' or '.join(suffixes)}.")
    inputs = [
        Path(vars(arguments).get(key) or plant).resolve() for key in ("plant", "progress", "orders")
    ]
    if path in inputs or (path.parent == plant and path.stem.lower() in TABLES):
        raise InputError(f"{name}: is an input of this command. Choose another name.")
    folder = next(parent for parent in [*path.parents, path] if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot be written. Name a file in a folder that you can change.")
    if is_locked(path):
        raise InputError(f"{name}: is open in another program. Close it, or choose another name.")
