"""Why each order at risk may be late.

The cause is measured: it is the source of delay whose removal, in the same scenarios, helps the
order most. If the order is late with all of them gone, the cause lies in the plan itself.
"""

from functools import cache, cached_property, partial, reduce
from weakref import WeakKeyDictionary

import numpy as np

from batchsched.simulator import UNFINISHED
from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.working_time import worked_by_edges
from batchsched_planner.report.causes.breaks import main_break, with_break
from batchsched_planner.report.causes.delays import Delays, Source
from batchsched_planner.report.causes.plan_causes import PlanCauses
from batchsched_planner.report.causes.waits import Waits
from batchsched_planner.report.facts.lateness import RISKY, finished_orders, orders_at_risk

NOTABLE = 0.1  # as a share of the scenarios in which an order is late
USUALLY = 0.75  # as a share of all scenarios
Trial = tuple[Source, int | None]  # a source of delay, on one unit or on all
# The terminal and the page each ask for the reasons, which take a while to measure.
_measured: WeakKeyDictionary[ExtendedEvaluation, dict[str, str]] = WeakKeyDictionary()


def reasons_for_risk(schedule: FixedPlan, evaluation: ExtendedEvaluation) -> dict[str, str]:
    """A sentence for each order at risk, with the most pressing order first."""
    if evaluation not in _measured:
        names = orders_at_risk(evaluation, finished_orders(schedule))
        position = {name: order for order, name in enumerate(schedule.plant.orders)}
        reasons = _Reasons(Waits(schedule), evaluation, [position[name] for name in names])
        _measured[evaluation] = {name: reasons.of(position[name]) for name in names}
    return dict(_measured[evaluation])


class _Reasons:
    """`at` is the position of a campaign among the schedule's."""

    def __init__(self, waits: Waits, evaluation: ExtendedEvaluation, risky: list[int]) -> None:
        self._waits, self._evaluation, self._risky = waits, evaluation, risky
        self._plant, self._chance_late = waits.schedule.plant, evaluation.chance_late
        self._in_the_plan = PlanCauses(waits)
        self._clock = cache(lambda calendar: worked_by_edges(calendar, 2 * waits.horizon))

    def of(self, order: int) -> str:
        plant, waits = self._plant, self._waits
        if order in waits.schedule.freeze_risks:
            return waits.schedule.freeze_risks[order]
        at, limit = waits.last_part[order], float(self._limit(order, plant.due))
        is_late_anyway = waits.complete[at] > limit
        if is_late_anyway and plant.history:  # Past batches may be faster than listed.
            is_late_anyway = self._delays.without_any[at, 0] + waits.wait_after[at] > limit
        if is_late_anyway:
            return self._in_the_plan.cause(at, limit)
        units = range(len(plant.units)) if plant.rules.is_multi_stage else [waits.units[at]]
        failing = [unit for unit in units if unit in plant.rules.failures]
        sources = [each for each in self._delays.sources if failing or each != Source.BREAKDOWNS]
        source, _ = self._most_help(at, [(each, None) for each in sources])
        if source is None and waits.statuses[at] == "running":
            return f"is still running on {waits.place(at)}, and may overrun"
        if source is None or source in (Source.NEW_ORDERS, Source.DUE_DATES):
            return source.value if source else "little slack for delays"
        tried = failing if source is Source.BREAKDOWNS else units
        _, unit = self._most_help(at, [(source, each) for each in tried])
        lateness = self._lateness(at, self._delays.as_drawn, self._delays.drawn.due)
        stop = main_break(self._delays, source, at, lateness)
        return with_break(waits, self._what_goes_wrong(at, source, unit, lateness > 0), stop)

    def _limit(self, order: int, due: IntArray) -> FloatArray:
        """The time that the order is at risk of missing, from (N,) or (S, N) due dates."""
        plant = self._plant
        hard = plant.rules.deadlines.get(order, np.inf)
        hard = min(hard, plant.horizon) if plant.horizon_is_given else hard
        is_due_date_at_risk = self._chance_late[plant.orders[order]] >= RISKY
        return np.minimum(due[..., order] if is_due_date_at_risk else np.inf, hard)

    def _lateness(self, at: int, ends: FloatArray, due: IntArray) -> FloatArray:
        limit = self._limit(self._waits.tasks[at], due).clip(max=self._waits.horizon)
        return (ends[at] + self._waits.wait_after[at] - limit).clip(0)

    @cached_property
    def _delays(self) -> Delays:
        ends, due = self._evaluation.completion, self._evaluation.due
        late = np.column_stack([ends[:, each] > self._limit(each, due) for each in self._risky])
        return Delays(self._waits, self._evaluation, late | (ends[:, self._risky] == UNFINISHED))

    def _most_help(self, at: int, trials: list[Trial]) -> Trial | tuple[None, None]:
        """That whose removal lowers the chance of being late most. Where none does so notably, it
        is the one that takes away the largest share of the lateness."""
        delays, help_from = self._delays, {}
        lateness = self._lateness(at, delays.as_drawn, delays.drawn.due)
        late = lateness > 0
        for source, unit in trials if late.any() else ():
            left = self._lateness(at, delays.without(source, unit), delays.sources[source].due)
            share_left = (left[late] / lateness[late]).clip(max=1)
            on_time, share_gone = 1 - np.count_nonzero(left) / late.sum(), 1 - share_left.mean()
            if share_gone > 0:
                help_from[source, unit] = on_time if on_time >= NOTABLE else 0, share_gone
        return max(help_from, key=help_from.__getitem__, default=(None, None))

    def _what_goes_wrong(self, at: int, source: Source, unit: int | None, late: BoolArray) -> str:
        waits, extra_work = self._waits, partial(self._delays.extra_work, source)
        place = "several units" if unit is None else self._plant.units[unit]
        batch, batches, extra = "another order's batch", "other orders' batches", np.zeros(1, int)
        queue = np.flatnonzero((waits.units == unit) & (waits.statuses != "done")).tolist()
        if there := [each for each in waits.route(at) if each in queue]:
            worst = max(there, key=lambda each: extra_work(each)[late].mean())
            if extra_work(worst)[late].mean() > self._held_up(at, source, unit)[late].mean():
                batch, batches, extra = "its batch", "its batches", extra_work(worst)
                place = waits.place(worst)
            elif ahead := [extra_work(each) for each in queue if each < worst]:
                batch, batches, extra = "a batch before it", "batches before it", np.sum(ahead, 0)
        how = "usually take longer than listed" if np.mean(extra > 0) >= USUALLY else "may run long"
        return source.value.format(batch=batch, batches=batches, place=place, run_long=how)

    def _held_up(self, at: int, source: Source, unit: int | None) -> FloatArray:
        """(S,) the working time by which other orders put off a stage, where they do so most."""
        drawn, calm = self._delays.as_drawn, self._delays.without(source, unit)
        route, longest = self._waits.route(at), np.zeros(drawn.shape[1])
        for stage in route:
            released, gaps = self._waits.needs(stage)
            ready = reduce(np.maximum, (calm[each] + gap for each, gap in gaps), released)
            others = (drawn[each] + gap for each, gap in gaps if each not in route)
            clock = self._clock(self._plant.rules.calendar(self._waits.units[stage]))
            held = np.interp(reduce(np.maximum, others, ready), *clock) - np.interp(ready, *clock)
            longest = np.maximum(longest, held)
        return longest
