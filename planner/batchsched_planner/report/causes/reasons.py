"""Why each order at risk may be late.

The cause is measured: it is the source of delay whose removal, in the same scenarios, helps the
order most. If the order is late with all of them gone, the cause lies in the plan itself.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from batchsched.support.arrays import BoolArray, FloatArray, IntArray
from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.working_time import worked_by_edges
from batchsched_planner.report.causes.delays import Delays, Replay, Source, ends_of
from batchsched_planner.report.causes.plan_causes import PlanCauses, at_stage
from batchsched_planner.report.facts.campaign_facts import last_parts, positions
from batchsched_planner.report.facts.lateness import RISKY, finished_orders, orders_at_risk

NOTABLE = 0.1  # as a share of the scenarios in which an order is late
USUALLY = 0.75  # as a share of all scenarios

_SENTENCES = {
    Source.NEW_ORDERS: "new orders may go ahead of it",
    Source.BREAKDOWNS: "its unit may break down",
    Source.DUE_DATES: "its due date may move",
}
# The terminal and the page each ask for the reasons, which take a while to measure.
_measured: WeakKeyDictionary[ExtendedEvaluation, dict[str, str]] = WeakKeyDictionary()


def reasons_for_risk(schedule: FixedPlan, evaluation: ExtendedEvaluation) -> dict[str, str]:
    """A sentence for each order at risk, with the most pressing order first."""
    if evaluation not in _measured:
        names = orders_at_risk(evaluation, finished_orders(schedule))
        position = {name: order for order, name in enumerate(schedule.plant.orders)}
        reasons = _Reasons(schedule, evaluation, [position[name] for name in names])
        _measured[evaluation] = {name: reasons.of(position[name]) for name in names}
    return dict(_measured[evaluation])


class _Reasons:
    """`at` is the position of a campaign among the schedule's."""

    def __init__(
        self, schedule: FixedPlan, evaluation: ExtendedEvaluation, risky: list[int]
    ) -> None:
        self._schedule, self._evaluation, self._risky = schedule, evaluation, risky
        self._plant, self._campaigns = schedule.plant, schedule.campaigns
        self._statuses, self._batches = schedule.statuses(), schedule.batches()
        self._cleaning = schedule.cleaning()
        self._last_part = last_parts(self._campaigns, self._statuses)
        chances = evaluation.chance_late.values()
        self._chance_late = dict(zip(self._plant.order_book, chances, strict=True))
        self._is_multi_stage = self._plant.rules.is_multi_stage
        self._in_the_plan = PlanCauses(schedule)

    def of(self, order: int) -> str:
        if order in self._schedule.freeze_risks:
            return self._schedule.freeze_risks[order]
        at = self._last_part[order]
        limit = float(self._limit(order, self._plant.due))
        is_late_anyway = self._schedule.completion(self._campaigns[at]) > limit
        if is_late_anyway and self._plant.history:  # Past batches may be faster than listed.
            is_late_anyway = bool(self._delays.ends_without_any[order] > limit)
        if is_late_anyway:
            return self._in_the_plan.cause(at, limit)
        source = self._main_source(at)
        if source is None:
            is_running = self._statuses[at] == "running"
            return "is still running, and may overrun" if is_running else "little slack for delays"
        if self._is_multi_stage and source is Source.BREAKDOWNS:
            return "a unit may break down"
        if self._is_multi_stage and source not in _SENTENCES:
            return self._in_batches_of_route(at, source)
        return _SENTENCES.get(source) or self._in_batches(at, source)

    def _limit(self, order: int, due: IntArray) -> FloatArray:
        """The time that the order is at risk of missing, from (N,) or (S, N) due dates."""
        plant = self._plant
        hard = plant.rules.deadlines.get(order, np.inf)
        if plant.horizon_is_given:
            hard = min(hard, plant.horizon)
        is_due_date_at_risk = self._chance_late[order] >= RISKY
        return np.minimum(due[..., order] if is_due_date_at_risk else np.inf, hard)

    def _lateness(self, order: int, replay: Replay) -> FloatArray:
        """(S,) in steps. An order that is unfinished is late by the whole horizon."""
        ends = replay.ends[:, order]
        lateness = (ends - self._limit(order, replay.scenarios.due)).clip(0)
        return np.where(np.isinf(ends), self._plant.horizon, lateness)

    @cached_property
    def _delays(self) -> Delays:
        ends, due = ends_of(self._evaluation), self._evaluation.due
        late = [ends[:, order] > self._limit(order, due) for order in self._risky]
        return Delays(self._schedule, self._evaluation, np.column_stack(late))

    def _main_source(self, at: int) -> Source | None:
        """That whose removal puts the order on time most often. Where no removal does so with any
        frequency, it is the one that takes away the largest share of the lateness."""
        order, unit = self._campaigns[at].order, self._campaigns[at].unit
        lateness = self._lateness(order, self._delays.as_drawn)
        late = lateness > 0
        if not late.any():
            return None
        help_from = {}
        for source, replay in self._delays.without.items():
            is_reached = self._is_multi_stage or unit in self._plant.rules.failures
            if source is Source.BREAKDOWNS and not is_reached:
                continue  # Those of other units reach it only through new orders.
            share_left = (self._lateness(order, replay)[late] / lateness[late]).clip(max=1)
            on_time, share_gone = np.mean(share_left == 0), 1 - share_left.mean()
            if share_gone > 0:
                help_from[source] = on_time if on_time >= NOTABLE else 0, share_gone
        return max(help_from, key=help_from.__getitem__, default=None)

    def _in_batches(self, at: int, source: Source) -> str:
        late = self._lateness(self._campaigns[at].order, self._delays.as_drawn) > 0
        own = self._extra_work(at, source)
        is_own = True
        if self._follows_open_work(at):
            is_own = own[late].mean() >= self._wait_for_others(at, source)[late].mean()
        if source is Source.OFF_SPEC:
            sentence = f"{'a batch' if is_own else 'a batch before it'} may be off spec"
        else:
            extra = own if is_own else self._extra_work_ahead[at]
            is_usual = np.mean(extra > 0) >= USUALLY
            sentence = "its batches" if is_own else "batches before it"
            sentence += " usually take longer than listed" if is_usual else " may run long"
        if self._is_pushed_past_a_break(at, late):
            sentence += ", which pushes it past a break"
        return sentence

    def _in_batches_of_route(self, at: int, source: Source) -> str:
        """Its own batches are named, with their stage, if they make half of the delay or more."""
        order, unit = self._campaigns[at].order, self._campaigns[at].unit
        late = self._lateness(order, self._delays.as_drawn) > 0
        route = positions(self._plant.route(order), self._last_part)
        extra = {
            each: self._extra_work(each, source) for each in route if self._statuses[each] != "done"
        }
        drawn, without = (
            self._worked(unit, replay.ends[late, order] - self._plant.wait_after[order, unit])
            for replay in (self._delays.as_drawn, self._delays.without[source])
        )
        own = {each: float(steps[late].mean()) for each, steps in extra.items()}
        worst = max(own, key=own.__getitem__)
        if own[worst] <= 0 or sum(own.values()) < (drawn - without).mean() / 2:
            is_off_spec = source is Source.OFF_SPEC
            return (
                "a batch before it may be off spec"
                if is_off_spec
                else "batches before it may run long"
            )
        stage = at_stage(self._plant, self._campaigns[worst].order)
        if source is Source.OFF_SPEC:
            return f"a batch{stage} may be off spec"
        is_usual = np.mean(extra[worst] > 0) >= USUALLY
        how = "usually take longer than listed" if is_usual else "may run long"
        return f"its batches{stage} {how}"

    def _extra_work(self, at: int, source: Source) -> IntArray:
        """(S,) the steps that the source adds to the campaign's own batches."""
        cell = self._campaigns[at].order, self._campaigns[at].unit
        end = self._delays.first_batch[cell] + self._plant.batches[cell]
        columns = slice(end - self._batches[at], end)  # The rest of an order has its last batches.
        drawn, without = (
            replay.scenarios.batch_times[:, columns].sum(1, np.int64)
            for replay in (self._delays.as_drawn, self._delays.without[source])
        )
        return drawn - without

    @cached_property
    def _extra_work_ahead(self) -> IntArray:
        """(campaigns, S) the steps that long batches add to all the work ahead on the unit."""
        ahead = np.zeros((len(self._campaigns), len(self._delays.as_drawn.ends)), np.int32)
        for at in range(len(ahead)):
            if self._follows_open_work(at):
                ahead[at] = ahead[at - 1] + self._extra_work(at - 1, Source.LONG_BATCHES)
        return ahead

    def _follows_open_work(self, at: int) -> bool:
        follows = at > 0 and self._campaigns[at - 1].unit == self._campaigns[at].unit
        return follows and self._statuses[at - 1] != "done"

    def _wait_for_others(self, at: int, source: Source) -> FloatArray:
        """(S,) the working time by which the source holds up the campaign's start."""
        campaign, ahead = self._campaigns[at], self._campaigns[at - 1].order
        released = self._worked(campaign.unit, self._schedule.plant_left.release[campaign.order])
        drawn, without = (
            (self._worked(campaign.unit, replay.ends[:, ahead]) + self._cleaning[at]).clip(released)
            for replay in (self._delays.as_drawn, self._delays.without[source])
        )
        return drawn - without

    def _is_pushed_past_a_break(self, at: int, late: BoolArray) -> bool:
        """Whether it would mostly be on time, if its unit worked on from its nominal end."""
        campaign, drawn = self._campaigns[at], self._delays.as_drawn
        order, unit = campaign.order, campaign.unit
        if unit not in self._plant.rules.calendars:
            return False
        delay = self._worked(unit, drawn.ends[:, order]) - self._worked(unit, campaign.end)
        would_be_on_time = campaign.end + delay <= self._limit(order, drawn.scenarios.due)
        return bool(would_be_on_time[late].mean() > 0.5)

    def _worked(self, unit: int, times: FloatArray | float) -> FloatArray:
        return np.asarray(np.interp(times, *self._clocks[unit]))

    @cached_property
    def _clocks(self) -> list[tuple[FloatArray, FloatArray]]:
        plant = self._plant
        until = max(plant.horizon, float(self._evaluation.completion.max()))
        calendars = [plant.rules.calendar(unit) for unit in range(len(plant.units))]
        clocks = {calendar: worked_by_edges(calendar, until) for calendar in set(calendars)}
        return [clocks[calendar] for calendar in calendars]
