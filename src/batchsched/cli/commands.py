"""example, check, plan and train."""

import os
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

import numpy as np

import batchsched
from batchsched.cli.output import (
    Report,
    announcing_compilation,
    cost_sentence,
    cost_summary,
    feasible_count,
    say,
    table,
)
from batchsched.files import schedule_file
from batchsched.files.example import write_example
from batchsched.files.plant_tables import COLUMNS as PLANT_TABLES
from batchsched.masks import unreachable_orders
from batchsched.planner.problem import Problem
from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.atomic import is_locked, replacing
from batchsched.support.errors import InputError, check_at_least, listed
from batchsched.timing.clock import as_text, in_time_unit, shown


def example(arguments: Namespace) -> Report:
    write_example(Path(arguments.out))
    text = f"Wrote an invented paint plant to {arguments.out}. Replace its rows with your own."
    return Report({"out": arguments.out}, text)


def check(arguments: Namespace) -> Report:
    plant = batchsched.load_plant(arguments.plant, experiment=arguments.experiment)
    if stranded := unreachable_orders(plant):
        raise InputError(
            f"{arguments.plant}: no schedule avoids the forbidden sequences, which leave no way "
            f"to reach {listed(plant.orders[order] for order in stranded)}. "
            "Allow another sequence or unit, or add an order in between."
        )
    ends = Problem.nominal(plant).earliest + plant.duration
    if (too_late := ~(plant.can_make & (ends <= plant.horizon)).any(axis=1)).any():
        raise InputError(
            f"{arguments.plant}: no unit can finish {listed(np.array(plant.orders)[too_late])} "
            f"by the horizon at {as_text(shown(plant, plant.horizon))}. Move or remove the horizon."
        )
    dated = plant.due[plant.due != NO_DUE_DATE]
    sources = {"batch times": plant.uncertain_batch_times, "due dates": plant.uncertain_due_dates}
    data = {
        "orders": len(plant.orders),
        "units": len(plant.units),
        "products": len(plant.products),
        "time_unit": plant.time_unit,
        "time_step": plant.time_step,
        "start": plant.start,
        "horizon": shown(plant, plant.horizon),
        "uncertain": [name for name, uncertain in sources.items() if uncertain],
    }
    first, last = (
        (as_text(shown(plant, due)) for due in np.sort(dated)[[0, -1]]) if len(dated) else "--"
    )
    lines = [
        f"{len(plant.orders)} orders, of sizes {plant.size.min():.12g} to {plant.size.max():.12g}: "
        + listed(plant.orders, 6),
        f"{len(plant.units)} units: {listed(plant.units)}",
        f"{len(plant.products)} products: {listed(plant.products)}",
        f"Due dates: {len(dated)}, from {first} to {last}" if len(dated) else "Due dates: none",
        f"Longest cleaning: {in_time_unit(plant, plant.cleaning_tables.max())} {plant.time_unit}; "
        f"forbidden sequences: {(plant.cleaning_tables == FORBIDDEN).any(axis=0).sum()}",
        f"Time runs in steps of {plant.time_step:g} {plant.time_unit}, "
        f"from {as_text(shown(plant, 0))} to at most {as_text(shown(plant, plant.horizon))}",
        f"Uncertain: {' and '.join(name for name in sources if sources[name]) or 'nothing'}",
        f"Cost: {plant.makespan_weight:g} x makespan + weighted tardiness, in {plant.time_unit}",
        "No problems found.",
    ]
    return Report(data, "\n".join(lines))


def plan(arguments: Namespace) -> Report:
    _check_output(arguments, arguments.out, schedule_file.SUFFIXES)
    _check_output(arguments, arguments.gantt, (".png", ".pdf", ".svg"))
    plant = batchsched.load_plant(arguments.plant, experiment=arguments.experiment)
    names = "objective", "beta", "seconds", "seed", "progress", "now"
    with announcing_compilation():
        options = {name: getattr(arguments, name) for name in names}
        result = batchsched.plan(plant, **options, progress_bar=True)
    if result.interrupted:
        say("Interrupted: this is the best schedule found so far.")
    with ExitStack() as stack:  # neither file is replaced unless both can be made
        if arguments.gantt:
            result.schedule.gantt(stack.enter_context(replacing(arguments.gantt)))
        if arguments.out:
            result.schedule.save(arguments.out)

    rows, chance_late = result.schedule.rows(), result.evaluation.chance_late
    due = dict(zip(plant.orders, plant.due, strict=True))
    lines = [
        {
            "unit": row["unit"],
            "order": (order := row["order"]),
            "start": as_text(row["start"]),
            "end": as_text(row["end"]),
            "due": "" if due[order] == NO_DUE_DATE else as_text(shown(plant, due[order])),
            "chance late": f"{chance_late[order]:.1%}",
        }
        for row in rows
    ]
    text = f"{table(lines, 2)}\n\nCost in {plant.time_unit}: {result.nominal_cost:,.2f}"
    text += " at nominal times.\n" + cost_sentence(result.evaluation, arguments.beta)
    cost = {"nominal": result.nominal_cost} | cost_summary(result.evaluation, arguments.beta)
    data = {
        "cost": cost,
        "schedule": rows,
        "chance_late": chance_late,
        **feasible_count(result.evaluation),
        "interrupted": result.interrupted,
    }
    return Report(data, text)


def train(arguments: Namespace) -> Report:
    _check_output(arguments, arguments.out, ())
    check_at_least(0, cvar_limit=arguments.cvar_limit or 0)
    plant = batchsched.load_plant(arguments.plant, experiment=arguments.experiment)
    names = "objective", "beta", "cvar_limit", "population", "iterations", "samples", "seed"
    with announcing_compilation():
        options = {name: getattr(arguments, name) for name in names}
        full_mask = not arguments.paper_mask
        result = batchsched.train(plant, **options, full_mask=full_mask, progress_bar=True)
    if result.interrupted:
        say("Interrupted: this is the best policy found so far.")
    result.policy.save(arguments.out)

    evaluation = batchsched.evaluate(plant, result.policy)
    if arguments.cvar_limit is not None and evaluation.cvar(arguments.beta) > arguments.cvar_limit:
        say("Warning: in the unseen scenarios, the policy's CVaR is above the limit.")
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
    inputs = [plant, Path(getattr(arguments, "progress", None) or plant).resolve()]
    if path in inputs or (path.parent == plant and path.stem.lower() in PLANT_TABLES):
        raise InputError(f"{name}: is an input of this command. Choose another name.")
    folder = next(parent for parent in [*path.parents, path] if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot be written. Name a file in a folder that you can change.")
    if is_locked(path):
        raise InputError(f"{name}: is open in another program. Close it, or choose another name.")
