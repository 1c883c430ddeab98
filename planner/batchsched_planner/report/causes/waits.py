"""What each campaign of a plan waits for. `at` is the position of a campaign in the schedule."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from batchsched.support.arrays import FloatArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.report.facts.campaign_facts import last_parts, positions

LOOK_BACK = 30  # campaigns that a delay is followed through, which keeps large plants quick


class Waits:
    def __init__(self, schedule: FixedPlan) -> None:
        self.schedule, self.plant, self.now = schedule, schedule.plant_left, schedule.progress.now
        self.campaigns, self.statuses = schedule.campaigns, np.array(schedule.statuses())
        self.last_part = last_parts(self.campaigns, schedule.statuses())
        self.ends = np.array([campaign.end for campaign in self.campaigns], float)
        self.complete = np.array([schedule.completion(campaign) for campaign in self.campaigns])
        self.wait_after = self.complete - self.ends
        self.cleaning, self.batches = schedule.cleaning(), schedule.batches()
        self.needs, self.horizon = cache(self._needs), self.now + self.plant.horizon
        self.units = np.array([campaign.unit for campaign in self.campaigns])
        self.tasks = [campaign.order for campaign in self.campaigns]

    def route(self, at: int) -> list[int]:
        return positions(self.plant.route(self.tasks[at]), self.last_part)

    def place(self, at: int) -> str:
        """Its unit, and its stage too if the order comes to that unit twice."""
        unit, stage = self.units[at], self.plant.stage_name(self.tasks[at])
        is_twice = sum(self.units[each] == unit for each in self.route(at)) > 1
        return self.plant.units[unit] + (f" at stage {stage}" if is_twice else "")

    def inputs(self, at: int) -> list[int]:
        """Its stage before, or the orders that it is `after`."""
        return positions(self.plant.rules.waits_for.get(self.tasks[at], ()), self.last_part)

    def ready(self, at: int, ends: FloatArray) -> tuple[float, int]:
        """When it could start, given each campaign's end, and which it waits for last, or -1."""
        released, gaps = self.needs(at)
        return max([(released, -1)] + [(ends[each] + gap, each) for each, gap in gaps])

    def chain(self, at: int, ends: FloatArray) -> Iterator[tuple[int, float]]:
        """It, what it waits for last, and so on, each with the time at which it could start."""
        for _ in range(LOOK_BACK):
            ready, holder = self.ready(at, ends)
            yield at, ready
            if (at := holder) < 0:
                return

    def _needs(self, at: int) -> tuple[float, list[tuple[int, float]]]:
        """Its release, and the campaigns ahead with the least time from their end to its start."""
        plant, own = self.plant, self.campaigns[at]
        if self.statuses[at] != "planned":
            return own.start, []
        gaps = [(each, self.wait_after[each]) for each in self.inputs(at)]
        if at > 0 and self.units[at - 1] == own.unit:
            gaps.append((at - 1, self.cleaning[at]))
        return float(max(plant.release[own.order], plant.unit_release[own.unit], self.now)), gaps
