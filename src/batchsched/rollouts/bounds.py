"""Giving up on a policy part-way, once it is certain to be too dear to matter to the search.

This looks at the scenarios' futures, which the policy itself never sees.
"""

import math

import numpy as np

from batchsched.rollouts.layout import NEVER, PlantArrays, ScenarioBlock, Work
from batchsched.simulator import PENALTY_WEIGHT
from batchsched.support.compiled import index, inlined

i32 = np.int32


@inlined
def least_cost(plant: PlantArrays, block: ScenarioBlock, work: Work, time: int) -> float:
    """What the policy costs at least, whatever it decides from `time` on, penalty included.

    It is the mean over the `block.judged_on` dearest lanes.
    """
    ahead, lanes = work.ahead[0], len(block.due)
    for lane in range(lanes):
        episode = work.episodes[lane]
        running_up = PENALTY_WEIGHT * math.sqrt(episode.excess) * (time - episode.since)
        ahead.cost[lane] = block.penalty_scale * (episode.penalty + running_up)
        ahead.makespan[lane] = 0
    for order in range(len(plant.due)):
        _earliest_ends(plant, block, work, order, time)
        weight = plant.weight[order]
        for lane in range(lanes):
            ahead.makespan[lane] = max(ahead.makespan[lane], ahead.end[lane])
            ahead.cost[lane] += weight * max(ahead.end[lane] - block.due_by_order[order, lane], 0.0)
    total = 0.0
    for lane in range(lanes):
        ahead.cost[lane] += plant.makespan_weight * ahead.makespan[lane]
        total += ahead.cost[lane]
    if block.judged_on < lanes:
        total = _sum_of_dearest(work, lanes, block.judged_on)
    return total / block.judged_on


@inlined
def _earliest_ends(
    plant: PlantArrays, block: ScenarioBlock, work: Work, order: int, time: int
) -> None:
    """As if the order came next on its best unit, with no cleaning."""
    ahead, lanes = work.ahead[0], len(block.due)
    horizon, full_mask = i32(plant.horizon), plant.full_mask
    for lane in range(lanes):
        ahead.end[lane] = horizon
    for unit in range(len(plant.unit_release)):
        if plant.batches[order, unit]:
            released = i32(max(time, plant.release[order], plant.unit_release[unit]))
            campaign = index(plant.campaign[order, unit])
            for lane in range(lanes):
                start = max(work.free_at[unit, lane], released)
                end = i32(start + block.durations[campaign, lane])
                ahead.end[lane] = min(ahead.end[lane], end)
    for lane in range(lanes):
        begun = work.done_at[order, lane]  # Under the paper's mask, a second unit may overtake it.
        ahead.end[lane] = min(begun, horizon if full_mask & (begun != NEVER) else ahead.end[lane])


@inlined
def _sum_of_dearest(work: Work, lanes: int, count: int) -> float:
    cost, total = work.ahead[0].cost, 0.0
    for _ in range(count):
        dearest, most = 0, -1.0
        for lane in range(lanes):
            if cost[lane] > most:
                dearest, most = lane, cost[lane]
        total, cost[index(dearest)] = total + most, -1.0
    return total
