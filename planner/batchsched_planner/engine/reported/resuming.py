"""An episode at nominal times that goes on from progress, on the engine or in its plain twin."""

import math
from collections import deque
from dataclasses import replace

import numpy as np

from batchsched.scenarios import nominal_scenario
from batchsched.simulator import UNFINISHED, Campaign, Rests, Scheduler
from batchsched_planner.engine.known import NO_TASK, Known
from batchsched_planner.engine.loop import new_trace, next_turn_from_python
from batchsched_planner.engine.plain.plain_run_state import TaskRun
from batchsched_planner.engine.plain.simulator import ExtendedSimulator
from batchsched_planner.engine.playing import Decider, futures_of
from batchsched_planner.engine.reported.origin import known_after
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import ENDING
from batchsched_planner.model.packed import PackedPlant, pack
from batchsched_planner.model.plant import ExtendedPlant


def with_time_to_finish(plant: ExtendedPlant, done: Progress) -> ExtendedPlant:
    """A horizon that was not given is only long enough for a start at time 0."""
    latest = max([done.now, *(campaign.end for campaign in done.campaigns(plant))])
    return replace(plant, horizon=math.ceil(pack(plant, latest).stop))


def known_now(plant: ExtendedPlant, packed: PackedPlant, done: Progress) -> Known:
    """Work that should have ended by now, at nominal times, is taken to have ended."""
    known = known_after(plant, packed, done)
    if known.run_state is None:  # With stages, it ends in the first turn, and unblocks others.
        known.units["running"][known.units["last_end"] <= done.now] = NO_TASK
    return known


def rest_on_the_engine(plant: ExtendedPlant, decider: Decider) -> list[Campaign]:
    """What a decider begins from what it knows. The end of unfinished work is UNFINISHED."""
    packed, known = decider.packed, decider.known
    futures, trace = futures_of(plant, nominal_scenario(plant)), new_trace(packed, 1, known)
    goes_on = next_turn_from_python(packed, futures, known, trace, True)
    is_busy = known.units["running"] != NO_TASK
    if known.run_state:
        is_busy &= trace.run_state.runs["phase"] == ENDING
    trace.units["end"][is_busy] = known.units["last_end"][is_busy]
    if known.run_state and (known.units["last_end"][is_busy] <= known.clock["now"]).any():
        goes_on = next_turn_from_python(packed, futures, known, trace, False)
    unit_of: dict[int, int] = {}
    while goes_on:
        decider.decide()
        unit_of |= {task: unit for unit, task in enumerate(known.units["chosen"].tolist())}
        goes_on = next_turn_from_python(packed, futures, known, trace, False)
    starts, ends = trace.start[0].tolist(), trace.end[0].tolist()
    unit_of.pop(NO_TASK, None)
    for task, unit in unit_of.items():
        ends[task] -= int(plant.wait_after[task, unit]) if ends[task] != UNFINISHED else 0
    return [Campaign(task, unit, starts[task], ends[task]) for task, unit in unit_of.items()]


def rest_step_by_step(plant: ExtendedPlant, scheduler: Scheduler, done: Progress) -> list[Campaign]:
    """The campaigns that any scheduler makes after `done`. It may keep a record of its episode, as
    the paper's network does, so it is first shown the past, and its choices there are ignored."""
    simulator = _ResumedSimulator(plant, done)
    resting = scheduler if isinstance(scheduler, Rests) else None
    now = math.ceil(done.now)
    for step in simulator.steps_with_news(now) if resting else range(now):
        simulator.go_to(step)
        scheduler(simulator.observe())
    simulator.go_to(now)
    while not simulator.over:
        seen = simulator.observe()
        control = scheduler(seen)
        rests = resting and np.array_equal(control, seen.running)
        simulator.step(control, until=resting.rests_until(seen) if resting and rests else 0)
    reported = set(done.orders)
    return [campaign for campaign in simulator.campaigns if campaign.order not in reported]


class _ResumedSimulator(ExtendedSimulator):
    """It counts whole steps, so reported times are rounded up. Running work is taken to wait for
    no crew."""

    def __init__(self, plant: ExtendedPlant, done: Progress) -> None:
        super().__init__(plant, nominal_scenario(plant))
        self._reported = sorted(done.campaigns(plant), key=lambda each: (each.start, each.end))
        self._now, self._begun = done.now, set(done.orders)
        self._idle, self._products_now = done.idle_units(plant), done.last_products(plant)
        past, self._first_step = done.past_washes(plant), math.ceil(done.now)
        self._run_state.since_wash = past.since_wash
        self._run_state.past_calls += past.calls

    def steps_with_news(self, until: int) -> list[int]:
        steps = {0, *(math.ceil(campaign.end) for campaign in self._reported)}
        return sorted(step for step in steps if 0 <= step < until)

    def go_to(self, step: int) -> None:
        """To the state that the reported work gives at this step, or at a later one than before."""
        self.time = step
        self._inventory[:] = 0
        for campaign in self._reported:
            if campaign.start < step or step >= self._now:
                self._take_in(campaign)
        for unit, idle in self._idle.items() if step >= self._now else ():
            self._last_product[unit] = self._products_now[unit]
            self._last_end[unit] = math.ceil(idle.free)
        self._control = self._running.copy()
        self._run_state.product = self._last_product.tolist()
        self._unmade = int((self._ended[: self.plant.booked] == UNFINISHED).sum())
        self._note_links()

    def _take_in(self, campaign: Campaign) -> None:
        plant, order, unit = self.plant, campaign.order, campaign.unit
        end, batches = math.ceil(campaign.end), int(plant.batches[order, unit])
        # Only the last batch's end is known, so the others are spread evenly before it.
        batch_ends = np.ceil(np.linspace(campaign.start, campaign.end, batches + 1)[1:])
        to_come = sorted({int(each) for each in batch_ends if each > self.time})
        self._inventory[order] += (batches - len(to_come)) * plant.batch_size[order, unit]
        self._batch_ends[unit], self._running[unit] = to_come, order if to_come else plant.idle
        self._last_product[unit], self._last_end[unit] = plant.product[order], end
        run_state = self._run_state
        run_state.runs[unit] = None
        if to_come:
            run_state.runs[unit] = TaskRun(order, self.time, end, deque(), campaign.start, to_come)
        elif order in self._begun:
            self._ended[order] = max(end, 0)  # It may have ended before the plant's start.
            complete = max(end + int(plant.wait_after[order, unit]), 0)
            run_state.completion[order] = self.completion[order] = complete
