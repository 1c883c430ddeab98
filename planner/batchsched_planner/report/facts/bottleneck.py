"""What holds the plant back: the one stage, unit or crew whose relief saves clearly the most."""

from dataclasses import replace
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.clock import in_time_unit
from batchsched_planner.report.facts import relief
from batchsched_planner.report.facts.campaign_facts import all_done
from batchsched_planner.report.facts.differences import cost_difference, on_late_orders
from batchsched_planner.report.facts.lateness import expected_late_orders
from batchsched_planner.report.facts.stages import in_a_sentence

CLEAR_LEAD = 1.5  # times the next saving. A smaller lead often turns round in another plan.
LEAST_LEAD = 0.04  # of the cost that can be changed. Equally good plans differ by nearly as much.
NOTICEABLE = 0.02  # of the same cost. A smaller saving is not worth naming.
SLOWER = 1.2  # of the batch times, to see whether a lead holds the other way too
MOST_CANDIDATES = 12  # Crews come first, and then the busiest. This bounds the wait.
BATCHES_TO_TIME = 3_000_000  # in all scenarios of all candidates, which bounds it too
MOST_SCENARIOS = 500  # These are all the test scenarios, in which the plan's own cost is given.
FEWEST_SCENARIOS = 20  # With fewer, an interval would mean little.

_found = WeakKeyDictionary[FixedPlan, dict[str, Any]]()  # The terminal and the page both ask.


class Trial(NamedTuple):
    of: relief.Candidate
    relief: str
    after: ExtendedEvaluation


def bottleneck(
    schedule: FixedPlan, unit_time: dict[str, dict[str, float]]
) -> dict[str, Any] | None:
    """For the summary, or None if no work is left to begin. `unit_time` is the summary's too."""
    if any(schedule.sequences) and schedule not in _found:
        busy = [use["work"] + use["cleaning"] for use in unit_time.values()]
        _found[schedule] = _measured(schedule, busy)
    return _found.get(schedule)


def _measured(schedule: FixedPlan, busy: list[float]) -> dict[str, Any]:
    plant, every = schedule.plant, relief.candidates(schedule, busy)
    chosen = sorted(every, key=lambda each: (not each.crew, -each.load))[:MOST_CANDIDATES]
    affordable = BATCHES_TO_TIME // (len(chosen) * plant.batches.sum())
    scenarios = draw_scenarios(plant, int(np.clip(affordable, FEWEST_SCENARIOS, MOST_SCENARIOS)))
    before = evaluate(plant, schedule, scenarios)
    trials = [Trial(each, *relief.best_relief(schedule, scenarios, each)) for each in chosen]
    trials.sort(key=lambda trial: trial.after.mean)
    facts: dict[str, Any] = {"kind": None, "name": None}
    facts["shares"] = [_row(trial, before) for trial in trials]
    # No relief undoes the past, or has an order complete before its release.
    soonest = np.minimum(before.completion, np.maximum(plant.release, schedule.progress.now))
    changeable = before.mean - replace(before, completion=soonest).mean
    best, most = trials[0], before.mean - trials[0].after.mean
    if most <= NOTICEABLE * changeable or cost_difference(best.after, before).sign >= 0:
        together = relief.retimed(schedule, scenarios, list(range(len(busy))), relief.FASTER)
        sentence = "No one thing stands out: no single relief would save this plan much."
        if before.mean - together.mean > NOTICEABLE * changeable:
            sentence += f" With all units faster at once, {_effect(together, before)}"
        return facts | {"sentence": sentence}
    alike = [each for each in trials if CLEAR_LEAD * (before.mean - each.after.mean) > most]
    effect = f"{best.relief}, {_effect(best.after, before)}"
    lead = min((each.after.mean for each in trials[1:]), default=before.mean) - best.after.mean
    if alike[1:] or lead < LEAST_LEAD * changeable or not _lead_holds(schedule, scenarios, trials):
        names = in_a_sentence([f'{each.of.kind} "{each.of.name}"' for each in alike])
        why = f"{names} matter alike" if alike[1:] else f"{names} may lead only in this plan"
        first = f'{best.of.kind} "{best.of.name}"'
        return facts | {"sentence": f"No one thing stands out: {why}. With {first} {effect}"}
    kind, name, _, _, crew = best.of
    if crew:
        larger = relief.with_crew(schedule, crew, size=crew.size + 1)
        facts["gain_of_one_more"] = in_time_unit(plant, all_done(schedule) - all_done(larger))
    sentence = f'{kind.capitalize()} "{name}" holds the plant back. If it were {effect}'
    return facts | {"kind": kind, "name": name, "sentence": sentence}


def _lead_holds(schedule: FixedPlan, scenarios: Scenarios, trials: list[Trial]) -> bool:
    """A relief may happen to get this one plan in before a weekend. But what holds the plant back
    also costs the most when it is slowed. A crew of one cannot be smaller, so crews are spared."""
    best, *others = trials
    if others and cost_difference(best.after, others[0].after).sign >= 0:
        return False
    if best.of.crew:
        return True
    groups = [trial.of.units for trial in trials if trial.of.units]
    costs = [relief.retimed(schedule, scenarios, units, SLOWER).mean for units in groups]
    return costs[0] == max(costs)


def _row(trial: Trial, before: ExtendedEvaluation) -> dict[str, Any]:
    saving = before.mean - trial.after.mean
    return {
        "kind": trial.of.kind,
        "name": trial.of.name,
        "relief": trial.relief,
        "saving": saving,
        "share": saving / (before.mean or 1),
        "fewer_late_orders": expected_late_orders(before) - expected_late_orders(trial.after),
        "load": trial.of.load,
    }


def _effect(after: ExtendedEvaluation, before: ExtendedEvaluation) -> str:
    (mean, low, high), plant = cost_difference(after, before), before.plant
    interval = f" (95% interval {-high:,.2f} to {-low:,.2f})" if plant.uncertain else ""
    saving = f"{-mean:,.2f} {plant.time_unit}{interval}"
    return f"the same plan would save {saving}{on_late_orders(after, before, -1)}"
