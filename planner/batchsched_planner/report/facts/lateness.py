"""Which orders have finished late, which may be late, and how many to expect."""

from collections.abc import Collection

import numpy as np

from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.report.facts.campaign_facts import last_parts, states_of

RISKY = 0.2  # the chance of being late from which an order is at risk
AT_RISK = f"late in {RISKY:.0%} of the scenarios or more, or past its deadline in any"


def orders_at_risk(evaluation: ExtendedEvaluation, finished: Collection[int] = ()) -> list[str]:
    """Those that may miss a deadline come first. An order that has `finished` is no risk."""
    late, past_deadline = evaluation.chance_late, evaluation.chance_past_deadline
    risky = [
        name
        for order, name in zip(evaluation.plant.order_book, late, strict=True)
        if (late[name] >= RISKY or past_deadline.get(name)) and order not in finished
    ]
    return sorted(risky, key=lambda name: (-past_deadline.get(name, 0), -late[name]))


def finished_orders(schedule: FixedPlan) -> dict[int, float]:
    """When each order was complete, of those that are neither being made nor on hold."""
    campaigns, states = schedule.campaigns, states_of(schedule)
    return {
        task: schedule.completion(campaigns[at])
        for task, at in last_parts(campaigns, states).items()
        if states[at] == "done" and schedule.plant.last_task[task] == task
    }


def finished_late(schedule: FixedPlan) -> list[str]:
    """The orders that have ended after their due date or their deadline, by end."""
    plant, ends = schedule.plant, finished_orders(schedule)
    late = [order for order, end in ends.items() if end > needed_by(plant, order)]
    return [plant.orders[order] for order in sorted(late, key=ends.__getitem__)]


def expected_late_orders(evaluation: ExtendedEvaluation) -> float:
    late = late_orders(evaluation)
    return float(late.sum() / len(late))


def late_orders(evaluation: ExtendedEvaluation) -> BoolArray:
    """(S, order book). An order that misses its deadline is late, whatever its due date."""
    plant = evaluation.plant
    return is_late(plant, evaluation.completion, evaluation.due)[:, plant.order_book]


def is_late(plant: ExtendedPlant, ends: FloatArray | IntArray, due: IntArray) -> BoolArray:
    """(S, N) whether each order misses its due date or its deadline."""
    late = (ends > due) | (ends == UNFINISHED)
    for order, deadline in plant.rules.deadlines.items():
        late[:, order] |= ends[:, order] > deadline
    return late


def needed_by(plant: ExtendedPlant, order: int) -> float:
    """Its due date or its deadline, whichever comes first."""
    return float(min(plant.due[order], plant.rules.deadlines.get(order, np.inf)))
