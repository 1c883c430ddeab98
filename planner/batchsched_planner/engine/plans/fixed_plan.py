"""A fixed plan: one sequence for each unit, with each order started as early as it can be."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.milp.sequences import FixedSequences
from batchsched.scenarios import Scenarios, nominal_scenario
from batchsched.simulator import Campaign, Outcomes, cleaning_time
from batchsched.support.arrays import IntArray
from batchsched.support.errors import InputError
from batchsched_planner.engine.checking.checker import broken_rules
from batchsched_planner.engine.evaluation import ExtendedEvaluation, evaluate
from batchsched_planner.engine.plain.plain_run_state import Stop
from batchsched_planner.engine.plain.plain_timing import timed
from batchsched_planner.engine.plans.task_lists import circle_in_words, circle_of
from batchsched_planner.engine.plans.timetable import Timetable, timetable
from batchsched_planner.engine.reported.idle_units import ROUNDING
from batchsched_planner.engine.reported.progress import Lost, Progress, Reported
from batchsched_planner.model.clock import shown
from batchsched_planner.model.part_made import cut_down, size_after
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import ExtendedScenarios, narrowed

MANY_CAMPAIGNS = 100_000  # pairs of an order and a unit that can make it


class _Entry(NamedTuple):
    campaign: Campaign
    report: Reported | None
    cleaning: int
    batches: int
    size: float


@dataclass(frozen=True, eq=False, repr=False)
class FixedPlan:
    """A scheduler. `Schedule` is its public face."""

    plant: ExtendedPlant
    sequences: Sequences
    progress: Progress = field(default_factory=Progress)
    # For each order that a freeze held, and that has slipped beyond it, the start it was ready for.
    prepared_for: Mapping[int, float] = field(default_factory=dict)
    # For each order whose deadline a freeze puts at risk, a clause on that and on its cure.
    freeze_risks: Mapping[int, str] = field(default_factory=dict)

    def __call__(self, observation: Any) -> IntArray:
        if self.progress.now:
            raise InputError("A replanned schedule does not start at step 0. Use evaluate.")
        plant, sequences = observation.plant, self.sequences
        if plant.rules.demand and observation.free.any():
            from batchsched_planner.engine.plans import player  # numba is slow to import

            sequences = player.replayed_sequences(sequences, observation)
        # A unit takes its next task at once, so that it is clean when the task is ready.
        control: IntArray = observation.running.copy()
        for unit in np.flatnonzero(observation.free):
            to_come = (task for task in sequences[unit] if observation.unbegun[task])
            control[unit] = next(to_come, plant.idle)
        return control

    def rests_until(self, observation: Any) -> float:
        plant = observation.plant
        if not plant.rules.demand:
            return np.inf
        releases = np.r_[plant.release, plant.unit_release, np.inf]
        return float(releases[releases > observation.time].min())

    def run_episodes(self, plant: ExtendedPlant, scenarios: Scenarios) -> Iterator[Outcomes]:
        own = self.plant
        if (plant.orders[: plant.booked], plant.units) != (own.orders[: own.booked], own.units):
            raise InputError("The schedule is for a plant with other orders or units.")
        if plant is not own and (broken := replace(self, plant=plant).broken_rules()):
            raise InputError(*broken)
        if not plant.rules.in_use() and self.progress == Progress():
            # This is the paper's problem, which the library times with nothing to compile.
            return FixedSequences(self.sequences).run_episodes(plant, scenarios)
        from batchsched_planner.engine.plans import player  # numba is slow to import

        return player.follow(plant, self.sequences, self.progress, scenarios)

    @cached_property
    def tested(self) -> ExtendedEvaluation:
        """How it fares in the test scenarios."""
        plant = self.plant
        if plant.can_make.sum() <= MANY_CAMPAIGNS or plant.rules.demand:
            return evaluate(plant, self)
        narrow, scenarios = self.with_only_its_campaigns()
        evaluation = evaluate(narrow.plant, narrow, scenarios)
        # Those scenarios are only a part of the plant's, so cannot be compared with another's.
        return replace(evaluation, plant=plant, _scenarios=None)

    def with_only_its_campaigns(self) -> tuple["FixedPlan", ExtendedScenarios]:
        """On a plant where each order has only its planned unit, with that plant's test scenarios.
        Those of a very large plant would otherwise fill the memory."""
        used = np.ones(self.plant.batches.shape, bool)
        for unit, sequence in enumerate(self.sequences):
            used[list(sequence)] = np.arange(len(self.plant.units)) == unit
        narrow, scenarios = narrowed(self.plant, used)
        return replace(self, plant=narrow), scenarios

    @cached_property
    def plant_left(self) -> ExtendedPlant:
        return self.progress.plant_left(self.plant)

    @cached_property
    def campaigns(self) -> tuple[Campaign, ...]:
        """At nominal times, by unit and start. A part-made order has one for each part too."""
        return tuple(entry.campaign for entry in self._entries)

    @cached_property
    def timetable(self) -> Timetable:
        """For a plant with multi-stage work."""
        if circle := circle_of(self.plant, self.sequences):
            raise InputError(circle_in_words(self.plant, self.sequences, circle))
        return timetable(self.plant, self.sequences, self.progress)

    def stops(self) -> list[Stop]:
        """The cleanings and washes that are still to come, with any wait for a crew."""
        under_way, stops = self.crew_work_under_way(), []
        for stop in self.timetable.stops:
            if not stop.is_within and (first := under_way.pop(stop.task, None)):
                turns, steps = first.turns + stop.turns, first.steps + stop.steps
                stops.append(stop._replace(asked=first.asked, turns=turns, steps=steps))
            else:
                stops.append(stop)
        return [*under_way.values(), *stops]

    def crew_work_under_way(self) -> dict[int, Stop]:
        """By the task that follows it. The timetable begins only where such a cleaning ends."""
        plant, now, stops = self.plant, self.progress.now, {}
        idle = self.progress.idle_units(plant)
        for unit, _, _, left, is_wash in self.progress.cleaned:
            if plant.rules.crew_of(unit) and self.sequences[unit] and idle[unit].free > now:
                task, turns = self.sequences[unit][0], ((now, idle[unit].free),)
                stops[task] = Stop(task, unit, now, turns, int(left + ROUNDING), is_wash, False)
        return stops

    def completion(self, campaign: Campaign) -> float:
        """When the wait after it is over."""
        return campaign.end + int(self.plant.wait_after[campaign.order, campaign.unit])

    @cached_property
    def _entries(self) -> list[_Entry]:
        entries = [*self._reported_entries(), *self._planned_entries()]
        return sorted(entries, key=lambda entry: (entry.campaign.unit, entry.campaign.start))

    def _reported_entries(self) -> Iterator[_Entry]:
        plant, progress = self.plant, self.progress
        rests = cut_down(plant, {o: size for o, size in progress.sizes_left(plant).items() if size})
        parts, left = set(progress.parts), plant.size.tolist()
        timed_work = progress.reported, progress.campaigns(plant), progress.cleanings(plant)
        # The work that completes an order makes what its parts do not, so they come first.
        in_turn = sorted(zip(*timed_work, strict=True), key=lambda each: each[0] not in parts)
        for work, campaign, cleaning in in_turn:
            order, unit, _, end, done, _ = work
            size, batches = left[order], int(rests.batches[order, unit])
            if end is not None and done is not None:
                batches, left[order] = math.ceil(done), size_after(plant, order, unit, size, done)
                size = float(f"{size - left[order]:.12g}")
            if end is None and plant.rules.crews:
                campaign = self.timetable.campaigns.get(order, campaign)
            yield _Entry(campaign, work, cleaning, batches, size)

    def _multi_stage_entries(self) -> Iterator[_Entry]:
        plant, campaigns = self.plant_left, self.timetable.campaigns
        cleaning = {stop.task: stop.steps for stop in self.stops() if not stop.is_within}
        for unit, sequence in enumerate(self.sequences):
            for task in filter(campaigns.__contains__, sequence):
                yield _Entry(
                    campaign=campaigns[task],
                    report=None,
                    cleaning=cleaning.get(task, 0),
                    batches=int(plant.batches[task, unit]),
                    size=float(plant.size[task]),
                )

    def _planned_entries(self) -> Iterator[_Entry]:
        plant, progress = self.plant_left, self.progress
        if plant.rules.is_multi_stage:
            yield from self._multi_stage_entries()
            return
        ends = progress.ends(plant, nominal_scenario(plant))
        last_product, last_end = progress.last_on_units(plant, ends)
        for unit, sequence in enumerate(self.sequences):
            product, free_since = last_product[unit], float(last_end[0, unit])
            for order in sequence:
                cleaning = max(int(cleaning_time(plant, order, unit, product)), 0)
                start, batch_ends = timed(plant, order, unit, product, free_since, progress.now)
                product, free_since = plant.product[order], float(batch_ends[-1])
                campaign = Campaign(order, unit, float(start), free_since)
                yield _Entry(campaign, None, cleaning, len(batch_ends), float(plant.size[order]))

    def rows(self) -> list[dict[str, Any]]:
        """The campaigns, by name and in the times that users see."""
        plant = self.plant
        return [
            {
                "order": plant.order_name(campaign.order),
                **({"stage": plant.stage_name(campaign.order)} if plant.routes else {}),
                "unit": plant.units[campaign.unit],
                "start": shown(plant, campaign.start),
                "end": shown(plant, campaign.end),
            }
            for campaign in self.campaigns
        ]

    def cleaning(self) -> list[int]:
        """The steps of cleaning before each of the campaigns."""
        return [entry.cleaning for entry in self._entries]

    def reports(self) -> list[Reported | None]:
        """What was reported of each of the campaigns, or None if it is only planned."""
        return [entry.report for entry in self._entries]

    def statuses(self) -> list[str]:
        """Of each of the campaigns: "done", "running" or "planned"."""
        return [
            "planned" if work is None else "running" if work.end is None else "done"
            for work in self.reports()
        ]

    def batches(self) -> list[int]:
        """In each of the campaigns."""
        return [entry.batches for entry in self._entries]

    def sizes(self) -> list[float]:
        """The quantity that each of the campaigns makes for its order."""
        return [entry.size for entry in self._entries]

    def planned(self) -> list[Campaign]:
        return [entry.campaign for entry in self._entries if entry.report is None]

    def missed(self) -> list[Lost]:
        """The plant's hard times that planned work misses at nominal times."""
        rules, begun, missed = self.plant.rules, self.plant_left.rules.part_made, []
        for campaign in self.planned():
            order = campaign.order
            if order not in begun and campaign.start > rules.fixed_starts.get(order, math.inf):
                missed.append(Lost(order, "fixed_start", campaign.start))
            if (complete := self.completion(campaign)) > rules.deadlines.get(order, math.inf):
                missed.append(Lost(order, "deadline", complete))
        return missed

    def broken_rules(self) -> list[str]:
        """A hard time that the progress has as lost is no longer a rule."""
        if self.plant.rules.waits_for and (circle := circle_of(self.plant, self.sequences)):
            return [circle_in_words(self.plant, self.sequences, circle)]
        fixed = [entry.campaign for entry in self._entries if entry.report]
        return broken_rules(self.plant_left, self.planned(), None, fixed, self.progress)
