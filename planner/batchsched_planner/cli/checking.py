"""The command `check`: what a plant holds, and the faults that show without a search."""

from argparse import Namespace
from typing import Any

import numpy as np

from batchsched.masks import out_of_reach
from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.errors import InputError, listed
from batchsched_planner.cli.multi_stage_facts import multi_stage_facts, multi_stage_lines
from batchsched_planner.cli.output import Report, table
from batchsched_planner.cli.output_files import CHARTS, Output, plant_unless_outputs_are_bad
from batchsched_planner.engine.plain.plain_timing import run_from
from batchsched_planner.files.layout.headers import IGNORE
from batchsched_planner.files.plants.cleaning_tables import unlisted_pairs
from batchsched_planner.model.clock import as_text, due_text, shown
from batchsched_planner.model.plant import ExtendedPlant, HeadersRead
from batchsched_planner.model.task_names import listed_tasks
from batchsched_planner.model.wording import counted, length_text
from batchsched_planner.plant import Plant
from batchsched_planner.report.facts import fits
from batchsched_planner.search.hard_times.clashes import refuse_hopeless_orders
from batchsched_planner.search.problem import PlanningProblem

PAIRS_TO_NAME = 4


def check(arguments: Namespace) -> Report:
    outputs = [] if arguments.fits is None else [Output("--fits", arguments.fits, CHARTS)]
    plant = plant_unless_outputs_are_bad(arguments, outputs)
    _refuse_unreachable_orders(plant, arguments.plant)
    refuse_hopeless_orders(PlanningProblem.nominal(plant))
    if plant.horizon_is_given:
        _refuse_orders_past_the_horizon(plant, arguments.plant)
    data = {
        "orders": len(plant.order_book),
        "units": len(plant.units),
        "products": len(plant.products),
        "time_unit": plant.time_unit,
        "time_step": plant.time_step,
        "start": plant.start,
        "horizon": shown(plant, plant.horizon),
        "unlisted_cleaning": _unlisted_cleaning(plant),
        "uncertain": _uncertainties(plant),
        "deadline_chance": plant.rules.deadline_chance,
        **fits.stated_risks(plant),
        "history": fits.history_facts(plant.history) if plant.history else None,
        **multi_stage_facts(plant),
        "headers": [each._asdict() for each in _headers_read(plant)],
    }
    if outputs:
        from batchsched_planner.report.charts.fit_chart import (
            plot_fits,  # matplotlib is slow to import
        )

        plot_fits(plant, arguments.fits)
    return Report(data, _description(plant, data))


def _refuse_unreachable_orders(plant: ExtendedPlant, place: str) -> None:
    in_order_book = np.arange(len(plant.orders)) < plant.booked
    stranded = np.flatnonzero(out_of_reach(plant, in_order_book, plant.last_product)).tolist()
    if stranded:
        raise InputError(
            f"{place}: no schedule avoids the forbidden sequences, which leave no way "
            f"to reach {listed_tasks(plant, stranded)}. "
            "Allow another sequence or unit, or add an order in between."
        )


def _refuse_orders_past_the_horizon(plant: ExtendedPlant, place: str) -> None:
    """These would end too late on any unit, even with no other order ahead of them."""
    earliest = PlanningProblem.nominal(plant).earliest

    complete: dict[int, float] = {}  # by task, at the soonest

    def soonest_end(task: int, unit: int) -> float:
        before = (complete.get(other, 0) for other in plant.rules.waits_for.get(task, ()))
        _, batch_ends = run_from(plant, task, unit, max([earliest[task, unit], *before]))
        return float(batch_ends[-1] + plant.wait_after[task, unit])

    for task in range(plant.booked):
        units = np.flatnonzero(plant.can_make[task]).tolist()
        complete[task] = min(soonest_end(task, unit) for unit in units)
    too_late = [plant.orders[last] for last in plant.order_book if complete[last] > plant.horizon]
    if too_late:
        raise InputError(
            f"{place}: no unit can finish {listed(too_late)} "
            f"by the horizon at {_time(plant, plant.horizon)}. Move or remove the horizon."
        )


def _headers_read(plant: ExtendedPlant) -> tuple[HeadersRead, ...]:
    return plant._rows.headers_read if isinstance(plant, Plant) and plant._rows else ()


def _headers_line(read: HeadersRead) -> str:
    used = [
        ours if header == ours else f'"{header}" as {ours}'
        for header, ours in read.columns.items()
        if ours != IGNORE
    ]
    ignored = [header for header, ours in read.columns.items() if ours == IGNORE]
    return f"Read from {read.place}: {', '.join(used)}" + (
        f". Ignored: {listed(ignored, len(ignored))}" if ignored else ""
    )


def _unlisted_cleaning(plant: ExtendedPlant) -> dict[str, Any] | None:
    """The changes that some unit could make, and that no row covers there."""
    if not isinstance(plant, Plant) or plant._rows is None:  # The paper's plants have no rows.
        return None
    pairs = unlisted_pairs(plant._rows, {name: n for n, name in enumerate(plant.products)})
    time = plant._rows.settings["unlisted_cleaning"]
    return {
        "pairs": len(pairs),
        "time": time if time == "forbidden" else float(time),
        "first_pairs": [
            {"from": plant.products[before], "to": plant.products[after]}
            for before, after in pairs[:PAIRS_TO_NAME]
        ],
    }


def _unlisted_lines(facts: dict[str, Any] | None, time_unit: str) -> list[str]:
    if facts is None:
        return []
    line = f"Pairs of products that no row of cleaning covers: {facts['pairs']}"
    if not facts["pairs"]:
        return [line]
    time = facts["time"] if facts["time"] == "forbidden" else f"{facts['time']:g} {time_unit}"
    named = ", ".join(f'"{pair["from"]}" to "{pair["to"]}"' for pair in facts["first_pairs"])
    rest = facts["pairs"] - len(facts["first_pairs"])
    return [f"{line}, taken as {time}: {named}" + (f" and {rest} more" if rest else "")]


def _uncertainties(plant: ExtendedPlant) -> list[str]:
    sources = {
        "batch times": plant.uncertain_batch_times,
        "due dates": plant.uncertain_due_dates,
        "breakdowns": bool(plant.rules.failures),
        "new orders": bool(plant.rules.demand),
    }
    return [name for name, uncertain in sources.items() if uncertain]


def _description(plant: ExtendedPlant, data: dict[str, Any]) -> str:
    # With an empty order book, the sizes are those of the orders that demand may bring.
    sizes = plant.size[: plant.booked] if plant.booked else plant.size
    orders = [plant.orders[last] for last in plant.order_book]
    lines = [
        f"{counted(len(orders), 'order')}, of sizes {sizes.min():.12g} to {sizes.max():.12g}: "
        + listed(orders, 6),
        f"{counted(len(plant.units), 'unit')}: {listed(plant.units)}",
        f"{counted(len(plant.products), 'product')}: {listed(plant.products)}",
        _due_dates_line(plant),
        f"Longest cleaning: {length_text(plant, plant.cleaning_tables.max())}; "
        f"forbidden sequences: {(plant.cleaning_tables == FORBIDDEN).any(axis=0).sum()}",
        *_unlisted_lines(data["unlisted_cleaning"], plant.time_unit),
        f"Time runs in steps of {_step_text(plant)}, "
        f"from {_time(plant, 0)} to at most {_time(plant, plant.horizon)}",
        *multi_stage_lines(data, plant.time_unit),
        *_rule_lines(plant),
        f"Uncertain: {' and '.join(_uncertainties(plant)) or 'nothing'}",
        *_risk_lines(data),
        _cost_line(plant),
        *map(_headers_line, _headers_read(plant)),
        *_history_lines(data["history"], plant.time_unit),
        "No problems found.",
    ]
    return "\n".join(lines)


def _risk_lines(data: dict[str, Any]) -> list[str]:
    lines = []
    if data["lognormal"]:
        lines.append(f"Lognormal batch times: {fits.named(data['lognormal'])}")
    if may_fail := data["off_spec"]:
        named = [f"{fits.named([each])} {each['chance']:.1%}" for each in may_fail[:12]]
        rest = f" and {len(may_fail) - len(named)} more" if len(may_fail) > len(named) else ""
        lines.append(f"Chance that a batch is off spec: {', '.join(named)}{rest}")
    return lines


def _history_lines(facts: dict[str, Any] | None, time_unit: str) -> list[str]:
    if facts is None:
        return []
    title = f"From the history, in {time_unit}, in place of any spread that is stated:"
    lines = [title, table(fits.fit_table(facts), text_columns=3)]
    return ["", *lines, *fits.history_notes(facts, time_unit), ""]


def _due_dates_line(plant: ExtendedPlant) -> str:
    due = plant.due[plant.due != NO_DUE_DATE]
    if not len(due):
        return "Due dates: none"
    first, last = due_text(plant, due.min()), due_text(plant, due.max())
    return f"Due dates: {len(due)}, from {first} to {last}"


def _cost_line(plant: ExtendedPlant) -> str:
    cost = f"{plant.makespan_weight:g} x makespan + weighted tardiness"
    if plant.rules.cleaning_weight:
        cost += f" + {plant.rules.cleaning_weight:g} x cleaning"
    return f"Cost: {cost}, in {plant.time_unit}"


def _rule_lines(plant: ExtendedPlant) -> list[str]:
    """A line for each calendar, and for deadlines, fixed starts and demand if there are any."""
    rules = plant.rules
    lines = []
    for calendar in dict.fromkeys(rules.calendars.values()):
        units = [plant.units[unit] for unit, own in rules.calendars.items() if own == calendar]
        lines.append(
            f"Working time of {listed(units)}: {calendar.hours_a_week:g} hours a week; "
            f"spells of downtime: {len(calendar.downtime)}"
        )
    for title, orders in (("Deadlines", rules.deadlines), ("Fixed starts", rules.fixed_starts)):
        if orders:
            lines.append(f"{title}: {listed(map(plant.order_name, orders))}")
    if rules.deadlines and plant.uncertain:
        chance = f"{100 * rules.deadline_chance:g}%"
        lines.append(f"Each deadline is to be kept with a chance of {chance} (deadline_chance)")
    if rules.demand:
        expected = sum(row.until / row.every for row in rules.demand)
        until = _time(plant, rules.demand_until)
        count = f"{expected:.3g}"
        noun = "order" if count == "1" else "orders"
        lines.append(f"Demand: {count} new {noun} on average, until {until}")
    return lines


def _step_text(plant: ExtendedPlant) -> str:
    unit = plant.time_unit.removesuffix("s") if plant.time_step == 1 else plant.time_unit
    return f"{plant.time_step:g} {unit}"


def _time(plant: ExtendedPlant, steps: float) -> str:
    return as_text(shown(plant, steps))
