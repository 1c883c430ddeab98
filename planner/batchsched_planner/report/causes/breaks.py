"""The night, weekend or downtime that turns a small delay into a large one."""

from collections import defaultdict
from datetime import datetime, timedelta
from typing import NamedTuple, cast

from batchsched.support.arrays import FloatArray
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.clock import as_text, shown
from batchsched_planner.report.causes.delays import Delays, Source
from batchsched_planner.report.causes.waits import Waits
from batchsched_planner.report.labels import crew_text

TRACED = 20  # of an order's late scenarios, which is enough to tell where its delay grows
OFTEN = 0.25  # as a share of those
DEAD_OF_NIGHT = timedelta(hours=3)  # A break that holds this time of day is a night.


class Loss(NamedTuple):
    """Steps that a campaign loses within a span of time."""

    steps: float
    words: str  # with a gap for the length
    at: int
    span: tuple[float, float]
    is_for_crew: bool = False


class Break(NamedTuple):
    who: str  # a unit or a crew
    calendar: Calendar
    start: float
    end: float

    def within(self, start: float, end: float) -> float:
        return max(min(end, self.end) - max(start, self.start), 0)


def break_behind(waits: Waits, loss: Loss, ends: FloatArray) -> Break | None:
    """One that makes half of the loss or more, in its campaign or in those that it waits for."""
    for at, ready in waits.chain(loss.at, ends):
        span = max(loss.span[0], ready - waits.cleaning[at]), min(loss.span[1], ends[at])
        for stop in _breaks_met(waits, at, *span, loss.is_for_crew):
            if stop.within(*span) >= loss.steps / 2:
                return stop
        if ready <= loss.span[0]:
            break
    return None


def main_break(delays: Delays, source: Source, at: int, lateness: FloatArray) -> Break | None:
    """One that often strikes, if breaks do so in the scenarios with most of the (S,) lateness."""
    rows, found = lateness.nonzero()[0][:TRACED], defaultdict(list)
    for row in rows:
        ends = delays.as_drawn[:, row]
        overrun = Loss(lateness[row], "", at, (ends[at] - lateness[row], ends[at]))
        stop = break_behind(delays.waits, overrun, ends) or _break_upstream(delays, source, at, row)
        found[stop].append(lateness[row])
    common = [stop for stop in found if stop and len(found[stop]) >= OFTEN * len(rows)]
    breaks_matter = sum(found[None]) < lateness[rows].sum() / 2
    return max(common, key=lambda stop: sum(found[stop])) if common and breaks_matter else None


def _break_upstream(delays: Delays, source: Source, last: int, row: int) -> Break | None:
    """One that makes half of the order's delay or more in a scenario, before the order is due."""
    waits, drawn, calm = delays.waits, delays.as_drawn[:, row], delays.without(source, None)[:, row]
    if (half := (drawn[last] - calm[last]) / 2) <= 0:
        return None
    for at, ready in waits.chain(last, drawn):  # back to where the delay was still small
        if ready - (calm_ready := waits.ready(at, calm)[0]) <= half:
            break
    rules, own, cleaning = waits.plant.rules, waits.campaigns[at], waits.cleaning[at]
    span, calm_span = (ready - cleaning, drawn[at]), (calm_ready - cleaning, calm[at])
    added = drawn[at] - calm[at] - (ready - calm_ready) - delays.extra_work(source, at)[row]
    stands_idle = added >= half and source is not Source.BREAKDOWNS
    # A batch that may not pause also leaves its unit idle before the break.
    idle = rules.unbroken[own.order, own.unit] if stands_idle and rules.calendars else 0
    for stop in _breaks_met(waits, at, *span, crew=False):
        if stop.within(*span) - stop.within(*calm_span) + idle >= half:
            return stop
    if stands_idle and (cleaning or own.unit in rules.washes):
        return break_behind(waits, Loss(2 * half, "", at, span, is_for_crew=True), drawn)
    return None


def with_break(waits: Waits, sentence: str, stop: Break | None) -> str:
    if stop is None or ("downtime" in (name := _name(waits, stop)) and "downtime" in sentence):
        return sentence
    who = "which" if sentence.endswith(f" {stop.who}") else f"and {stop.who} then"
    return f"{sentence}, {who} stops for {name}"


def _name(waits: Waits, stop: Break) -> str:
    """As a planner would say it. From a week ahead on, that needs a date."""
    if waits.plant.start is None:
        return f"the downtime until {as_text(shown(waits.plant, stop.end))}"
    down = [max(span[0], stop.start) for span in stop.calendar.downtime if stop.within(*span)]
    times = min(down, default=stop.start), stop.end, waits.now
    start, end, now = (cast(datetime, shown(waits.plant, time)) for time in times)
    day, kind = start, "downtime" if down else "break"
    night = (end - DEAD_OF_NIGHT).replace(hour=0, minute=0) + DEAD_OF_NIGHT  # the last one
    sunday = night - timedelta(days=night.isoweekday() % 7)
    if not down and end - start < timedelta(days=1) and start <= night:
        day, kind = night - timedelta(days=1), "night"
    elif not down and start <= sunday:
        day, kind = sunday - timedelta(days=1), "weekend"
    if (day.date() - now.date()).days >= 7:
        return f"the {kind} of {day.day} {day:%B}"
    return {"weekend": "the weekend", "night": f"{day:%A} night"}.get(kind, f"{day:%A}'s {kind}")


def _breaks_met(waits: Waits, at: int, start: float, end: float, crew: bool) -> list[Break]:
    """The whole of each that reaches into that time."""
    unit, rules = waits.campaigns[at].unit, waits.plant.rules
    who, calendar = waits.plant.units[unit], rules.calendar(unit)
    if crew and (cleaners := rules.crew_of(unit)):
        who, calendar = crew_text(cleaners.name), cleaners.calendar
    edges = calendar.windows(end).ravel()[1:-1]  # where each break starts and ends
    first, last = edges.searchsorted(start, "right") // 2, (edges.searchsorted(end) + 1) // 2
    return [Break(who, calendar, *span) for span in edges.reshape(-1, 2)[first:last].tolist()]
