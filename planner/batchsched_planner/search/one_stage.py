"""The search on one stage: simulated annealing at mean times, then over scenarios if it has any."""

from functools import partial

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched_planner.search.annealing.memory import Samples, Shop, no_samples, shop_of
from batchsched_planner.search.annealing.population import Annealing, Population
from batchsched_planner.search.annealing.tours import sequences_of, tour_of
from batchsched_planner.search.cooling import Cooling, Phase
from batchsched_planner.search.makespan.rebuilding import Rebuilders, only_the_makespan_counts
from batchsched_planner.search.multi_stage.first_plan import completed
from batchsched_planner.search.request import SearchRequest

# The search begins hot, at known or mean times.
EXPLORE = Annealing(
    Cooling(climbing=(1e-2, 1e-4), softness=(1, 0.4), epochs=150, culled=0.08),
    effort_per_pair=6000,
    climbing_if_late=(3e-2, 1e-3),
)
# At known times, it goes on cold, while the smooth makespan comes close to the true one.
POLISH = Annealing(Cooling(climbing=(1e-3, 1e-5), softness=(0.2, 1e-3), epochs=20), 20_000)
GENTLY = Annealing(POLISH.cooling._replace(climbing=(1e-6, 1e-7)), 20_000)
# At uncertain times, it goes on over scenarios.
HEDGE = Annealing(Cooling(climbing=(1e-2, 1e-4), softness=(1, 1)), 200_000)
# Among breaks, a plan at known times packs each shift full, which the least delay upsets. So most
# of the search is over scenarios, and hot enough to find other ways of filling the shifts.
HEDGE_AMONG_BREAKS = Annealing(Cooling(climbing=(2e-2, 1e-3), softness=(1, 1)), 40_000)
# Last, of equally cheap plans, it seeks the one with the least cleaning.
TIDY = Annealing(
    Cooling(climbing=(1e-2, 1e-4), softness=(1e-14, 1e-14), epochs=30, only_ties=True), 200_000
)
FEW_AMONG_BREAKS = 80  # orders. With more, there is no time to search hot over scenarios.


class OneStageSearch:
    """A `Search`. Between phases, it holds the best tours so far."""

    def __init__(self, request: SearchRequest, rng: np.random.Generator) -> None:
        self.request, self.rng = request, rng
        self.shop = shop = shop_of(request.problem, request.anchor)
        first, orders = completed(request.problem, request.start), request.problem.orders
        self.tours = self._first_tours = tour_of(map(orders.searchsorted, first))[None]
        Population(shop, no_samples(), POLISH, self.tours, rng, 0).walk(0)  # It compiles.
        self.phases = self._phases(request.samples)

    def _phases(self, samples: Samples | None) -> list[Phase]:
        def phase(annealing: Annealing, samples: Samples, share: float) -> Phase:
            return Phase(partial(self._population, self.shop, samples, annealing), share)

        problem, last = self.request.problem, no_samples() if samples is None else samples
        if self.request.gently:
            return [phase(GENTLY, last, 0.15)]
        if samples is None:
            phases = [self._exploring(0.85), phase(POLISH, last, 0.09)]
        elif problem.plant.rules.calendars and len(problem.orders) <= FEW_AMONG_BREAKS:
            phases = [
                self._exploring(0.1),
                phase(HEDGE_AMONG_BREAKS, last._replace(beta=1.0), 0.72),
            ]
        else:
            phases = [self._exploring(0.3), phase(HEDGE, last._replace(beta=1.0), 0.62)]
        if last.beta < 1:  # The CVaR starts from the best plan for the mean, so is no worse.
            phases.append(phase(HEDGE, last, 0.5))
        if (self.shop.plant.cleaning_tables > 0).any():
            phases.append(phase(TIDY, last, 0.06))
        return phases

    def _exploring(self, share: float) -> Phase:
        shop, first, anchor = self.shop, self.request.first, self.request.anchor
        if only_the_makespan_counts(shop) and not anchor:
            Rebuilders(shop, self.tours[0], self.rng, 0).walk(0)  # It compiles.
            return Phase(partial(Rebuilders, shop, self.tours[0], self.rng), share)
        shop = shop_of(first, anchor) if first else shop
        return Phase(partial(self._population, shop, no_samples(), EXPLORE), share)

    def _population(
        self, shop: Shop, samples: Samples, annealing: Annealing, effort: float
    ) -> Population:
        tours = self.tours
        if self.request.anchor:  # What paid at known times may not pay over scenarios.
            tours = np.insert(tours, 1, self._first_tours[0], axis=0)
        return Population(shop, samples, annealing, tours, self.rng, effort)

    def end_phase(self, walkers: Population | Rebuilders) -> None:
        self.tours = walkers.ranked()

    def ranked(self) -> list[Sequences]:
        orders = self.request.problem.orders
        return list(dict.fromkeys(sequences_of(tour, orders) for tour in self.tours))
