"""The searches behind one plan, and the scenarios that they share."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios, generator
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.annealing.memory import Anchor, Samples
from batchsched_planner.search.hard_times import deadlines
from batchsched_planner.search.hard_times.clashes import (
    refuse_hopeless_orders,
)
from batchsched_planner.search.hard_times.deadline_warnings import (
    warn_of_deadlines,
    warn_of_missed_times,
    warn_of_too_few,
)
from batchsched_planner.search.large_plants import LARGE_PLANT_EFFORT, is_large, with_buffers
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled, scenario_count, some_of
from batchsched_planner.search.samples.stratified import stratified_scenarios
from batchsched_planner.search.search import Found, search
from batchsched_planner.search.tours import completed

SHARE_OF_A_ROUND = 0.04  # of the seconds, for each round on deadlines
FEW_ORDERS = 15  # With no more, a round on deadlines can afford to search afresh.


class SearchOptions(NamedTuple):
    beta: float = 1.0  # the worst share of the scenarios whose mean cost counts
    seconds: float | None = None  # None for a fixed effort, so that the result repeats
    seed: int = 0
    scenarios: Scenarios | None = None  # the caller's, in place of the plant's own
    progress_bar: bool = False


class Planner:
    def __init__(self, plant: ExtendedPlant, done: Progress, options: SearchOptions) -> None:
        beta, seed, given = options.beta, options.seed, options.scenarios
        self.plant, self.done, self.beta, self.seed = plant, done, beta, seed
        self.seconds, self.progress_bar = options.seconds, options.progress_bar
        self.given, self.rng, self.interrupted = given, generator(seed, "search"), False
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
            self.problem = _best_in_a_short_search(buffered, done, seed)
            return
        count = scenario_count(problem)
        if given is None:
            training = stratified_scenarios(problem.plant, count, seed)
        else:
            training = done.scenarios_left(plant, some_of(given, count))
        self.problem, self.samples = sampled(problem, done, training, beta, seed)
        if plant.rules.has_hard_times:  # They must hold at nominal durations.
            self.at_means = self.problem.with_safe_ends()
            self.problem = replace(problem, due=self.problem.due)
        if given is not None and plant.rules.deadlines:
            self.selection = given
        elif has_deadlines_at_risk(plant):
            self.selection = deadlines.selection_scenarios(plant, seed)

    def best_afresh(self, start: Sequences | None = None) -> FixedPlan:
        return self._best(start, None, 1.0)

    def best_near(self, start: Sequences, anchor: Anchor | None, share: float) -> FixedPlan:
        """With a `share` of the effort. The result depends on no search that went before."""
        self.rng = generator(self.seed, "search")
        return self._best(start, anchor, share)

    def completed(self, start: Sequences) -> FixedPlan:
        """With each order that it lacks put last on a unit."""
        return FixedPlan(self.plant, completed(self.problem, start), self.done)

    def _best(self, start: Sequences | None, anchor: Anchor | None, share: float) -> FixedPlan:
        seconds = self._seconds(share)
        if seconds and self.selection is not None:
            seconds *= 1 - (deadlines.ROUNDS + 1) * SHARE_OF_A_ROUND
        run_search = partial(
            search, self.problem, self.samples, self.rng, seconds, self.progress_bar, start
        )
        schedules = self._schedules(run_search(first=self.at_means, anchor=anchor, share=share))
        if self.at_means and not self.interrupted and schedules[0].broken_rules():
            # Tight hard times may fit together at nominal durations alone.
            schedules = self._schedules(run_search(anchor=anchor, share=share))
        valid = [schedule for schedule in schedules if not schedule.broken_rules()]
        if self.selection is None or self.samples is None or self.interrupted or not valid:
            return schedules[0]
        search_on = partial(self._search_on, anchor=anchor, share=share)
        if len(self.problem.orders) <= FEW_ORDERS:
            # The cheapest safe plan may just pass the limit in the search's own scenarios.
            valid += search_on(valid[0], deadlines.more_lenient(self.samples))
        trial = deadlines.safest_and_cheapest(
            valid, self.problem, self.samples, self.selection, search_on
        )
        return trial.schedule

    def _search_on(
        self, schedule: FixedPlan, samples: Samples, anchor: Anchor | None, share: float
    ) -> list[FixedPlan]:
        if self.interrupted:
            return []
        found = search(
            self.problem,
            samples,
            self.rng,
            self._seconds(share * SHARE_OF_A_ROUND),
            start=schedule.sequences,
            gently=len(self.problem.orders) > FEW_ORDERS,
            first=self.at_means,
            anchor=anchor,
            share=share,
        )
        return [each for each in self._schedules(found) if not each.broken_rules()]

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

    def _schedules(self, found: Found) -> list[FixedPlan]:
        self.interrupted |= found.interrupted
        runners_up = found.runners_up if self.selection is not None else ()
        return [FixedPlan(self.plant, each, self.done) for each in (found.sequences, *runners_up)]

    def _seconds(self, share: float) -> float | None:
        return self.seconds and self.seconds * share


def _best_in_a_short_search(
    problems: list[PlanningProblem], done: Progress, seed: int
) -> PlanningProblem:
    plant = problems[0].plant
    scenarios = draw_scenarios(plant, 8, seed=seed, stream="training")

    def cost(problem: PlanningProblem) -> float:
        found = search(problem, None, generator(seed, "search"), effort=LARGE_PLANT_EFFORT / 10)
        if found.interrupted:
            raise KeyboardInterrupt
        return evaluate(plant, FixedPlan(plant, found.sequences, done), scenarios).mean

    return min(problems, key=cost)
