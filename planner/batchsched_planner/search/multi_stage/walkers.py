"""The walkers of each phase for multi-stage work, as `cooling.py` drives them."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from batchsched.support.compiled import in_threads
from batchsched_planner.search.cooling import WARM_UP, Cooling, Thermostat, geometric, replaced
from batchsched_planner.search.multi_stage.anneal import anneal, new_walker
from batchsched_planner.search.multi_stage.costs import TOO_DEAR, Heat, Score
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork
from batchsched_planner.search.multi_stage.order_lists import anneal_orders, new_order_list
from batchsched_planner.search.multi_stage.rules import ListRule
from batchsched_planner.search.multi_stage.tabu import graph_of, tabu_search

AT_REST = Heat(1.0, 1.0, 0.0, 0.0)
TIDINESS = 1e-4  # the price of a step of cleaning, in the cost of a step of delay
TABU_EPOCHS = 40


class Scored(NamedTuple):
    score: Score
    plan: ListedPlan

    @property
    def rank(self) -> tuple[float, ...]:
        """The lower the better."""
        faults, risk, cost, cleaning, _ = self.score
        return round(faults, 11), round(risk, 8), float(f"{cost:.10g}"), cleaning


def better(one: Scored, other: Scored) -> Scored:
    """At a tie, the first."""
    return min(one, other, key=lambda each: each.rank)


class Walk(NamedTuple):
    network: TaskNetwork
    pool: Draws  # in which plans are judged
    cooling: Cooling  # Its softness is the price of the units' mean end, in the makespan's weight.
    starts: list[ListedPlan]  # one for each walker


class AnnealingWalkers(ABC):
    def __init__(self, walk: Walk, rng: np.random.Generator) -> None:
        network, pool, cooling, starts = walk
        self.network, self.pool, self.cooling, self.rng = network, pool, cooling, rng
        self.count, self.epochs = len(starts), WARM_UP + cooling.epochs
        self.walkers = [new_walker(network, plan, pool.size, _seed(rng)) for plan in starts]
        self.bests = [Scored(TOO_DEAR, plan) for plan in starts]
        plant = network.plant
        self.step_cost = float(plant.tasks["weight"].mean() + plant.makespan_weight) or 1.0
        delay_cost = self.step_cost * network.typical_duration
        hottest = delay_cost * (1e-5 if cooling.only_ties else 10)
        self.thermostat = Thermostat(min(0.01 * delay_cost, hottest), hottest, delay_cost)
        self.share_cooled = 0.0

    def heat(self) -> Heat:
        softness = geometric(self.cooling.softness, self.share_cooled)
        temperature, fault_cost = self.thermostat.temperature, self.thermostat.fault_cost
        evenness = self.network.plant.makespan_weight * softness
        return Heat(temperature, fault_cost, evenness, TIDINESS * self.step_cost)

    @abstractmethod
    def walk_one(self, each: int, effort: float) -> Score:
        """Returns the score of the walker's `best`."""

    def walk(self, effort: float) -> None:
        for each, score in enumerate(
            in_threads(lambda n: self.walk_one(n, effort), range(self.count))
        ):
            found = Scored(score, self.walkers[each].best.copy())
            self.bests[each] = better(self.bests[each], found)

    def end_epoch(self, epoch: int) -> bool:
        tallies = np.concatenate([walker.tally for walker in self.walkers])
        self.thermostat.steer(self.cooling, epoch, tallies)
        for walker in self.walkers:
            walker.tally.fill(0)
        self.share_cooled = self.cooling.share_cooled(epoch + 1)
        if epoch >= WARM_UP:
            for loser, winner in replaced(tallies["energy"], self.cooling.culled, self.rng):
                self.walkers[loser].plan.copy_from(self.walkers[winner].plan)
        return all(any(best.rank) for best in self.bests)


class ListWalkers(AnnealingWalkers):
    """Each anneals a list of whole orders, under a rule of its own."""

    def __init__(self, walk: Walk, rules: list[ListRule], rng: np.random.Generator) -> None:
        super().__init__(walk, rng)
        self.rules, units = rules, len(self.network.origin.runs)
        self.lists = [new_order_list(np.arange(len(rule.last_tasks)), units) for rule in rules]

    def walk_one(self, each: int, effort: float) -> Score:
        own = self.rules[each], self.lists[each], self.walkers[each]
        return anneal_orders(self.network, *own, self.heat(), effort)


class TaskWalkers(AnnealingWalkers):
    """They take one sample of the pool after another, so that no plan can fit itself to one. The
    whole pool judges."""

    def __init__(self, walk: Walk, scenarios: int, rng: np.random.Generator) -> None:
        super().__init__(walk, rng)
        self.draws = self.pool._replace(size=min(scenarios, self.pool.size))
        self.judges = [new_walker(self.network, plan, self.pool.size, 0) for plan in walk.starts]

    def samples_for(self, effort: float) -> int:
        return 1

    def walk(self, effort: float) -> None:
        choices = self.pool.size - self.draws.size + 1
        self._firsts = self.rng.integers(choices, size=self.samples_for(effort)).tolist()
        super().walk(effort)

    def walk_one(self, each: int, effort: float) -> Score:
        walker, judge, heat = self.walkers[each], self.judges[each], self.heat()
        for first in self._firsts:
            draws = self.draws._replace(first=first)
            score = anneal(self.network, draws, walker, heat, effort / len(self._firsts))
        if self.draws.size == self.pool.size and not heat.blur:
            return score
        judge.plan.copy_from(walker.best)
        return anneal(self.network, self.pool, judge, AT_REST, 0.0)


class TabuWalkers:
    count = 2
    epochs = TABU_EPOCHS

    def __init__(
        self, network: TaskNetwork, pool: Draws, starts: list[ListedPlan], rng: np.random.Generator
    ) -> None:
        self.network, self.pool, self._least = network, pool, [np.inf] * self.count
        self._graphs = [graph_of(network, plan, _seed(rng)) for plan in starts]
        self.bests = [Scored(TOO_DEAR, plan.copy()) for plan in starts]

    def walk(self, effort: float) -> None:
        def run(each: int) -> None:
            before, graph, best = self._least[each], self._graphs[each], self.bests[each].plan
            self._least[each] = tabu_search(self.network, graph, best, before, float(effort))
            if self._least[each] == before:  # It has strayed, and goes back to its best.
                self._graphs[each] = graph_of(self.network, best, int(graph.random[0]))

        in_threads(run, range(self.count))

    def end_epoch(self, epoch: int) -> bool:
        return True


def _seed(rng: np.random.Generator) -> int:
    return int(rng.integers(2**63))
