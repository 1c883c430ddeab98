"""The whole search for multi-stage work.

1. Lists of whole orders are annealed, each under the dispatching rule that suits the plant.
2. Single tasks are annealed, which reaches every plan.
3. Where only the makespan counts, a tabu search shortens the critical path.
4. At uncertain times, tasks are annealed over scenarios. Among crews and breaks, a plan at known
   times says little, so that is nearly all of the search, and it follows a blurred cost.
"""

from functools import partial

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched_planner.search.annealing.memory import no_samples
from batchsched_planner.search.cooling import Cooling, Phase
from batchsched_planner.search.multi_stage.anneal import MOVE_EFFORT, anneal, new_walker
from batchsched_planner.search.multi_stage.blurred_walkers import BlurredWalkers, Focusing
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
from batchsched_planner.search.multi_stage.scenario_timer import SCENARIO_EFFORT
from batchsched_planner.search.multi_stage.walkers import (
    AT_REST,
    AnnealingWalkers,
    ListWalkers,
    Scored,
    TabuWalkers,
    TaskWalkers,
    Walk,
)
from batchsched_planner.search.request import SearchRequest

TRY_RULES = Cooling(climbing=(3e-2, 1e-3), softness=(0.5, 0.05), epochs=14, culled=0)
ORDERS = Cooling(climbing=(2e-2, 1e-3), softness=(0.5, 0.05), culled=0)
LONG_LISTS = ORDERS._replace(climbing=(4e-2, 2e-3))  # These freeze too soon at the usual heat.
TASKS = Cooling(climbing=(2e-2, 5e-4), softness=(0.5, 0.05))
POLISH = Cooling(climbing=(2e-3, 1e-4), softness=(0.2, 0.01), epochs=30)
HEDGE = Cooling(climbing=(5e-3, 1e-4), softness=(0.05, 0.005))
# Among crews and breaks. These were tuned on generated plants, and on one of sauces.
BLURRED = Focusing(
    Cooling(climbing=(2.5e-2, 1e-3), softness=(0.8, 0.3), epochs=150, culled=0.2),
    blur=(3.5, 1.7),
    scenarios=(8, 28),
    tidiness=(1.5, 0.2),
)
SHARPENED = Focusing(
    Cooling(climbing=(2e-3, 2e-4), softness=(0.2, 0.01), epochs=40, culled=0.2),
    blur=(1.5, 0.15),
    scenarios=(48, 128),
    tidiness=(0.1, 0.001),
)
# Last, of equally cheap plans, it seeks the one with the least cleaning.
TIDY = Cooling(climbing=(1e-2, 1e-4), softness=(1e-9, 1e-9), epochs=10, only_ties=True)

# These two count moves for each pair of tasks or orders.
FEWEST_MOVES = 0.5  # needed to settle from a high temperature at all
ENOUGH_MOVES = 300  # Beyond this, more walkers are the better use of more effort.
FEW_TASKS = 100  # With more, a flow line's makespan is searched by lists of orders and tabu.
FEW_ORDERS = 100  # With more, the search over lists cools as `LONG_LISTS` says.
# With fewer moves for each pair of tasks, the search over scenarios starts colder in proportion.
MOVES_TO_HEDGE = 12
MOVES_TO_BLUR = 1  # With fewer for each pair of tasks, the blurred search is only a cold one.
SCENARIOS_OF_A_MOVE = 3.5  # that it times, on average
SHARE_TO_JUDGE = 0.08  # of its effort, at most, to time plans in the whole pool after each epoch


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
            self.phases = [self._polishing(draws, 0.15)]
        else:
            first = network_of(request.first, anchor) if request.first else network
            self.phases = self._phases(first, draws, effort)
        self._compile()

    def _compile(self) -> None:
        network = self.network
        self._task_walkers(network, self.known_times, POLISH, 0).walk(0.0)
        if not network.anchor.in_use:
            self._list_walkers(network, 0).walk(0.0)
        if only_the_makespan_counts(network, self.plans[0].listed):
            self._tabu_walkers(network, 0).walk(0.0)

    def _phases(self, first: TaskNetwork, draws: Draws, effort: float) -> list[Phase]:
        """`first` is the network to explore at known times. `effort` is in all."""
        network, phases = self.network, self._phases_at_known_times(first, effort)
        if draws.size:
            hedging = self._hedging(draws._replace(beta=1.0), effort)
            left = 0.95 - sum(phase.share for phase in hedging)
            scale = left / sum(phase.share for phase in phases)
            phases = [*(phase._replace(share=scale * phase.share) for phase in phases), *hedging]
            if draws.beta < 1:  # The CVaR starts from the best plan for the mean, so is no worse.
                last = self._hedging(draws, effort)[-1]
                phases.append(last._replace(share=0.8 * min(0.95 - left, 0.5)))
        if network.plant.cleaning_tables.any() or network.plant.units["wash_time"].any():
            phases.append(Phase(partial(self._task_walkers, network, draws, TIDY), 0.04))
        return phases

    def _phases_at_known_times(self, network: TaskNetwork, effort: float) -> list[Phase]:
        listed = self.plans[0].listed
        moves = effort / (2 * self._effort_of_a_move(0))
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

    def _hedging(self, pool: Draws, effort: float) -> list[Phase]:
        """The phases over scenarios."""
        network = self.network
        if network.needs_engine:
            moves = effort / (2 * SCENARIOS_OF_A_MOVE * SCENARIO_EFFORT * self.count)
            if moves > MOVES_TO_BLUR * self.count**2:
                hot = Phase(partial(self._blurred_walkers, pool, BLURRED), 0.75)
                return [hot, self._polishing(pool, 0.13)]
            return [self._polishing(pool, 0.5 if moves > 20 * self.count else 0.05)]
        moves = effort / (4 * self._effort_of_a_move(_scenarios_at_a_time(pool, 0)))
        hottest, coldest = HEDGE.climbing
        hottest *= min(moves / (MOVES_TO_HEDGE * self.count**2), 1)
        cooling, share = HEDGE._replace(climbing=(max(hottest, 2 * coldest), coldest)), 0.5
        if moves < 10 * self.count:  # So few moves are better spent at mean times.
            cooling, share = cooling._replace(epochs=2), 0.05
        return [Phase(partial(self._task_walkers, network, pool, cooling), share)]

    def _polishing(self, pool: Draws, share: float) -> Phase:
        if pool.size and self.network.needs_engine:
            return Phase(partial(self._blurred_walkers, pool, SHARPENED), share)
        return Phase(partial(self._task_walkers, self.network, pool, POLISH), share)

    def _effort_of_a_move(self, scenarios: int) -> float:
        at_known_times = self.count * self.network.task_effort + 2 * MOVE_EFFORT
        if self.network.needs_engine:
            return at_known_times + scenarios * self.count * SCENARIO_EFFORT
        return at_known_times * (1 + scenarios / SIDE_BY_SIDE)

    def _starts(self, count: int) -> list[ListedPlan]:
        return [self.plans[n % len(self.plans)] for n in range(count)]

    def _trying_rules(self, network: TaskNetwork, effort: float) -> ListWalkers:
        walk = Walk(network, self.known_times, TRY_RULES, self.plans[:1] * len(self._rules))
        return ListWalkers(walk, self._rules, self.rng)

    def _list_walkers(self, network: TaskNetwork, effort: float) -> ListWalkers:
        orders = len(self._rules[0].last_tasks)
        pairs = effort / (2 * 4 * self.count * ENOUGH_MOVES * orders**2)
        rules = self._rules[:2] * int(np.clip(pairs, 1, 8))
        cooling = ORDERS if orders <= FEW_ORDERS else LONG_LISTS
        walk = Walk(network, self.known_times, cooling, self.plans[:1] * len(rules))
        return ListWalkers(walk, rules, self.rng)

    def _task_walkers(
        self, network: TaskNetwork, pool: Draws, cooling: Cooling, effort: float
    ) -> TaskWalkers:
        effort_per_move = effort / (2 * ENOUGH_MOVES * max(self.count, 4) ** 2)
        size = _scenarios_at_a_time(pool, effort_per_move / self._effort_of_a_move(0))
        pairs = int(np.clip(effort_per_move / self._effort_of_a_move(size), 1, 16))
        return TaskWalkers(Walk(network, pool, cooling, self._starts(2 * pairs)), size, self.rng)

    def _blurred_walkers(self, pool: Draws, focusing: Focusing, effort: float) -> BlurredWalkers:
        moves = effort / (2 * SCENARIOS_OF_A_MOVE * SCENARIO_EFFORT * self.count)
        pairs = int(np.clip(moves / (ENOUGH_MOVES * max(self.count, 4) ** 2), 1, 16))
        affordable = SHARE_TO_JUDGE * effort / (2 * pairs * self._effort_of_a_move(pool.size))
        cooling = focusing.cooling
        cooling = cooling._replace(epochs=int(np.clip(affordable, 10, cooling.epochs)))
        walk = Walk(self.network, pool, cooling, self._starts(2 * pairs))
        return BlurredWalkers(walk, focusing, self.rng)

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


def _scenarios_at_a_time(pool: Draws, affordable: float) -> int:
    """`affordable` is how many times over the effort would pay for a search at known times."""
    # A rare miss does not average out.
    fewest = 256 if np.isfinite(pool.promises["deadline"]).any() or pool.beta < 1 else 64
    return min(max(int(30 * affordable * SIDE_BY_SIDE) // 16 * 16, fewest), pool.size)
