"""The whole search for multi-stage work.

1. Lists of whole orders are annealed, each under the dispatching rule that suits the plant.
2. Single tasks are annealed, which reaches every plan.
3. Where only the makespan counts, a tabu search shortens the critical path.
4. At uncertain times, tasks are annealed over scenarios.
"""

from functools import partial

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched_planner.search.annealing.memory import no_samples
from batchsched_planner.search.cooling import Cooling, Phase
from batchsched_planner.search.multi_stage.anneal import MOVE_EFFORT, anneal, new_walker
from batchsched_planner.search.multi_stage.blurred_walkers import BlurredWalkers, P
from batchsched_planner.search.multi_stage.first_plan import first_plan
from batchsched_planner.search.multi_stage.network import (
    Draws,
    ListedPlan,
    TaskNetwork,
    draws_of,
    network_of,
)
from batchsched_planner.search.multi_stage.rules import only_the_makespan_counts, rules_for
from batchsched_planner.search.multi_stage.sampled_costs import SIDE_BY_SIDE
from batchsched_planner.search.multi_stage.walkers import (
    AT_REST,
    AnnealingWalkers,
    ListWalkers,
    Scored,
    TabuWalkers,
    TaskWalkers,
)
from batchsched_planner.search.request import SearchRequest

TRY_RULES = Cooling(climbing=(3e-2, 1e-3), softness=(0.5, 0.05), epochs=14, culled=0)
ORDERS = Cooling(climbing=(2e-2, 1e-3), softness=(0.5, 0.05), culled=0)
LONG_LISTS = ORDERS._replace(climbing=(4e-2, 2e-3))  # These freeze too soon at the usual heat.
TASKS = Cooling(climbing=(2e-2, 5e-4), softness=(0.5, 0.05))
POLISH = Cooling(climbing=(2e-3, 1e-4), softness=(0.2, 0.01), epochs=30)
HEDGE = Cooling(climbing=(5e-3, 1e-4), softness=(0.05, 0.005))
# Last, of equally cheap plans, it seeks the one with the least cleaning.
TIDY = Cooling(climbing=(1e-2, 1e-4), softness=(1e-9, 1e-9), epochs=10, only_ties=True)

# These two count moves for each pair of tasks or orders.
FEWEST_MOVES = 0.5  # needed to settle from a high temperature at all
ENOUGH_MOVES = 300  # Beyond this, more walkers are the better use of more effort.
FEW_TASKS = 100  # With more, a flow line's makespan is searched by lists of orders and tabu.
FEW_ORDERS = 100  # With more, the search over lists cools as `LONG_LISTS` says.
# With fewer moves for each pair of tasks, the search over scenarios starts colder in proportion.
MOVES_TO_HEDGE = 12


class MultiStageSearch:
    """A `Search`. Between phases, it holds the best plans so far."""

    def __init__(self, request: SearchRequest, rng: np.random.Generator, effort: float) -> None:
        problem, samples, anchor = request.problem, request.samples, request.anchor
        self.network = network = network_of(problem, anchor)
        self.rng, self.plans = rng, [first_plan(problem, request.start)]
        self.count, tasks = len(problem.orders), len(problem.plant.orders)
        self.known_times = draws_of(no_samples(), problem.orders, tasks)
        draws = self.known_times if samples is None else draws_of(samples, problem.orders, tasks)
        self._rules = rules_for(network, self.plans[0].listed)
        if request.gently:
            self.phases = [Phase(partial(self._task_walkers, network, draws, POLISH), 0.15)]
        else:
            first = network_of(request.first, anchor) if request.first else network
            self.phases = self._phases(first, draws, effort)
        for phase in self.phases:  # They compile.
            phase.begin(0).walk(0.0)
        anneal(network, self.known_times, new_walker(network, self.plans[0], 0, 0), AT_REST, 0.0)

    def _phases(self, first: TaskNetwork, draws: Draws, effort: float) -> list[Phase]:
        """`first` is the network to explore at known times. `effort` is in all."""
        network, phases = self.network, self._phases_at_known_times(first, effort)
        if draws.size:
            hedging = self._phases_in_scenarios(draws, effort)
            scale = (0.95 - hedging[0].share) / sum(phase.share for phase in phases)
            if network.needs_engine:
                cooling = Cooling(P["climbing"], P["even"], P["epochs"], P["culled"])
                scale = P["pre"] / sum(phase.share for phase in phases)

                def begin(effort):
                    return BlurredWalkers(
                        network, draws, cooling, self._starts(P["walkers"]), self.rng
                    ).sample(0)

                hedging = [Phase(begin, 0.95 - P["pre"] - P["post"])]
                if P["post"]:
                    hedging.append(
                        Phase(partial(self._task_walkers, network, draws, POLISH), P["post"])
                    )
            phases = [*(phase._replace(share=scale * phase.share) for phase in phases), *hedging]
        if network.plant.cleaning_tables.any() or network.plant.units["wash_time"].any():
            phases.append(Phase(partial(self._task_walkers, network, draws, TIDY), 0.04))
        return phases

    def _phases_at_known_times(self, network: TaskNetwork, effort: float) -> list[Phase]:
        listed = self.plans[0].listed
        moves = effort / (2 * _effort_of_a_move(network, self.count))
        can_settle = moves > FEWEST_MOVES * self.count**2
        on_lists, on_tasks, on_the_path = (0.12, 0.8, 0.0) if can_settle else (0.5, 0.42, 0.0)
        if only_the_makespan_counts(network, listed):
            on_lists, on_tasks, on_the_path = 0.12, 0.2, 0.6
            is_a_line = self._rules[0].is_flow_line
            if not can_settle or (is_a_line and self.count > FEW_TASKS):
                on_lists, on_tasks, on_the_path = 0.62, 0.0, 0.3
        cooling = TASKS if can_settle else POLISH
        phases = [
            Phase(partial(self._trying_rules, network), 0.08),
            Phase(partial(self._list_walkers, network), on_lists),
            Phase(partial(self._task_walkers, network, self.known_times, cooling), on_tasks),
            Phase(partial(self._tabu_walkers, network), on_the_path),
        ]
        if network.anchor.in_use:  # A list of orders would keep nothing of the earlier schedule.
            phases = phases[2:]
        return [phase for phase in phases if phase.share]

    def _phases_in_scenarios(self, draws: Draws, effort: float) -> list[Phase]:
        network, for_the_mean = self.network, draws._replace(beta=1.0)
        slower = _slowed_by(network, _scenarios_at_a_time(network, for_the_mean, 0))
        moves = effort / (4 * _effort_of_a_move(network, self.count) * slower)
        hottest, coldest = HEDGE.climbing
        hottest *= min(moves / (MOVES_TO_HEDGE * self.count**2), 1)
        cooling, share = HEDGE._replace(climbing=(max(hottest, 2 * coldest), coldest)), 1.0
        if moves < 10 * self.count:  # So few moves are better spent at mean times.
            cooling, share = cooling._replace(epochs=2), 0.1
        phases = [Phase(partial(self._task_walkers, network, for_the_mean, cooling), 0.5 * share)]
        if draws.beta < 1:  # The CVaR starts from the best plan for the mean, so is no worse.
            phases.append(Phase(partial(self._task_walkers, network, draws, cooling), 0.4 * share))
        return phases

    def _starts(self, count: int) -> list[ListedPlan]:
        return [self.plans[n % len(self.plans)] for n in range(count)]

    def _trying_rules(self, network: TaskNetwork, effort: float) -> ListWalkers:
        starts = self.plans[:1] * len(self._rules)
        return ListWalkers(network, self.known_times, TRY_RULES, starts, self.rng).follow(
            self._rules
        )

    def _list_walkers(self, network: TaskNetwork, effort: float) -> ListWalkers:
        orders = len(self._rules[0].last_tasks)
        pairs = effort / (2 * 4 * self.count * ENOUGH_MOVES * orders**2)
        rules = self._rules[:2] * int(np.clip(pairs, 1, 8))
        cooling, starts = (
            ORDERS if orders <= FEW_ORDERS else LONG_LISTS,
            self.plans[:1] * len(rules),
        )
        return ListWalkers(network, self.known_times, cooling, starts, self.rng).follow(rules)

    def _task_walkers(
        self, network: TaskNetwork, pool: Draws, cooling: Cooling, effort: float
    ) -> TaskWalkers:
        moves_wanted = ENOUGH_MOVES * max(self.count, 4) ** 2
        affordable = effort / (2 * _effort_of_a_move(network, self.count) * moves_wanted)
        size = _scenarios_at_a_time(network, pool, affordable)
        starts = self._starts(2 * int(np.clip(affordable / _slowed_by(network, size), 1, 16)))
        return TaskWalkers(network, pool, cooling, starts, self.rng).sample(size)

    def _tabu_walkers(self, network: TaskNetwork, effort: float) -> TabuWalkers:
        return TabuWalkers(network, self.known_times, self._starts(TabuWalkers.count), self.rng)

    def end_phase(self, walkers: AnnealingWalkers | TabuWalkers) -> None:
        """Rank the plans that they have found, with those that they began from."""
        network, pool, bests = walkers.network, walkers.pool, walkers.bests
        if isinstance(walkers, ListWalkers):
            ranking = sorted(range(len(bests)), key=lambda each: bests[each].rank)
            self._rules = [walkers.rules[each] for each in ranking]
        judge, ranked = new_walker(network, self.plans[0], pool.size, 0), dict[Sequences, Scored]()
        for plan in [*self.plans, *(each.plan for each in bests)]:
            judge.plan.copy_from(plan)
            scored = Scored(anneal(network, pool, judge, AT_REST, 0.0), judge.best.copy())
            ranked.setdefault(plan.sequences(len(network.origin.runs)), scored)
        best_first = sorted(ranked.values(), key=lambda each: each.rank)
        self.plans = [each.plan for each in best_first[: max(len(bests), 4)]]

    def ranked(self) -> list[Sequences]:
        return [plan.sequences(len(self.network.origin.runs)) for plan in self.plans]


def _effort_of_a_move(network: TaskNetwork, tasks: int) -> float:
    return tasks * network.task_effort + 2 * MOVE_EFFORT


def _slowed_by(network: TaskNetwork, scenarios: int) -> float:
    """How many times as long a move takes as at known times."""
    return 1 + scenarios / (network.task_effort if network.needs_engine else SIDE_BY_SIDE)


def _scenarios_at_a_time(network: TaskNetwork, pool: Draws, affordable: float) -> int:
    """`affordable` is how many times over the effort would pay for a search at known times."""
    fewest = 64
    if np.isfinite(pool.promises["deadline"]).any() or pool.beta < 1:
        fewest *= 4  # A rare miss does not average out.
    size = 30 * affordable * (1 if network.needs_engine else SIDE_BY_SIDE)
    return min(max(int(size) // 16 * 16, fewest), pool.size)
