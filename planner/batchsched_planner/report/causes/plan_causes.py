"""Why an order is late even if all goes as listed: a rule without which it would be in time, or
else what alone makes it late, or else the longest wait on its way."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from batchsched.scenarios import nominal_scenario
from batchsched.simulator import released
from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plain.plain_timing import run_from
from batchsched_planner.model.disruptions import NEVER
from batchsched_planner.model.wording import length_text
from batchsched_planner.report.causes.breaks import Loss, break_behind, with_break
from batchsched_planner.report.causes.delays import replay
from batchsched_planner.report.causes.waits import Waits
from batchsched_planner.report.facts.campaign_facts import before_each, working_times
from batchsched_planner.report.facts.lateness import needed_by
from batchsched_planner.report.facts.stages import in_a_sentence
from batchsched_planner.report.facts.stops import pauses_of
from batchsched_planner.report.labels import crew_text

_TO_BREAKS = "loses {} to breaks on "
_PAUSES = {
    "cleaning": "loses {} to cleaning on ",
    "wash": "loses {} to washing on ",
    "crew_wait": "waits {} for the crew on ",
}


class PlanCauses:
    """`at` is the position of an order's last campaign, and `limit` the time that it misses."""

    def __init__(self, waits: Waits) -> None:
        self._waits, self._plant, schedule = waits, waits.plant, waits.schedule
        self._campaigns, self._work = schedule.campaigns, working_times(schedule)
        self._before = before_each(schedule.plant, self._campaigns, schedule.progress)
        self._pauses, self._without = cache(lambda: pauses_of(schedule)), cache(self._eased)

    def cause(self, at: int, limit: float) -> str:
        plant, waits, own = self._plant, self._waits, self._campaigns[at]
        if plant.horizon_is_given and limit == plant.horizon < needed_by(plant, own.order):
            return "does not fit within the horizon"
        if limit <= waits.now:
            return "is already overdue"
        losses = [loss for each in waits.route(at) for loss in self._losses(each) if loss.steps > 0]
        late_by = waits.complete[at] - limit
        overrun = Loss(late_by, "little slack for delays", at, (own.end - late_by, own.end))
        longest, rule = max(losses, default=overrun), self._rule(at, limit)
        own_cause = None if rule else self._slower_unit(at, limit) or self._own_work(at, limit)
        if not (rule or own_cause or longest.words.startswith(_TO_BREAKS)):
            own_cause = self._working_hours(at, limit)
        stop = None if own_cause else break_behind(waits, longest, waits.ends)
        cause = rule or own_cause or longest.words.replace("{}", length_text(plant, longest.steps))
        return with_break(waits, cause, stop or break_behind(waits, overrun, waits.ends))

    def _rule(self, at: int, limit: float) -> str | None:
        """A crew, downtime or washes, without which the same plan would be in time."""
        rules, own = self._plant.rules, [self._waits.units[each] for each in self._waits.route(at)]
        down = tuple(unit for unit, calendar in rules.calendars.items() if calendar.downtime)
        trials = [(f"waiting for {crew_text(crew.name)}", crew.units) for crew in rules.crews]
        for rule, units in [*trials, ("downtime", down), ("washes", tuple(rules.washes))]:
            if units and self._without(rule, units)[at] <= limit:
                in_turn = sorted(units, key=lambda unit: unit not in own)
                cures = (unit for unit in in_turn if self._without(rule, (unit,))[at] <= limit)
                unit = next(cures, None) if rules.is_multi_stage else own[0]
                place = "several units" if unit is None else self._plant.units[unit]
                return f"is held up by {rule} on {place}"
        return None

    def _eased(self, rule: str, units: tuple[int, ...]) -> FloatArray:
        """When each campaign would be complete, if those units were free of the rule. The rule
        stays in the plant, so that the engine needs no other compiled code."""
        plant, rules = self._waits.schedule.plant, self._waits.schedule.plant.rules
        if rule == "washes":
            never = {unit: rules.washes[unit]._replace(every=NEVER) for unit in units}
            rules = replace(rules, washes=rules.washes | never)
        elif rule == "downtime":
            up = {u: replace(rules.calendar(u), downtime=(), _spelt_out={}) for u in units}
            rules = replace(rules, calendars=rules.calendars | up)
        else:
            crews = (c._replace(units=tuple(set(c.units) - set(units))) for c in rules.crews)
            rules = replace(rules, crews=tuple(crews))
        eased = replace(self._waits.schedule, plant=replace(plant, rules=rules))
        return replay(self._waits, eased, nominal_scenario(plant))[:, 0] + self._waits.wait_after

    def _slower_unit(self, at: int, limit: float) -> str | None:
        """If it would be late even as the first on its own unit, and not so on a faster one."""
        plant, task, unit = self._plant, self._campaigns[at].order, self._campaigns[at].unit
        if plant.rules.is_multi_stage or self._waits.statuses[at] != "planned":
            return None
        is_faster = plant.can_make[task] & (plant.duration[task] < self._work[at])
        own, *on_faster = (
            run_from(plant, task, each, float(released(plant, task, each, self._waits.now)))[1][-1]
            for each in [unit, *is_faster.nonzero()[0].tolist()]
        )
        is_cause = min(on_faster, default=own) <= limit < own
        return f"runs on a slower unit, {plant.units[unit]}" if is_cause else None

    def _own_work(self, at: int, limit: float) -> str | None:
        """If it would be late even with the plant to itself, and no break."""
        plant, waits, route = self._plant, self._waits, self._waits.route(at)
        left = [each for each in route if waits.statuses[each] == "planned"]
        if not left:
            if self._campaigns[at].start + self._work[at] + waits.wait_after[at] > limit:
                return f"has begun too late on {waits.place(at)}"
            is_cause = waits.complete[at] - sum(loss.steps for loss in self._losses(at)) > limit
            return f"is running slower than listed on {waits.place(at)}" if is_cause else None
        task, unit = self._campaigns[left[0]].order, self._campaigns[left[0]].unit
        begun = [each for each in route if each not in left][-1:]
        earliest = max([waits.now, *(self._campaigns[each].end for each in begun)])
        latest = limit - sum(self._work[each] for each in left)  # for the start of what is left
        if earliest > latest:
            if begun or task in plant.rules.part_made:
                return "too little time is left for the rest"
            if waits.now + plant.duration[task, plant.can_make[task]].min() > limit:
                return "due too soon for any unit"
            names = dict.fromkeys(plant.units[unit] for unit in waits.units[left])
            return f"due too soon for its work on {in_a_sentence(list(names))}"
        if plant.release[task] > latest:
            is_fixed = task in plant.rules.fixed_starts
            return "its fixed start leaves too little time" if is_fixed else "released too late"
        if plant.unit_release[unit] > latest:
            return f"{plant.units[unit]} is ready too late"
        latest -= sum(waits.wait_after[each] for each in left)
        if max(earliest, plant.release[task], *(waits.complete[each] for each in begun)) > latest:
            longest = max(begun + left, key=waits.wait_after.__getitem__)
            return f"the wait after its work on {waits.place(longest)} leaves too little time"
        complete, words, _ = self._last_input(left[0])
        return f"waits {words}" if complete > latest else None

    def _working_hours(self, at: int, limit: float) -> str | None:
        """If it would be late with the plant to itself, no other sequence can help."""
        plant, waits, ready = self._plant, self._waits, self._waits.now
        for each in waits.route(at):
            task, unit = self._campaigns[each].order, self._campaigns[each].unit
            if waits.statuses[each] != "planned":
                return None
            ready = run_from(plant, task, unit, float(max(ready, plant.release[task])))[1][-1]
            ready += waits.wait_after[each]
        is_released = plant.release[self._campaigns[waits.route(at)[0]].order] <= waits.now
        names = in_a_sentence(list(dict.fromkeys(map(waits.place, waits.route(at)))))
        cause = "due too soon" if is_released else "released too late"
        return f"{cause} for the working hours of {names}" if ready > limit else None

    def _last_input(self, at: int) -> tuple[float, str, int]:
        """When its stage before is complete, or the last of the orders that it is `after`."""
        waits = self._waits
        complete, last = max(((waits.complete[e], e) for e in waits.inputs(at)), default=(0, at))
        name = self._plant.order_name(self._campaigns[last].order)
        return complete, f"for order {name} on {waits.place(last)}", last

    def _losses(self, at: int) -> Iterator[Loss]:
        """What the order loses at one stage, from when it could begin there."""
        plant, waits, own = self._plant, self._waits, self._campaigns[at]
        if waits.statuses[at] == "done":
            return
        ready, place = max(float(plant.release[own.order]), waits.now), waits.place(at)
        complete, words, last = self._last_input(at)
        if last not in waits.route(at):
            yield Loss(complete - ready, "waits {} " + words, last, (ready, complete))
        ready = max(ready, complete)
        free, release = self._before[at].free_since, float(plant.unit_release[own.unit])
        words = "behind other orders on" if free >= release else "for the release of"
        queued, ready = ready, max(ready, free, release)
        yield Loss(ready - queued, f"waits {{}} {words} {place}", at, (queued, ready))
        rest = own.end - ready - self._work[at]
        for kind, words in _PAUSES.items():
            spans = [(max(p.start, ready), p.end) for p in self._pauses()[at] if p.kind == kind]
            steps = sum(max(end - start, 0) for start, end in spans)
            span = max(spans, key=lambda span: span[1] - span[0], default=(ready, ready))
            yield Loss(steps, words + place, at, span, is_for_crew=kind == "crew_wait")
            rest -= steps
        if waits.statuses[at] == "running":
            ready, calendar = own.start, plant.rules.calendar(own.unit)
            rest = own.end - ready - calendar.working_time(ready, own.end)
        if own.unit in plant.rules.calendars:
            yield Loss(rest, _TO_BREAKS + place, at, (ready, own.end))
