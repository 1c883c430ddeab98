"""The searches behind one plan, and the scenarios that they share."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import Anchor, Samples
from batchsched_planner.search.hard_times import deadlines
from batchsched_planner.search.hard_times.clashes import refuse_hopeless_orders
from batchsched_planner.search.hard_times.deadline_warnings import (
    warn_of_deadlines,
    warn_of_missed_times,
    warn_of_too_few,
)
from batchsched_planner.search.large_plants import LARGE_PLANT_EFFORT, is_large, with_buffers
from batchsched_planner.search.multi_stage.first_plan import completed
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled, scenario_count, some_of
from batchsched_planner.search.samples.stratified import stratified_scenarios
from batchsched_planner.search.search import search
from batchsched_planner.search.search_clock import SearchClock

# These are shares of the seconds that are left.
SHARE_WITH_HARD_TIMES = 0.65  # The rest is to try the result, and to mend it.
SHARE_OF_A_ROUND = 0.15  # for each round on deadlines
SHARE_FOR_BUFFERS = 0.05  # for each short search on a large plant

STRATIFIED_PER_SECOND = 100  # scenarios. More would take too much of the time to draw.
FEW_ORDERS = 15  # With no more, a round on deadlines can afford to search afresh.


class SearchOptions(NamedTuple):
    clock: SearchClock
    beta: float = 1.0  # the worst share of the scenarios whose mean cost counts
    seed: int = 0
    scenarios: Scenarios | None = None  # the caller's, in place of the plant's own
    progress_bar: bool = False


class Planner:
    def __init__(self, plant: ExtendedPlant, done: Progress, options: SearchOptions) -> None:
        beta, seed, given = options.beta, options.seed, options.scenarios
        self.plant, self.done, self.beta, self.seed = plant, done, beta, seed
        self.clock, self.progress_bar = options.clock, options.progress_bar
        self.given, self.rng = given, generator(seed, "search")
        self.problem = problem = PlanningProblem.remaining(plant, done)
        refuse_hopeless_orders(problem)
        self.samples: Samples | None = None
        self.at_means: PlanningProblem | None = None  # if that is not the problem itself
        self.selection: Scenarios | None = None  # if there are deadlines to try in them

        is_uncertain = plant.uncertain_due_dates or plant.uncertain_batch_times
        if given is None and not (is_uncertain or plant.rules.failures):
            return
        if given is None and is_large(problem):
            buffered = [each.with_safe_ends() for each in with_buffers(problem, beta)]
            self.problem = min(buffered, key=self._cost_after_a_short_search)
            return
        count = scenario_count(problem)
        if given is not None:
            training: Scenarios = done.scenarios_left(plant, some_of(given, count))
        elif self.clock.seconds and count > STRATIFIED_PER_SECOND * self.clock.seconds:
            training = draw_scenarios(problem.plant, count, seed=seed, stream="training")
        else:
            training = stratified_scenarios(problem.plant, count, seed)
        self.problem, self.samples = sampled(problem, done, training, beta, seed)
        if plant.rules.has_hard_times:  # They must hold at nominal durations.
            self.at_means = self.problem.with_safe_ends()
            self.problem = replace(problem, due=self.problem.due)
        if given is not None and plant.rules.deadlines:
            self.selection = given
        elif has_deadlines_at_risk(plant):
            self.selection = deadlines.selection_scenarios(plant, seed, self.clock)

    def best_afresh(self, start: Sequences | None = None) -> FixedPlan:
        return self._best(start, None, 1.0)

    def best_near(self, start: Sequences, anchor: Anchor | None, share: float) -> FixedPlan:
        """With a `share` of the effort. The result depends on no search that went before."""
        self.rng = generator(self.seed, "search")
        return self._best(start, anchor, share)

    def polished(self, start: Sequences) -> list[FixedPlan]:
        """The best plans of a short search that stays near `start`. They may break a rule."""
        return self._search(start, self.samples, 1.0, gently=True)

    def completed(self, start: Sequences) -> FixedPlan:
        """With each order that it lacks put last on a unit."""
        return FixedPlan(self.plant, completed(self.problem, start), self.done)

    def _best(self, start: Sequences | None, anchor: Anchor | None, share: float) -> FixedPlan:
        clock, is_small = self.clock, len(self.problem.orders) <= FEW_ORDERS
        run_search = partial(self._search, anchor=anchor, share=share)
        of_the_time = share * (SHARE_WITH_HARD_TIMES if self.problem.has_hard_times else 1)
        in_full = partial(run_search, start, self.samples, progress_bar=self.progress_bar)
        schedules = in_full(of_the_time, first=self.at_means)
        if self.at_means and not clock.interrupted and schedules[0].broken_rules():
            # Tight hard times may fit together at nominal durations alone.
            schedules = in_full(of_the_time / 2)
        valid = [schedule for schedule in schedules if not schedule.broken_rules()]
        if self.selection is None or self.samples is None or clock.interrupted or not valid:
            return schedules[0]
        a_round = partial(run_search, first=self.at_means, gently=not is_small)

        def search_on(schedule: FixedPlan, samples: Samples) -> list[FixedPlan]:
            if clock.is_over:
                return []
            found = a_round(schedule.sequences, samples, share * SHARE_OF_A_ROUND)
            return [each for each in found if not each.broken_rules()]

        if is_small:  # The cheapest safe plan may just pass the limit in the search's scenarios.
            valid += search_on(valid[0], deadlines.more_lenient(self.samples))
        return deadlines.safest_and_cheapest(
            valid, self.problem, self.samples, self.selection, search_on, clock
        ).schedule

    def _search(
        self, start: Sequences | None, samples: Samples | None, of_the_time: float, **how: Any
    ) -> list[FixedPlan]:
        """The best first. `how` are further arguments of `search`."""
        seconds = self.clock.seconds_for(of_the_time)
        found = search(self.problem, samples, self.rng, seconds, start=start, **how)
        self.clock.interrupted |= found.interrupted
        runners_up = found.runners_up if self.selection is not None else ()
        return [FixedPlan(self.plant, each, self.done) for each in (found.sequences, *runners_up)]

    def warn_of_deadlines(self, schedule: FixedPlan) -> None:
        warn_of_missed_times(schedule)
        evaluations = [schedule.tested] if has_deadlines_at_risk(self.plant) else []
        if self.selection is not None:
            evaluations.append(deadlines.tried(schedule, self.selection).evaluation)
        if self.given is None:
            warn_of_deadlines(schedule, evaluations)
        elif self.plant.rules.deadlines:  # They are of another distribution, so are not pooled.
            warn_of_too_few(self.plant, len(self.given))
            for evaluation in evaluations:
                warn_of_deadlines(schedule, [evaluation])

    def _cost_after_a_short_search(self, problem: PlanningProblem) -> float:
        rng, seconds = generator(self.seed, "search"), self.clock.seconds_for(SHARE_FOR_BUFFERS)
        found = search(problem, None, rng, seconds, effort=LARGE_PLANT_EFFORT / 10)
        if found.interrupted:
            raise KeyboardInterrupt
        plant = problem.plant
        scenarios = draw_scenarios(plant, 8, seed=self.seed, stream="training")
        return evaluate(plant, FixedPlan(plant, found.sequences, self.done), scenarios).mean
