"""Planning multi-stage work again over scenarios, and changing course only for a clear gain."""

from functools import lru_cache

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.arrays import FloatArray, IntArray
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import ENDING
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk, misses_when_reacting
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.schedulers.replanners.margins import Margins
from batchsched_planner.schedulers.replanners.multi_stage_replanning import MultiStageReplanner
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, draws_of
from batchsched_planner.search.multi_stage.sampled_costs import new_sheet
from batchsched_planner.search.multi_stage.walkers import Scored
from batchsched_planner.search.problem import PlanningProblem
from batchsched_planner.search.samples.sampling import sampled
from batchsched_planner.search.samples.stratified import stratified_scenarios

TO_JUDGE = 256  # scenarios that no search sees, in which plans are compared
TO_SEARCH = 64  # scenarios in one set to search over
SETS_TO_SEARCH = 4  # Searches use them in turn, so that a plan is not overfitted to one.
TO_JUDGE_ON_THE_ENGINE = 48  # Among crews and breaks, each scenario is timed on its own.
CLEAR_GAIN = 1.0  # standard errors


@lru_cache(maxsize=4)
def multi_stage_pool_of(plant: ExtendedPlant) -> tuple[Draws, IntArray]:
    """Training scenarios of every task that may come, and when each due date is confirmed."""
    problem = PlanningProblem.of_every_order(plant)
    scenarios = stratified_scenarios(plant, TO_JUDGE + SETS_TO_SEARCH * TO_SEARCH, seed=1)
    samples = sampled(problem, Progress(), scenarios, 1.0, seed=1)[1]
    samples.promises["misses"] = misses_when_reacting(plant)
    return draws_of(samples, problem.orders, len(plant.orders)), scenarios.confirmation(plant).T


class MultiStageScenarioReplanner(MultiStageReplanner):
    def __init__(
        self,
        plant: ExtendedPlant,
        first_plan: Sequences,
        margins: Margins,
        beta: float,
        done: Progress | None = None,
    ) -> None:
        super().__init__(plant, first_plan, margins, done=done, in_scenarios=True)
        pool, self._confirmed = multi_stage_pool_of(plant)
        self._pool, self._sheet = (
            pool._replace(beta=float(beta)),
            new_sheet(self._network, TO_JUDGE),
        )
        needs_many = has_deadlines_at_risk(plant) or beta < 1 or not self._network.needs_engine
        self._to_judge = TO_JUDGE if needs_many else TO_JUDGE_ON_THE_ENGINE

    def _improved(self, plan: ListedPlan, effort: float) -> ListedPlan:
        draws = self._pool._replace(last_end=self._ends_of_runs(), due=self._due_dates())

        def judged(plan: ListedPlan) -> tuple[Scored, FloatArray]:
            """In the scenarios that no search sees."""
            scored = self._annealed(plan, draws._replace(size=self._to_judge), 0)
            return scored, self._sheet.costs[: self._to_judge].copy()

        present, present_costs = judged(plan)
        rivals = [(present, present_costs), judged(super()._improved(plan, effort / 2))]
        if not self._network.needs_engine:
            start = min(rivals, key=lambda each: each[0].rank)[0].plan
            first = TO_JUDGE + self._searches % SETS_TO_SEARCH * TO_SEARCH
            found = self._annealed(start, draws._replace(first=first, size=TO_SEARCH), effort)
            rivals.append(judged(found.plan))
        best, costs = min(rivals, key=lambda each: each[0].rank)
        error = np.std(costs - present_costs) / np.sqrt(self._to_judge * draws.beta)
        is_safer = best.rank[:2] < present.rank[:2]
        is_cheaper = present.score.cost - best.score.cost > CLEAR_GAIN * error
        return best.plan if is_safer or is_cheaper else plan

    def _ends_of_runs(self) -> FloatArray:
        """(U, pool) when each unit is rid of its run, in the draws that are still possible."""
        network, pool, units = self._network, self._pool, self.known.units
        runs, now = network.origin.runs, network.now
        ends = np.repeat(runs["time"][:, None], pool.size, axis=1).astype(np.float32)
        for unit in np.flatnonzero((runs["phase"] == ENDING) & (units["down"] == 0)).tolist():
            task = runs["task"][unit]
            drawn = pool.duration[network.options["campaign"][task, unit]]
            drawn = drawn + (units["last_end"][unit] - self._plant.duration[task, unit])
            if len(possible := drawn[drawn > now]):
                ends[unit] = np.resize(possible, pool.size)
        return ends

    def _due_dates(self) -> FloatArray:
        """(T, pool) A due date that has not changed may yet do so, until it is confirmed."""
        due = self.known.tasks["due"][:, None].astype(np.float32)
        if not self._plant.uncertain_due_dates:
            return np.repeat(due, self._pool.size, axis=1)
        is_open = (self.known.tasks["due"] == self._plant.due)[:, None]
        is_open[self._plant.booked :] = False
        is_open = is_open & (self._confirmed > self._network.now)
        return np.ascontiguousarray(np.where(is_open, self._pool.due, due))
