"""Planning several plants together, so that the luck of a search is not taken for an effect.

1. Each plant is planned on its own.
2. Each tries the schedules of all the others, in selection scenarios that all share.
3. Each searches on from its own best schedule, and from the best of the others'. Then back to 2.
4. A changed plant keeps the first plant's schedule, unless another is clearly better for it. It
   need not keep its deadlines more surely than the first plant does, which would count as a cost.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from batchsched.metrics import standard_deviation, value_at_risk
from batchsched.milp.problem import Sequences
from batchsched.support.arrays import FloatArray
from batchsched.support.errors import InputError
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.paired_scenarios import (
    Name,
    paired_count,
    paired_scenarios,
    task_names,
    unit_names,
)
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.hard_times.clashes import hopeless_orders
from batchsched_planner.search.hard_times.deadlines import DeadlineTrial, as_safe_as_any, tried
from batchsched_planner.search.planner import Planner, SearchOptions
from batchsched_planner.search.planning import plan_afresh
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.search_clock import SearchClock

ROUNDS = 3  # of searching on from each other's schedules
SHARE_ALONE = 0.6  # of the seconds, for the plants' first searches
SHARE_OF_A_ROUND = 0.4  # of the seconds that are left
CLEARLY = 2.0  # standard errors, by which a schedule must beat the first plant's
ROUNDING = 1e-9  # of a cost

NamedSequences = dict[str, list[Name]]  # each unit's tasks, as any of the plants knows them


class Case(NamedTuple):
    """One of the plants, and where it starts from."""

    name: str
    plant: ExtendedPlant
    done: Progress
    kept: Sequences | None


def plan_together(cases: Sequence[Case], options: SearchOptions) -> list[FixedPlan]:
    """A schedule for each. Ctrl-C is passed on, since half a search would favour some plants."""
    _refuse({case.name: _hopeless(case) for case in cases})
    clock = options.clock
    count = clock.scenarios_for_trials(paired_count([case.plant for case in cases]))
    contenders = []
    with clock.part(SHARE_ALONE):
        for turn, case in enumerate(cases):
            with clock.part(1 / (len(cases) - turn)):
                contenders.append(_Contender(case, options, count))
    _exchange(contenders)
    for _ in clock.in_time(range(ROUNDS)):
        with clock.part(SHARE_OF_A_ROUND):
            _search_on(contenders, clock)
        _exchange(contenders)
    _refuse({each.name: each.faults for each in contenders if not each.trials})
    first = contenders[0]
    return [each.choice(first.named_best(), first.best().excess) for each in contenders]


class _Contender:
    """One plant, with the valid schedules that it has tried."""

    def __init__(self, case: Case, options: SearchOptions, scenarios: int) -> None:
        self.name, self._beta = case.name, options.beta
        self.trials: dict[Sequences, DeadlineTrial] = {}
        self.faults: Sequence[str] = ()  # if its own search found no valid schedule
        self._tasks, self._units = task_names(case.plant), unit_names(case.plant)
        self._selection = paired_scenarios(case.plant, scenarios, options.seed, "selection")
        self._searched_from: list[Sequences] = []
        try:
            self._planner, found = plan_afresh(case.plant, case.done, options, case.kept, False)
        except InputError as error:  # The schedule of another plant may yet suit it.
            self._planner, self.faults = Planner(case.plant, case.done, options), error.problems
        _pass_on_ctrl_c(options.clock)
        if case.kept:
            self.consider(self._completed(case.kept))
        if not self.faults:
            self.consider(found)

    def consider(self, schedule: FixedPlan) -> None:
        if schedule.sequences not in self.trials and not schedule.broken_rules():
            self.trials[schedule.sequences] = tried(schedule, self._selection)

    def best(self, excess: float = 0.0) -> DeadlineTrial:
        """The cheapest of the safest, and of those whose misses pass the limit by no more."""
        return min(self._safe_enough(excess), key=lambda trial: trial.evaluation.cvar(self._beta))

    def named_best(self) -> NamedSequences:
        return self._named(self.best())

    def named_safest(self) -> NamedSequences:
        return self._named(min(self.trials.values(), key=lambda trial: trial.excess))

    def adopted(self, named: NamedSequences) -> FixedPlan:
        """Without the orders and units that this plant lacks, and with its other orders last."""
        number_of = {name: task for task, name in enumerate(self._tasks)}
        return self._completed(
            tuple(
                tuple(number_of[name] for name in named.get(unit, ()) if name in number_of)
                for unit in self._units
            )
        )

    def new_starts(self, bests: Sequence[NamedSequences]) -> list[Sequences]:
        """Of all plants' best schedules, the two that are best here and have not been a start."""
        starts = dict.fromkeys(self.adopted(each).sequences for each in bests)
        new = [each for each in starts if each not in self._searched_from and any(each)]
        return sorted(new, key=self._cost)[:2]

    def search_from(self, start: Sequences) -> None:
        self._searched_from.append(start)
        found, clock = self._planner.polished(start), self._planner.clock
        _pass_on_ctrl_c(clock)
        for schedule in clock.in_time(found):
            self.consider(schedule)

    def choice(self, usual: NamedSequences, usual_excess: float) -> FixedPlan:
        """The best of many was also lucky in the selection scenarios, so must win clearly."""
        best, trial = self.best(usual_excess), self.trials.get(self.adopted(usual).sequences)
        if trial is None or not any(each is trial for each in self._safe_enough(usual_excess)):
            return best.schedule
        gains = self._terms_of_cost(trial) - self._terms_of_cost(best)
        noise = CLEARLY * standard_deviation(gains) / math.sqrt(len(gains))
        is_clear = gains.mean() > noise + ROUNDING * abs(trial.evaluation.mean)
        return best.schedule if is_clear else trial.schedule

    def _named(self, trial: DeadlineTrial) -> NamedSequences:
        return {
            unit: [self._tasks[task] for task in sequence]
            for unit, sequence in zip(self._units, trial.schedule.sequences, strict=True)
        }

    def _completed(self, sequences: Sequences) -> FixedPlan:
        planner = self._planner
        if not len(planner.problem.orders):
            return FixedPlan(planner.plant, ((),) * len(self._units), planner.done)
        return planner.completed(sequences)

    def _safe_enough(self, excess: float) -> list[DeadlineTrial]:
        trials = list(self.trials.values())
        return as_safe_as_any(trials) + [each for each in trials if each.excess <= excess]

    def _cost(self, sequences: Sequences) -> float:
        trial = self.trials.get(sequences)
        return math.inf if trial is None else trial.evaluation.cvar(self._beta)

    def _terms_of_cost(self, trial: DeadlineTrial) -> FloatArray:
        """(S,) whose mean is the objective, also if that is a CVaR (Rockafellar and Uryasev)."""
        costs = trial.evaluation.costs
        threshold = -value_at_risk(-costs, self._beta)
        return threshold + np.maximum(costs - threshold, 0) / self._beta


def _exchange(contenders: Sequence[_Contender]) -> None:
    """Until each plant has tried the best schedule of every other. It tries the safest too, since
    that sets how safe the best must be. So plants that are the same choose the same."""
    offered: list[NamedSequences] = []
    while True:
        safest = [each.named_safest() for each in contenders if each.trials]
        if not (new := [each for each in (*_bests(contenders), *safest) if each not in offered]):
            return
        offered += new
        for contender in contenders:
            for named in new:
                contender.consider(contender.adopted(named))


def _search_on(contenders: Sequence[_Contender], clock: SearchClock) -> None:
    bests = _bests(contenders)
    searches = [(each, start) for each in contenders for start in each.new_starts(bests)]
    for turn, (contender, start) in enumerate(searches):
        with clock.part(1 / (len(searches) - turn)):
            contender.search_from(start)


def _bests(contenders: Sequence[_Contender]) -> list[NamedSequences]:
    return [each.named_best() for each in contenders if each.trials]


def _pass_on_ctrl_c(clock: SearchClock) -> None:
    if clock.interrupted:
        raise KeyboardInterrupt


def _hopeless(case: Case) -> list[str]:
    return hopeless_orders(PlanningProblem.remaining(case.plant, case.done))


def _refuse(faults_by_plant: dict[str, Sequence[str]]) -> None:
    problems = []
    for name, faults in faults_by_plant.items():
        if faults:
            problems += [f"{name}: has no valid schedule, so it cannot be compared.", *faults]
    if problems:
        raise InputError(*problems)
