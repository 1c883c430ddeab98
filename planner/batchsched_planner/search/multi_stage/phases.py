"""The whole search for multi-stage work.

1. Lists of whole orders are annealed, each under the dispatching rule that suits the plant.
2. Single tasks are annealed, which reaches every plan.
3. Where only the makespan counts, a tabu search shortens the critical path.
4. At uncertain times, tasks are annealed over scenarios.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.support.compiled import in_threads
from batchsched_planner.search.annealing.memory import no_samples
from batchsched_planner.search.annealing.population import Budget
from batchsched_planner.search.multi_stage.anneal import MOVE_EFFORT, Heat, anneal, new_walker
from batchsched_planner.search.multi_stage.costs import Score
from batchsched_planner.search.multi_stage.network import Draws, ListedPlan, TaskNetwork, draws_of
from batchsched_planner.search.multi_stage.order_lists import anneal_orders, new_order_list
from batchsched_planner.search.multi_stage.rules import (
    ListRule,
    only_the_makespan_counts,
    rules_for,
)
from batchsched_planner.search.multi_stage.sampled_costs import SIDE_BY_SIDE
from batchsched_planner.search.multi_stage.tabu import graph_of, tabu_search
from batchsched_planner.search.multi_stage.walkers import MultiStageCooling, Scored, better, cooled

TRY_RULES = MultiStageCooling(climbing=(3e-2, 1e-3), epochs=16, culled=0)
ORDERS = MultiStageCooling(climbing=(2e-2, 1e-3), culled=0)
LONG_LISTS = ORDERS._replace(climbing=(4e-2, 2e-3))  # These freeze too soon at the usual heat.
TASKS = MultiStageCooling(climbing=(2e-2, 5e-4))
POLISH = MultiStageCooling(climbing=(2e-3, 1e-4), evenness=(0.2, 0.01), epochs=30)
HEDGE = MultiStageCooling(climbing=(5e-3, 1e-4), evenness=(0.05, 0.005))
# Last, of equally cheap plans, it seeks the one with the least cleaning.
TIDY = MultiStageCooling(climbing=(1e-2, 1e-4), evenness=(1e-9, 1e-9), epochs=10, hottest=1e-5)
AT_REST = Heat(1.0, 1.0, 0.0, 0.0)

# These two count moves for each pair of tasks or orders.
FEWEST_MOVES = 0.5  # needed to settle from a high temperature at all
ENOUGH_MOVES = 300  # Beyond this, more walkers are the better use of more effort.
FEW_TASKS = 100  # With more, a flow line's makespan is searched by lists of orders and tabu.
FEW_ORDERS = 100  # With more, the search over lists cools as `LONG_LISTS` says.
# With fewer moves for each pair of tasks, the search over scenarios starts colder in proportion.
MOVES_TO_HEDGE = 12
TABU_EPOCHS = 40


class MultiStagePhase(NamedTuple):
    run: Callable[[Budget], Iterator[float]]  # It yields the share done.
    share: float  # of the effort


class MultiStageSearch:
    """Between phases, it holds the best plans so far."""

    def __init__(self, network: TaskNetwork, start: ListedPlan, rng: np.random.Generator) -> None:
        self.rng, self.count, self.plans = rng, len(start.listed), [start]
        self.known_times = draws_of(no_samples(), start.listed, len(start.unit_of))
        self._rules: list[ListRule] = []
        self._bests: list[Scored] = []
        self._judge = network, self.known_times

    def phases(
        self,
        first: TaskNetwork,
        network: TaskNetwork,
        draws: Draws | None,
        effort: float,
        gently: bool,
    ) -> list[MultiStagePhase]:
        """`first` is the network to explore at known times. `effort` is in all."""
        last = draws or self.known_times
        if gently:
            return [MultiStagePhase(partial(self._anneal_tasks, network, last, POLISH), 0.15)]
        phases = self._phases_at_known_times(first, effort)
        if draws:
            hedging = self._phases_in_scenarios(network, draws, effort)
            scale = (0.95 - hedging[0].share) / sum(phase.share for phase in phases)
            phases = [*(phase._replace(share=scale * phase.share) for phase in phases), *hedging]
        if network.plant.cleaning_tables.any() or network.plant.units["wash_time"].any():
            phases.append(MultiStagePhase(partial(self._anneal_tasks, network, last, TIDY), 0.04))
        return phases

    def _phases_at_known_times(self, network: TaskNetwork, effort: float) -> list[MultiStagePhase]:
        listed = self.plans[0].listed
        moves = effort / (2 * _effort_of_a_move(network, self.count))
        can_settle = moves > FEWEST_MOVES * self.count**2
        on_lists, on_tasks, on_the_path = (0.12, 0.8, 0.0) if can_settle else (0.5, 0.42, 0.0)
        if only_the_makespan_counts(network, listed):
            on_lists, on_tasks, on_the_path = 0.12, 0.2, 0.6
            is_a_line = rules_for(network, listed)[0].is_flow_line
            if not can_settle or (is_a_line and self.count > FEW_TASKS):
                on_lists, on_tasks, on_the_path = 0.62, 0.0, 0.3
        cooling = TASKS if can_settle else POLISH
        phases = [
            MultiStagePhase(partial(self._try_rules, network), 0.08),
            MultiStagePhase(partial(self._anneal_orders, network), on_lists),
            MultiStagePhase(
                partial(self._anneal_tasks, network, self.known_times, cooling), on_tasks
            ),
            MultiStagePhase(partial(self._shorten_critical_path, network), on_the_path),
        ]
        if network.anchor.in_use:  # A list of orders would keep nothing of the earlier schedule.
            phases = phases[2:]
        return [phase for phase in phases if phase.share]

    def _phases_in_scenarios(
        self, network: TaskNetwork, draws: Draws, effort: float
    ) -> list[MultiStagePhase]:
        for_the_mean = draws._replace(beta=1.0)
        slower = _slowed_by(network, _scenarios_at_a_time(network, for_the_mean, 0))
        moves = effort / (4 * _effort_of_a_move(network, self.count) * slower)
        hottest, coldest = HEDGE.climbing
        hottest *= min(moves / (MOVES_TO_HEDGE * self.count**2), 1)
        cooling, share = HEDGE._replace(climbing=(max(hottest, 2 * coldest), coldest)), 1.0
        if moves < 10 * self.count:  # So few moves are better spent at mean times.
            cooling, share = cooling._replace(epochs=2), 0.1
        phases = [
            MultiStagePhase(
                partial(self._anneal_tasks, network, for_the_mean, cooling), 0.5 * share
            )
        ]
        if draws.beta < 1:  # The CVaR starts from the best plan for the mean, so is no worse.
            phases.append(
                MultiStagePhase(partial(self._anneal_tasks, network, draws, cooling), 0.4 * share)
            )
        return phases

    def compile(self, network: TaskNetwork) -> None:
        """Compile now, so that it does not count against the search's time."""
        plan = self.plans[0]
        walker = new_walker(network, plan, 0, 0)
        anneal(network, self.known_times, walker, AT_REST, 0.0)
        if not network.anchor.in_use:
            rule = rules_for(network, plan.listed)[0]
            orders = new_order_list(np.arange(len(rule.last_tasks)), len(network.origin.runs))
            anneal_orders(network, rule, orders, walker, AT_REST, 0.0)
        if only_the_makespan_counts(network, plan.listed):
            tabu_search(network, graph_of(network, plan, 0), walker.best, 0.0, 0.0)

    def end_phase(self) -> None:
        """Rank the plans that it has found, with those that it began from."""
        network, draws = self._judge
        plans = [*self.plans, *(each.plan for each in self._bests)]
        walker, ranked = new_walker(network, plans[0], draws.size, 0), dict[Sequences, Scored]()
        for plan in plans:
            _copy(plan, walker.plan)
            scored = Scored(anneal(network, draws, walker, AT_REST, 0.0), walker.best.copy())
            ranked.setdefault(plan.sequences(len(network.origin.runs)), scored)
        best_first = sorted(ranked.values(), key=lambda each: each.rank)
        self.plans, self._bests = [each.plan for each in best_first[: max(len(self._bests), 4)]], []

    def _seed(self) -> int:
        return int(self.rng.integers(2**63))

    def _try_rules(self, network: TaskNetwork, budget: Budget) -> Iterator[float]:
        self._rules = rules_for(network, self.plans[0].listed)
        yield from self._anneal_lists(network, self._rules, TRY_RULES, budget)
        ranking = sorted(range(len(self._rules)), key=lambda each: self._bests[each].rank)
        self._rules = [self._rules[each] for each in ranking[:2]]

    def _anneal_orders(self, network: TaskNetwork, budget: Budget) -> Iterator[float]:
        orders = len(self._rules[0].last_tasks)
        pairs = budget.effort / (2 * 4 * self.count * ENOUGH_MOVES * orders**2)
        rules = self._rules * int(np.clip(pairs, 1, 8))
        cooling = ORDERS if orders <= FEW_ORDERS else LONG_LISTS
        yield from self._anneal_lists(network, rules, cooling, budget)

    def _anneal_lists(
        self,
        network: TaskNetwork,
        rules: list[ListRule],
        cooling: MultiStageCooling,
        budget: Budget,
    ) -> Iterator[float]:
        self._judge, units = (network, self.known_times), len(network.origin.runs)
        walkers = [new_walker(network, self.plans[0], 0, self._seed()) for _ in rules]
        lists = [new_order_list(np.arange(len(rule.last_tasks)), units) for rule in rules]

        def run(each: int, heat: Heat, effort: float) -> Scored:
            score = anneal_orders(network, rules[each], lists[each], walkers[each], heat, effort)
            return Scored(score, walkers[each].best.copy())

        def run_and_keep(each: int, heat: Heat, effort: float) -> None:
            self._bests[each] = better(self._bests[each], run(each, heat, effort))

        self._bests = [run(each, AT_REST, 0.0) for each in range(len(rules))]
        epochs = cooled(network, walkers, run_and_keep, lambda *_: None, cooling, budget, self.rng)
        yield from self._until_perfect(epochs)

    def _anneal_tasks(
        self, network: TaskNetwork, pool: Draws, cooling: MultiStageCooling, budget: Budget
    ) -> Iterator[float]:
        """Each epoch takes another part of the pool, so that no plan can fit itself to one part.
        The whole pool judges."""
        self._judge = network, pool
        moves_wanted = ENOUGH_MOVES * max(self.count, 4) ** 2
        affordable = budget.effort / (2 * _effort_of_a_move(network, self.count) * moves_wanted)
        size = _scenarios_at_a_time(network, pool, affordable)
        affordable /= _slowed_by(network, size)
        starts = [
            self.plans[n % len(self.plans)] for n in range(2 * int(np.clip(affordable, 1, 16)))
        ]
        walkers = [new_walker(network, plan, pool.size, self._seed()) for plan in starts]
        judges = (
            [new_walker(network, plan, pool.size, 0) for plan in starts] if size < pool.size else []
        )
        draws = pool._replace(size=size)

        def run(each: int, heat: Heat, effort: float) -> None:
            walker = walkers[each]
            score = anneal(network, draws, walker, heat, effort)
            if judges:
                _copy(walker.best, judges[each].plan)
                score = anneal(network, pool, judges[each], heat, 0.0)
            self._bests[each] = better(self._bests[each], Scored(score, walker.best.copy()))

        def take_over(loser: int, winner: int) -> None:
            _copy(walkers[winner].plan, walkers[loser].plan)

        self._bests = [
            Scored(anneal(network, pool, walker, AT_REST, 0.0), walker.best.copy())
            for walker in walkers
        ]
        epochs = cooled(network, walkers, run, take_over, cooling, budget, self.rng)
        for done in self._until_perfect(epochs):
            draws = draws._replace(first=int(self.rng.integers(pool.size - size + 1)))
            yield done

    def _shorten_critical_path(self, network: TaskNetwork, budget: Budget) -> Iterator[float]:
        starts = [self.plans[n % len(self.plans)] for n in range(2)]
        graphs = [graph_of(network, plan, self._seed()) for plan in starts]
        bests, least = [plan.copy() for plan in starts], [np.inf] * len(starts)
        self._bests = [Scored(Score(*[np.inf] * 5), plan) for plan in bests]  # as yet unjudged
        effort = budget.effort / TABU_EPOCHS / len(starts)

        def run(each: int) -> None:
            before = least[each]
            least[each] = tabu_search(network, graphs[each], bests[each], before, effort)
            if least[each] == before:  # It has strayed, and goes back to its best.
                graphs[each] = graph_of(network, bests[each], int(graphs[each].random[0]))

        for epoch in range(TABU_EPOCHS):
            began = time.perf_counter()
            in_threads(run, range(len(starts)))
            yield (epoch + 1) / TABU_EPOCHS
            if not (effort := budget.next_effort(effort, began, TABU_EPOCHS - epoch - 1)):
                return

    def _until_perfect(self, epochs: Iterator[float]) -> Iterator[float]:
        for done in epochs:
            yield done
            if any(each.is_perfect for each in self._bests):
                return


def _effort_of_a_move(network: TaskNetwork, tasks: int) -> float:
    return tasks * network.task_effort + 2 * MOVE_EFFORT


def _slowed_by(network: TaskNetwork, scenarios: int) -> float:
    """How many times as long a move takes as at known times."""
    return 1 + scenarios / (1 if network.needs_engine else SIDE_BY_SIDE)


def _scenarios_at_a_time(network: TaskNetwork, pool: Draws, affordable: float) -> int:
    """`affordable` is how many times over the effort would pay for a search at known times."""
    fewest = 16 if network.needs_engine else 64
    if np.isfinite(pool.promises["deadline"]).any() or pool.beta < 1:
        fewest *= 4  # A rare miss does not average out.
    size = 30 * affordable * (1 if network.needs_engine else SIDE_BY_SIDE)
    return min(max(int(size) // 16 * 16, fewest), pool.size)


def _copy(source: ListedPlan, target: ListedPlan) -> None:
    target.listed[:], target.unit_of[:] = source
