"""Fixed sequences followed through breaks, breakdowns and new orders, in compiled code.

A new order joins the end of the unit where it would end first, at nominal times from the last
order that unit has completed. One that may follow nothing waits for the next to come.
"""

import numpy as np

from batchsched.floor.disruptions import NEVER
from batchsched.planner.problem import Sequences
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios
from batchsched.simulator import UNFINISHED, Observation
from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, in_threads, inner
from batchsched.timing.campaigns import Facts, campaign_end, cleaning_of, facts_of, nominal_end


def followed(
    plant: Plant,
    sequences: Sequences,
    scenarios: Scenarios,
    last_product: IntArray,
    last_end: FloatArray,
    now: float,
    ends: FloatArray,
) -> FloatArray:
    """Fill in the (S, N) ends, with infinity for an order left over. Returns the (S,) cleaning."""
    facts, spells = facts_of(plant, max(now, last_end.max())), scenarios.spells(plant)
    arrival, (queues, lengths) = scenarios.arrival(plant), _queues(plant, sequences)

    def one(s: int) -> float:
        future = scenarios.batch_times[s].astype(np.int32), np.ascontiguousarray(spells[s])
        past = last_product.astype(np.int64), last_end[s].copy(), float(now)
        new = _by_arrival(plant, arrival[s])
        return _follow(
            facts, *future, *past, queues.copy(), lengths.copy(), arrival[s], new, ends[s]
        )

    return np.array(in_threads(one, range(len(scenarios))))


def with_new_orders(sequences: Sequences, seen: Observation) -> Sequences:
    """The sequences as they have grown by now."""
    plant, (queues, lengths) = seen.plant, _queues(seen.plant, sequences)
    unknown = np.zeros(0, np.int32), np.zeros((len(lengths), 0, 2), np.int32)
    past = plant.last_product.astype(np.int64), np.zeros(len(lengths)), 0.0
    ends = np.where(seen.completion == UNFINISHED, np.inf, seen.completion)
    new = _by_arrival(plant, seen.arrival)
    _follow(facts_of(plant), *unknown, *past, queues, lengths, seen.arrival, new, ends)
    return tuple(tuple(queue[:n].tolist()) for queue, n in zip(queues, lengths, strict=True))


def _queues(plant: Plant, sequences: Sequences) -> tuple[IntArray, IntArray]:
    lengths = np.array([len(sequence) for sequence in sequences])
    queues = np.zeros((len(lengths), lengths.max() + plant._floor.spare_orders), np.int64)
    for queue, sequence in zip(queues, sequences, strict=True):
        queue[: len(sequence)] = sequence
    return queues, lengths


def _by_arrival(plant: Plant, arrival: IntArray) -> IntArray:
    new = plant.booked + np.flatnonzero(arrival[plant.booked :] != NEVER)
    return new[np.argsort(arrival[new], kind="stable")]


@hot
def _follow(
    facts: Facts,
    times: IntArray,
    spells: IntArray,
    last_product: IntArray,
    last_end: FloatArray,
    now: float,
    queues: IntArray,
    lengths: IntArray,
    arrival: IntArray,
    new: IntArray,
    ends: FloatArray,
) -> float:
    """Without `times`, the ends are given as far as they are known, and only the queues grow."""
    cleaning = 0.0
    for unit in range(len(queues) * (len(times) > 0)):
        before, end = last_product[unit], last_end[unit]
        for order in queues[unit, : lengths[unit]]:
            cleaning += max(cleaning_of(facts, unit, before, order), 0)
            end = campaign_end(facts, times, spells[unit], order, unit, before, end, now)[1]
            ends[order], before = end, facts.product[order]

    for latest in range(len(new)):
        time, at = np.float64(arrival[new[latest]]), 0
        if len(times):
            ends[new[latest]] = np.inf
        while at <= latest:  # those placed are struck out
            order, chosen, soonest = new[at], -1, np.inf
            at += 1
            for unit in range(len(queues) * (order >= 0)):
                if facts.recipes[order, unit, 0]:
                    queue, past = (
                        queues[unit, : lengths[unit]],
                        (last_product[unit], last_end[unit]),
                    )
                    end = _forecast(facts, unit, queue, *past, ends, order, time)
                    chosen, soonest = unit if end < soonest else chosen, min(end, soonest)
            if chosen < 0:
                continue
            before, end = last_product[chosen], last_end[chosen]
            if lengths[chosen]:
                tail = queues[chosen, lengths[chosen] - 1]
                before, end = facts.product[tail], ends[tail]
            if len(times):
                cleaning += cleaning_of(facts, chosen, before, order)
                past = before, max(end, arrival[order])
                ends[order] = campaign_end(
                    facts, times, spells[chosen], order, chosen, *past, time
                )[1]
            queues[chosen, lengths[chosen]], new[at - 1] = order, -1
            lengths[chosen] += 1
            at = 0  # it may be just what an earlier order can follow
    return cleaning


@inner
def _forecast(
    facts: Facts,
    unit: int,
    queue: IntArray,
    before: int,
    end: float,
    ends: FloatArray,
    new: int,
    time: float,
) -> float:
    for order in queue:
        if ends[order] <= time:
            end = ends[order]
        else:
            end = nominal_end(facts, order, unit, before, end, 0.0)[1]
            end = max(end, time + 1)
        before = facts.product[order]
    if cleaning_of(facts, unit, before, new) < 0:
        return np.inf
    return nominal_end(facts, new, unit, before, max(end, time), time)[1]
