"""From a plant to a checked schedule, judged on scenarios that the search did not see."""

import math
from dataclasses import replace

from batchsched.evaluation import evaluate
from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios, generator, nominal_scenario
from batchsched.support.errors import InputError, check_at_least
from batchsched.tool.engine.fixed_plan import FixedPlan
from batchsched.tool.engine.progress import Progress
from batchsched.tool.model.deadline_margins import has_deadlines_at_risk
from batchsched.tool.model.objective import worst_share
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.search import deadlines
from batchsched.tool.search.best_effort import least_missed
from batchsched.tool.search.clashes import (
    hopeless_orders,
    no_schedule_found,
    refuse_hopeless_orders,
)
from batchsched.tool.search.deadline_warnings import (
    warn_of_deadlines,
    warn_of_missed_times,
    warn_of_too_few,
)
from batchsched.tool.search.keeping import least_changed, orders_moved
from batchsched.tool.search.large_plants import LARGE_PLANT_EFFORT, is_large, with_buffers
from batchsched.tool.search.memory import Samples, shop_of
from batchsched.tool.search.problem import PlanningProblem
from batchsched.tool.search.result import PlanResult
from batchsched.tool.search.sampling import sampled, scenario_count, some_of
from batchsched.tool.search.search import Found, search
from batchsched.tool.search.stratified import stratified_scenarios
from batchsched.tool.search.tours import first_tour, sequences_of

# Shares of the seconds: for staying near a schedule to keep, and for each round on deadlines.
SHARE_NEARBY, SHARE_OF_A_ROUND = 0.15, 0.04
FEW_ORDERS = 15  # With no more, a round on deadlines can afford to search afresh.


def find_plan(
    plant: ExtendedPlant,
    done: Progress,
    objective: str = "mean",
    beta: float = 0.2,
    seconds: float | None = None,
    seed: int = 0,
    progress_bar: bool = False,
    keep: Sequences | None = None,
    scenarios: Scenarios | None = None,
    best_effort: bool = False,
) -> PlanResult:
    """`scenarios` take the place of the plant's own, for searching and for selecting."""
    beta = worst_share(objective, beta)
    check_at_least(0, seed=seed)
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(f"seconds must be more than 0, not {seconds}.")

    if best_effort or done.lost:
        options = beta, seconds, seed, scenarios
        planner, schedule = _best_effort(plant, replace(done, lost=()), options, keep, progress_bar)
        done = planner.done
    else:
        planner = _Planner(plant, done, beta, seconds, seed, scenarios)
        schedule = planner.best_afresh(keep, progress_bar)
    if keep and len(planner.problem.orders) and not planner.interrupted:
        schedule = planner.least_changed(keep, schedule)
    if broken := schedule.broken_rules():
        raise InputError(no_schedule_found(schedule), *broken)
    planner.warn_of_deadlines(schedule)
    nominal = evaluate(plant, schedule, nominal_scenario(plant))
    moved = None if keep is None else orders_moved(keep, schedule.sequences)
    return PlanResult(schedule, nominal.mean, schedule.tested, planner.interrupted, moved)


def _best_effort(
    plant: ExtendedPlant,
    done: Progress,
    options: tuple[float, float | None, int, Scenarios | None],
    keep: Sequences | None,
    progress_bar: bool,
) -> tuple["_Planner", FixedPlan]:
    """The usual plan if there is one. Otherwise hard times are put off as little as can be, and
    the planner's progress names them. `options` are the other arguments of `_Planner`."""
    beta, seconds, seed, scenarios = options
    start = keep
    problem = PlanningProblem.remaining(plant, done)
    if not hopeless_orders(problem):
        planner = _Planner(plant, done, *options)
        schedule = planner.best_afresh(keep, progress_bar)
        if not (problem.has_hard_times and schedule.broken_rules()):
            return planner, schedule
        start = schedule.sequences
    half = seconds and seconds / 2
    least, interrupted = least_missed(plant, done, half, seed, start)
    if broken := least.broken_rules():
        raise InputError(no_schedule_found(least, is_best_effort=True), *broken)
    planner = _Planner(plant, least.progress, beta, half, seed, scenarios)
    planner.interrupted = interrupted
    if interrupted or not (plant.uncertain or scenarios):
        return planner, least
    hedged = planner.best_afresh(least.sequences, progress_bar)
    return planner, least if hedged.broken_rules() else hedged


def safest_sequences(plant: ExtendedPlant, beta: float = 1.0) -> list[Sequences]:
    """Those of the default plan, with no warning. The list is empty if no valid plan was found."""
    try:
        schedule = _Planner(plant, Progress(), beta, None, 0, None).best_afresh(None, False)
    except InputError:
        return []
    return [] if schedule.broken_rules() else [schedule.sequences]


class _Planner:
    """The searches behind one plan, and what they share."""

    def __init__(
        self,
        plant: ExtendedPlant,
        done: Progress,
        beta: float,
        seconds: float | None,
        seed: int,
        given: Scenarios | None,
    ) -> None:
        self.plant, self.done, self.beta, self.seconds, self.seed = plant, done, beta, seconds, seed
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

    def best_afresh(self, keep: Sequences | None, progress_bar: bool) -> FixedPlan:
        share = 1 - (SHARE_NEARBY if keep else 0)
        if self.selection is not None:
            share -= (deadlines.ROUNDS + 1) * SHARE_OF_A_ROUND
        asked = self.problem, self.samples, self.rng, self._seconds(share), progress_bar, keep
        schedules = self._schedules(search(*asked, first=self.at_means))
        if self.at_means and not self.interrupted and schedules[0].broken_rules():
            # Tight hard times may fit together at nominal durations alone.
            schedules = self._schedules(search(*asked))
        valid = [schedule for schedule in schedules if not schedule.broken_rules()]
        if self.selection is None or self.samples is None or self.interrupted or not valid:
            return schedules[0]
        if len(self.problem.orders) <= FEW_ORDERS:
            # The cheapest safe plan may just pass the limit in the search's own scenarios.
            valid += self._search_on(valid[0], deadlines.more_lenient(self.samples))
        trial, self.samples = deadlines.safest_and_cheapest(
            valid, self.problem, self.samples, self.selection, self._search_on
        )
        return trial.schedule

    def _search_on(self, schedule: FixedPlan, samples: Samples) -> list[FixedPlan]:
        if self.interrupted:
            return []
        found = search(
            self.problem,
            samples,
            self.rng,
            self._seconds(SHARE_OF_A_ROUND),
            start=schedule.sequences,
            gently=len(self.problem.orders) > FEW_ORDERS,
            first=self.at_means,
        )
        return [each for each in self._schedules(found) if not each.broken_rules()]

    def least_changed(self, keep: Sequences, afresh: FixedPlan) -> FixedPlan:
        problem, seconds = self.problem, self._seconds(SHARE_NEARBY)
        as_it_was = sequences_of(first_tour(problem, shop_of(problem), keep), problem.orders)
        nearby = search(problem, self.samples, self.rng, seconds, start=keep, gently=True)
        rivals = [FixedPlan(self.plant, each, self.done) for each in (as_it_was, nearby.sequences)]
        schedules = [each for each in [*rivals, afresh] if not each.broken_rules()] or [afresh]
        if has_deadlines_at_risk(self.plant) or self.selection is not None:
            selection = self.selection or deadlines.selection_scenarios(self.plant, self.seed)
            trials = [deadlines.tried(schedule, selection) for schedule in schedules]
            schedules = [trial.schedule for trial in deadlines.as_safe_as_any(trials)]
        return least_changed(schedules, self.beta, self.seed, self.given)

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
