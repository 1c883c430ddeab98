"""The delays that the guard allows for, so that deadlines are kept with `deadline_chance`."""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.compiled import inlined, inner
from batchsched_planner.engine.timing import pausable_work, run_batches
from batchsched_planner.model.deadline_margins import (
    Confidence,
    has_deadlines_at_risk,
    margin,
    misses_when_reacting,
)
from batchsched_planner.model.durations import duration_cumulants, longest_delays
from batchsched_planner.model.packed import PackedPlant, windows_of
from batchsched_planner.model.plant import ExtendedPlant

# Past the nominal end: its mean, variance and third moment, and the two of `longest_delays`.
Delay = tuple[float, float, float, float, float]
NO_DELAY = (0.0, 0.0, 0.0, 0.0, 0.0)
_margin = inlined(margin)


class Caution(NamedTuple):
    before_fixed_start: float  # the steps that another task must leave free
    minds_delays: bool
    delays: Any  # (T, U, 5) each mode's Delay, if those are minded
    misses: float  # the chance of one that a choice may take
    confidence: Confidence


NO_CAUTION = Caution(0.0, False, np.zeros((1, 1, 5), np.float32), 0.0, Confidence(0.0, 0.0))


def caution_for(plant: ExtendedPlant, before_fixed_start: float) -> Caution:
    if not has_deadlines_at_risk(plant):
        return NO_CAUTION._replace(before_fixed_start=float(before_fixed_start))
    mean, variance, third = duration_cumulants(plant)
    parts = [mean - plant.duration, variance, third, *longest_delays(plant)]
    delays, misses = np.stack(parts, axis=-1, dtype=np.float32), misses_when_reacting(plant)
    return Caution(float(before_fixed_start), True, delays, misses, Confidence.of(1 - misses))


@inlined
def with_delay_of(caution: Caution, task: int, unit: int, delay: Delay) -> Delay:
    if not caution.minds_delays:
        return delay
    own = caution.delays[task, unit]
    mean, variance, third, longest, failure = delay
    return mean + own[0], variance + own[1], third + own[2], longest + own[3], failure + own[4]


@inlined
def steps_in_hand(caution: Caution, delay: Delay) -> float:
    """The working time that the delay is likely enough not to pass."""
    mean, variance, third, longest, failure = delay
    steps = float(max(mean + _margin(variance, third, caution.confidence), 0.0))
    return min(steps, longest) if failure <= caution.misses else steps


@inner
def delayed_end(
    plant: PackedPlant, task: int, unit: int, ready: float, end: float, steps: float
) -> float:
    """The end of a task that loses this much working time, where that hurts most."""
    if steps <= 0:
        return end
    mode, windows, spells = plant.modes[task, unit], windows_of(plant, unit), plant.no_breakdowns
    end = pausable_work(windows, spells, end, steps)[1]
    if mode.unbroken and mode.batches > 1:  # A slow first batch can push the next past a break.
        ready = pausable_work(windows, spells, ready, steps)[1]
        batch_time, batches = np.float64(mode.batch_time), np.int64(mode.batches)
        end = max(end, run_batches(windows, spells, ready, mode, batch_time, batches)[1])
    return end
