"""The routes that a new order may take through a plan, and how to vary one.

All of this is at nominal times, in steps.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from batchsched.plant import FORBIDDEN
from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.search.promise.places import (
    Place,
    Route,
    latest_times,
    new_tasks,
    places_for,
)
from batchsched_planner.search.promise.times import RouteTimer, RouteTimes


class RouteMoves:
    def __init__(self, kept: FixedPlan, rng: np.random.Generator) -> None:
        plant = kept.plant
        self._plant, self._rng, self._now = plant, rng, kept.progress.now
        self._tasks = new_tasks(plant)
        self._places = [places_for(kept, task) for task in self._tasks]  # by stage
        self._open = [
            {
                unit: np.array([place.position for place in places if place.unit == unit])
                for unit in sorted({place.unit for place in places})
            }
            for places in self._places
        ]
        self._sequences = [np.array(sequence, np.int64) for sequence in kept.sequences]
        self._timer = RouteTimer(kept, nominal_scenario(plant))
        self._as_it_stands = times = self._timer.as_it_stands
        self._latest = latest_times(plant, times.starts[0], times.completion[0])
        self.count = math.prod(map(len, self._places))  # of `every` route
        self.effort = self._timer.effort

    def every(self) -> Iterator[Route]:
        """Also those that break a rule."""
        return product(*self._places)

    def keeps_the_rules(self, route: Route) -> bool:
        return self._times_if_allowed(route) is not None

    def extremes(self) -> Iterator[Route]:
        """For each stage and unit, two quick routes through it: one ahead of all other work, and
        one behind it. They may break a rule."""
        for edge, (stage, units) in product((0, -1), enumerate(self._open)):
            for unit in units:
                route: Route = ()
                for other, choice in enumerate(self._open):
                    places = [Place(each, int(choice[each][edge])) for each in choice]
                    longer = [(*route, at) for at in places if other != stage or at.unit == unit]
                    route = min(longer, key=self._completion)
                yield route

    def drawn(self) -> Route | None:
        """A route from any time on, and most often from a near one. None if it breaks a rule."""
        end = max(self._as_it_stands.completion.max(), self._now)
        wait = (end - self._now) * self._rng.random() ** 3
        return self._finished((), (), self._now + wait)

    def varied(self, route: Route) -> Route | None:
        """With another place at one stage. The stages after it may follow suit."""
        stage = int(self._rng.integers(len(route)))
        before, (unit, position), after = route[:stage], route[stage], route[stage + 1 :]
        if self._rng.random() < 0.4:
            starts = self._as_it_stands.starts[0]
            time = np.r_[starts[self._sequences[unit]], np.inf][position]
            unit = self._any_unit(stage)
            position = int(starts[self._sequences[unit]].searchsorted(time))
            position += int(self._rng.integers(-1, 2))
        else:
            # Most steps are short, but any place can be reached.
            step = int((len(self._sequences[unit]) + 2) ** self._rng.random() ** 2)
            position += step if self._rng.random() < 0.4 else -step
        place = self._open_place(stage, unit, position)
        return self._finished(before, (place, *after[: self._rng.integers(len(after) + 1)]))

    def _finished(self, route: Route, wanted: Route, not_before: float = 0) -> Route | None:
        """The next stages take the `wanted` places, and the rest follow as the order gets there.
        A stage that would break a rule falls back in its unit's sequence, by ever longer steps."""
        times = self._times_if_allowed(route) if route else self._as_it_stands
        style, further = self._rng.random(), iter(wanted)
        while times is not None and (stage := len(route)) < len(self._tasks):
            ready = times.completion[0, self._tasks[stage - 1]] if stage else not_before
            place, step = next(further, None) or self._next_place(stage, times, ready, style), 1
            while (times := self._times_if_allowed((*route, place))) is None:
                if place.position == self._open[stage][place.unit][-1]:
                    return None
                place = self._open_place(stage, place.unit, place.position + step)
                step *= int(self._rng.integers(2, 5))
            route = (*route, place)
        return None if times is None else route

    def _next_place(self, stage: int, times: RouteTimes, ready: float, style: float) -> Place:
        """By its `style`, a route has each unit wait for it, takes the next turn, or fills gaps."""
        plant, task, choices = self._plant, self._tasks[stage], []
        for unit in self._open[stage] if self._rng.random() < 0.7 else [self._any_unit(stage)]:
            sequence, duration = self._sequences[unit], plant.duration[task, unit]
            starts = np.append(times.starts[0, sequence], np.inf)
            ends = times.completion[0, sequence] - plant.wait_after[sequence, unit]
            begins = np.append(ready, ends.clip(ready))  # at each position, were it clean
            if style < 0.35:
                position = ends.searchsorted(ready, "right")
            elif style < 0.7:
                position = starts.searchsorted(ready)
            else:
                position = np.argmax(begins + duration <= starts)
            place = self._open_place(stage, unit, int(position))
            choices.append(
                (begins[place.position] + duration + plant.wait_after[task, unit], place)
            )
        return min(choices)[1]

    def _any_unit(self, stage: int) -> int:
        units = list(self._open[stage])
        return units[self._rng.integers(len(units))]

    def _open_place(self, stage: int, unit: int, position: int) -> Place:
        """The first from this position on, or else the last."""
        positions = self._open[stage][unit]
        at = min(int(positions.searchsorted(position)), len(positions) - 1)
        return Place(unit, int(positions[at]))

    def _completion(self, route: Route) -> float:
        return float(self._timer.with_route(route).completion[0, self._tasks[len(route) - 1]])

    def _times_if_allowed(self, route: Route) -> RouteTimes | None:
        own = self._plant.product[self._tasks[0]]
        for one, other in combinations(route, 2):
            if one == other and self._plant.cleaning(one.unit)[own, own] == FORBIDDEN:
                return None
        times, (latest_start, latest_end) = self._timer.with_route(route), self._latest
        # The comparison is strict, so that it also fails if units wait in a circle, for ever.
        in_time = (times.starts < latest_start).all() and (times.completion < latest_end).all()
        return times if in_time else None
