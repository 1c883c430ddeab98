"""A short cut for a plain flow line: stages of like units that need no cleaning, which all orders
pass through, and where only the makespan counts. It is several times as quick as the general rule.
"""

import numpy as np

from batchsched.support.arrays import IntArray
from batchsched.support.compiled import index, inner
from batchsched_planner.search.multi_stage.costs import Score
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.rules import ListRule

# One whole number holds a time, an order and a unit, and sorts by the time.
ORDER_BITS = 16
UNIT_BITS = 12
TIME_SHIFT = ORDER_BITS + UNIT_BITS


@inner
def flow_line_score(
    network: TaskNetwork, rule: ListRule, orders: IntArray, keys: IntArray, plan: ListedPlan
) -> Score:
    """Each order takes the unit that is free first. The order that it takes over from is the next
    to end, so the orders come out sorted for the next stage."""
    count, stages = len(orders), len(rule.tasks)
    queue, busy, place, ends = keys[:count], keys[count:], 0, 0.0
    for turn in range(count):
        queue[turn] = orders[turn] << UNIT_BITS
    for stage in range(stages):
        tasks, durations = rule.tasks[stage], rule.durations[stage]
        units = network.unit_count[tasks[0]]
        for choice in range(units):
            busy[choice] = network.units_of[tasks[0], choice]
        busy[units] = 1 << 62
        for turn in range(count):
            coming, leaving = queue[index(turn)], busy[0]
            order, unit = (
                coming >> UNIT_BITS & (1 << ORDER_BITS) - 1,
                leaving & (1 << UNIT_BITS) - 1,
            )
            end = (max(coming, leaving) >> TIME_SHIFT) + durations[index(order)]
            key = end << TIME_SHIFT | order << UNIT_BITS | unit
            for slot in range(units):  # `busy` stays sorted, with no jump to mispredict.
                following = busy[index(slot + 1)]
                busy[index(slot)], key = min(key, following), max(key, following)
            queue[index(max(turn - units, 0))] = leaving
            task = tasks[index(order)]
            plan.listed[index(len(plan.listed) - 1 - place if rule.is_backwards else place)] = task
            plan.unit_of[index(task)] = unit
            place += 1
        ends = 0.0
        for slot in range(units):
            queue[count - units + slot] = busy[slot]
            ends += (busy[slot] >> TIME_SHIFT) / units
    makespan = np.float64(queue[count - 1] >> TIME_SHIFT)
    return Score(0.0, 0.0, network.plant.makespan_weight * makespan, 0.0, ends)
