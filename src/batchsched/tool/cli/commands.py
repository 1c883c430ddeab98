"""The commands `example`, `plan` and `train`."""

import os
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.report.summary import summary
from batchsched.tool.search.clashes import refuse_hopeless_orders
from batchsched.tool.search.problem import PlanningProblem

if TYPE_CHECKING:
    from batchsched.tool.planning import Plan


def example(arguments: Namespace) -> Report:
    write_example(Path(arguments.out))
    text = f"Wrote an invented paint plant to {arguments.out}. Replace its rows with your own."
    return Report({"out": arguments.out}, text)


def plan(arguments: Namespace) -> Report:
    inputs = [arguments.orders, arguments.progress]
    _check_output(arguments.out, schedule_file.SUFFIXES, arguments.plant, inputs)
    _check_output(arguments.gantt, (".png", ".pdf", ".svg"), arguments.plant, inputs)
    _check_output(arguments.report, (".html", ".htm"), arguments.plant, inputs)
    from batchsched.tool.planning import result_of  # numba is slow to import

    plant = plant_of(arguments)
    with announcing_compilation():
        result = batchsched.plan(
            plant,
            objective=arguments.objective,
            beta=arguments.beta,
            seconds=arguments.seconds,
            seed=arguments.seed,
            progress=arguments.progress,
            now=arguments.now,
            keep=arguments.keep,
            progress_bar=True,
        )
    if result.interrupted:
        say("Interrupted: this is the best schedule found so far.")
    _write_files(result, arguments)

    data = summary(result_of(result), arguments.beta)
    lines = [
        _schedule_table(plant, data),
        "",
        f"Cost in {plant.time_unit}: {result.nominal_cost:,.2f} at nominal times.",
        cost_sentence(result.evaluation, arguments.beta),
        f"Changes of product: {data['changes']}, "
        f"with {data['cleaning']:.6g} {plant.time_unit} of cleaning.",
    ]
    if result.moved is not None:
        lines.append(f"Orders that moved from their place in {arguments.keep}: {result.moved}.")
    return Report(data, "\n".join(lines))


def _write_files(result: "Plan", arguments: Namespace) -> None:
    """No file is replaced unless all can be made."""
    with ExitStack() as stack:
        if arguments.gantt:
            result.schedule.gantt(stack.enter_context(replacing(arguments.gantt)))
        if arguments.report:
            result.report(stack.enter_context(replacing(arguments.report)), arguments.beta)
        if arguments.out:
            result.schedule.save(arguments.out)


def _schedule_table(plant: ExtendedPlant, data: dict[str, Any]) -> str:
    due_of = dict(zip(plant.orders, plant.due, strict=True))
    rows = []
    for row in data["schedule"]:
        order = row["order"]
        due = due_of[order]
        rows.append(
            {
                "unit": row["unit"],
                "order": order,
                "start": as_text(row["start"]),
                "end": as_text(row["end"]),
                "due": "" if due == NO_DUE_DATE else as_text(shown(plant, due)),
                "chance late": f"{data['chance_late'][order]:.1%}",
            }
        )
    return table(rows, text_columns=2)


def train(arguments: Namespace) -> Report:
    _check_output(arguments.out, (), arguments.plant, [arguments.orders])
    check_at_least(0, cvar_limit=arguments.cvar_limit or 0)
    plant = plant_of(arguments)
    refuse_hopeless_orders(PlanningProblem.nominal(plant))
    with announcing_compilation():
        result = batchsched.train(
            plant,
            policy=arguments.policy,
            objective=arguments.objective,
            beta=arguments.beta,
            cvar_limit=arguments.cvar_limit,
            population=arguments.population,
            iterations=arguments.iterations,
            samples=arguments.samples,
            seed=arguments.seed,
            full_mask=not arguments.paper_mask,
            progress_bar=True,
        )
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


def _check_output(
    name: str | None, suffixes: tuple[str, ...], plant: str, other_inputs: list[str | None]
) -> None:
    """Refuse a bad file name before the search, so that its result is not lost to a slip."""
    if name is None:
        return
    path = Path(name).resolve()
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{name}: the name must end in {' or '.join(suffixes)}.")
    inputs = [Path(plant).resolve(), *(Path(file).resolve() for file in other_inputs if file)]
    is_table_of_plant = path.parent == Path(plant).resolve() and path.stem.lower() in TABLES
    if path in inputs or is_table_of_plant:
        raise InputError(f"{name}: is an input of this command. Choose another name.")
    folder = next(parent for parent in [*path.parents, path] if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot be written. Name a file in a folder that you can change.")
    if is_locked(path):
        raise InputError(f"{name}: is open in another program. Close it, or choose another name.")
