"""check: what a plant holds, and the faults that show without a search."""

from argparse import Namespace

import numpy as np

from batchsched.masks import out_of_reach
from batchsched.plant import FORBIDDEN, NO_DUE_DATE
from batchsched.support.errors import InputError, listed
from batchsched.tool.cli.output import Report, plant_of
from batchsched.tool.engine.plain_timing import run_from
from batchsched.tool.model.clock import as_text, in_time_unit, shown
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.search.clashes import refuse_hopeless_orders
from batchsched.tool.search.problem import PlanningProblem


def check(arguments: Namespace) -> Report:
    plant = plant_of(arguments)
    order_book = np.arange(len(plant.orders)) < plant.booked
    if stranded := np.flatnonzero(out_of_reach(plant, order_book, plant.last_product)).tolist():
        raise InputError(
            f"{arguments.plant}: no schedule avoids the forbidden sequences, which leave no way "
            f"to reach {listed(plant.orders[order] for order in stranded)}. "
            "Allow another sequence or unit, or add an order in between."
        )
    refuse_hopeless_orders(PlanningProblem.nominal(plant))
    if too_late := _past_the_horizon(plant):
        raise InputError(
            f"{arguments.plant}: no unit can finish {listed(too_late)} "
            f"by the horizon at {as_text(shown(plant, plant.horizon))}. Move or remove the horizon."
        )
    dated = plant.due[plant.due != NO_DUE_DATE]
    sources = {"batch times": plant.uncertain_batch_times, "due dates": plant.uncertain_due_dates}
    sources |= {"breakdowns": bool(plant.rules.failures), "new orders": bool(plant.rules.demand)}
    sizes, cleaning_weight = plant.size[: plant.booked or None], plant.rules.cleaning_weight
    data = {
        "orders": plant.booked,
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
        f"{plant.booked} orders, of sizes {sizes.min():.12g} to {sizes.max():.12g}: "
        + listed(plant.orders[: plant.booked], 6),
        f"{len(plant.units)} units: {listed(plant.units)}",
        f"{len(plant.products)} products: {listed(plant.products)}",
        f"Due dates: {len(dated)}, from {first} to {last}" if len(dated) else "Due dates: none",
        f"Longest cleaning: {in_time_unit(plant, plant.cleaning_tables.max())} {plant.time_unit}; "
        f"forbidden sequences: {(plant.cleaning_tables == FORBIDDEN).any(axis=0).sum()}",
        f"Time runs in steps of {plant.time_step:g} {plant.time_unit}, "
        f"from {as_text(shown(plant, 0))} to at most {as_text(shown(plant, plant.horizon))}",
        *_floor_lines(plant),
        f"Uncertain: {' and '.join(name for name in sources if sources[name]) or 'nothing'}",
        f"Cost: {plant.makespan_weight:g} x makespan + weighted tardiness"
        + f" + {cleaning_weight:g} x cleaning" * bool(cleaning_weight)
        + f", in {plant.time_unit}",
        "No problems found.",
    ]
    return Report(data, "\n".join(lines))


def _past_the_horizon(plant: ExtendedPlant) -> list[str]:
    earliest = PlanningProblem.nominal(plant).earliest
    return [
        name
        for order, name in enumerate(plant.orders[: plant.booked * plant.horizon_is_given])
        if all(
            run_from(plant, order, unit, earliest[order, unit])[1][-1] > plant.horizon
            for unit in np.flatnonzero(plant.can_make[order]).tolist()
        )
    ]


def _floor_lines(plant: ExtendedPlant) -> list[str]:
    rules, lines = plant.rules, []
    for calendar in dict.fromkeys(rules.calendars.values()):
        units = listed(plant.units[u] for u, each in rules.calendars.items() if each == calendar)
        hours = f"{calendar.hours_a_week:g} hours a week"
        lines.append(
            f"Working time of {units}: {hours}; spells of downtime: {len(calendar.downtime)}"
        )
    for what, orders in (("Deadlines", rules.deadlines), ("Fixed starts", rules.fixed_starts)):
        lines += [f"{what}: {listed(plant.orders[order] for order in orders)}"] * bool(orders)
    if rules.demand:
        expected = sum(row.until / row.every for row in rules.demand)
        until = as_text(shown(plant, rules.demand[0].until))
        lines.append(f"Demand: {expected:.3g} new orders on average, until {until}")
    return lines
