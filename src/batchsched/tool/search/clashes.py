"""Naming the orders whose rules cannot be kept."""

from itertools import pairwise

import numpy as np

from batchsched.simulator import released
from batchsched.support.errors import InputError, listed
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.plain_timing import run_from
from batchsched.tool.model.clock import as_text, shown
from batchsched.tool.search.problem import PlanningProblem


def refuse_hopeless_orders(problem: PlanningProblem) -> None:
    """Deadlines and fixed starts that fail even on a clean unit with nothing else to do."""
    plant, rules, found = problem.plant, problem.plant.rules, []

    def at(steps: float) -> str:
        return as_text(shown(plant, steps))

    for order in sorted({*rules.deadlines, *rules.fixed_starts} & set(problem.orders.tolist())):
        ready = np.maximum(released(plant, order, slice(None), problem.now), problem.last_end)
        units = np.flatnonzero(plant.can_make[order]).tolist()
        runs = [run_from(plant, order, unit, ready[unit]) for unit in units]
        start, end = runs[0][0], min(ends[-1] for _, ends in runs)
        name = f'Order "{plant.orders[order]}"'
        if start > (fixed := rules.fixed_starts.get(order, np.inf)):
            found.append(
                f'{name} cannot start at {at(fixed)}: "{plant.units[units[0]]}" can first take it '
                f"at {at(start)}. Move or remove its fixed_start."
            )
        elif end > (deadline := rules.deadlines.get(order, np.inf)):
            found.append(
                f"{name} cannot meet its deadline at {at(deadline)}: no unit can end it before "
                f"{at(end)}. Move the deadline, or make it a due date."
            )
    for unit in range(len(plant.units) * bool(rules.fixed_starts)):
        mine = [o for o in rules.fixed_starts if plant.can_make[o, unit] and o in problem.orders]
        for first, second in pairwise(sorted(mine, key=rules.fixed_starts.__getitem__)):
            end = run_from(plant, first, unit, rules.fixed_starts[first])[1][-1]
            if end > rules.fixed_starts[second]:
                found.append(
                    f"The fixed starts of {listed([plant.orders[first], plant.orders[second]])} "
                    f'clash on "{plant.units[unit]}": the first ends at {at(end)}. Move one.'
                )
    if found:
        raise InputError(*found)


def no_schedule_found(best: FixedPlan) -> str:
    plant, rules = best.plant, best.plant.rules
    missed = [
        campaign
        for campaign in best.campaigns
        if campaign.end > rules.deadlines.get(campaign.order, np.inf)
        or campaign.start > rules.fixed_starts.get(campaign.order, np.inf)
    ]
    wanted = "avoids the forbidden sequences" if plant.has_forbidden_sequences else "is valid"
    if missed:  # the rivals have hard times too, and hold a unit that a missed order could use
        units = np.nonzero(plant.can_make[[campaign.order for campaign in missed]])[1]
        until = max(campaign.end for campaign in missed)
        rivals = [
            plant.orders[campaign.order]
            for campaign in best.campaigns
            if campaign.unit in units and campaign.start < until
            if campaign.order in rules.deadlines or campaign.order in rules.fixed_starts
        ]
        wanted = f"keeps the deadlines and fixed starts of {listed(rivals, 30)} together"
    return (
        f"No schedule was found that {wanted}"
        f"{' and ends within the horizon' * plant.horizon_is_given}. Relax a rule, allow "
        "another unit, add an order in between, or search for longer. In the best one found:"
    )
