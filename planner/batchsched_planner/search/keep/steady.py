"""Replanning that keeps an earlier schedule, but for the moves that pay.

The search proposes, with a price on each order that it moves. Selection scenarios then judge, and
each move that does not earn its price there is undone. All that is repeated from the result until
nothing moves, so to replan the result once more changes nothing.
"""

import math
from dataclasses import replace

import numpy as np

from batchsched.milp.problem import Sequences
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.support.arrays import IntArray
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.deadline_margins import has_deadlines_at_risk
from batchsched_planner.search.annealing.memory import NEW_ORDER, PLACE, Anchor
from batchsched_planner.search.hard_times import deadlines
from batchsched_planner.search.keep.freeze_risk import risks_of_freeze
from batchsched_planner.search.keep.freezing import (
    behind,
    slipped_starts,
    to_freeze,
    warn_of_frozen,
)
from batchsched_planner.search.keep.keeping import Kept, moved_orders, orders_moved, put_back
from batchsched_planner.search.planner import Planner

MOVE_COST = 0.005  # of the kept plan's cost, by default
MOST_ROUNDS = 8
SHARE_OF_A_ROUND = 0.3  # of a fresh plan's effort, for each round of looking for moves
SHARE_TO_FIT_IN = 0.1  # of that effort, to place new orders while nothing else moves
SHARE_WITH_A_FREEZE = 0.8  # of the seconds, for all rounds. The rest is to find the freeze's risks.
ORDERS_TO_JUDGE = 30_000_000  # in all the scenarios, while moves are undone


class Steadying:
    def __init__(self, planner: Planner, kept: Kept) -> None:
        self.planner, self.kept, self.orders = planner, kept, planner.problem.orders
        self.scenarios = planner.given or planner.selection or _selection_scenarios(planner)
        self.budget = ORDERS_TO_JUDGE
        self.trials: dict[Sequences, deadlines.DeadlineTrial] = {}
        self.before = planner.problem.left_of(kept.sequences)
        self.frozen: Sequences = ((),) * len(self.before)

    def result(self, valid: FixedPlan | None = None) -> tuple[FixedPlan, FixedPlan]:
        """The new schedule, and the kept one as it stood with new orders put in, which may break a
        rule. `valid` is a schedule to fall back on, if one is known."""
        planner = self.planner
        present = as_it_stood = planner.completed(self.before)
        if sum(map(len, self.before)) < len(self.orders):
            present = as_it_stood = self._fitted_in(present)
        wanted = self.frozen = to_freeze(self.kept, self.before, present)
        present = replace(present, sequences=behind(wanted, present.sequences))
        if present.sequences != as_it_stood.sequences:
            # A new order went ahead of frozen ones, where it may not stay. The gain of the moves
            # is measured from the best place that the freeze leaves it.
            refitted = self._fitted_in(present)
            if not refitted.broken_rules():
                present = as_it_stood = refitted
        if present.broken_rules():
            present = self._mended(present, valid)
            if present.broken_rules():
                return present, as_it_stood
        before = self.before
        with planner.clock.part(SHARE_WITH_A_FREEZE if any(self.frozen) else 1):
            for _ in planner.clock.in_time(range(0 if planner.clock.interrupted else MOST_ROUNDS)):
                present = self._improved(present, before)
                if present.sequences == before:
                    break
                before = present.sequences
        warn_of_frozen(self.kept, wanted, self.frozen, present)
        slipped, risks = slipped_starts(self.kept, self.frozen, present), self._risks(present)
        if slipped or risks:
            present = replace(present, prepared_for=slipped, freeze_risks=risks)
        return present, as_it_stood

    def _risks(self, held: FixedPlan) -> dict[int, str]:
        """To deadlines, of the freeze. One more search, with nothing frozen, shows them."""
        planner = self.planner
        if planner.clock.is_over or not (any(self.frozen) and self._tried(held).at_risk):
            return {}
        anchor = self._anchor(held.sequences, self._price_if_needed())
        anchor = anchor._replace(frozen=np.zeros_like(anchor.frozen))
        free = planner.best_near(held.sequences, anchor, SHARE_OF_A_ROUND)
        starts = self.kept.starts_to_freeze_by(held.progress.now)
        return risks_of_freeze(held, free, self.frozen, starts, self._tried)

    def _fitted_in(self, present: FixedPlan) -> FixedPlan:
        """With the new orders at their best places, and no other order moved."""
        nothing_may_move = self._anchor(self.before, math.inf)
        return self.planner.best_near(present.sequences, nothing_may_move, SHARE_TO_FIT_IN)

    def _improved(self, present: FixedPlan, before: Sequences) -> FixedPlan:
        price = self._price(present)
        anchor = self._anchor(before, price)
        found = self.planner.best_near(present.sequences, anchor, SHARE_OF_A_ROUND)
        rivals = [present] if found.broken_rules() else [present, found]
        return self._best([self._pruned(each, before, price) for each in rivals], before, price)

    def _mended(self, broken: FixedPlan, valid: FixedPlan | None) -> FixedPlan:
        """With as few moves as it takes. Frozen orders thaw only where a rule demands it."""
        planner, wanted, price = self.planner, self.frozen, self._price_if_needed()
        found = planner.best_near(broken.sequences, self._anchor(self.before, price), 0.5)
        if not found.broken_rules():
            return found
        self.frozen = ((),) * len(wanted)
        if any(wanted):
            found = planner.best_near(broken.sequences, self._anchor(self.before, price), 0.5)
        if found.broken_rules():
            found = valid or planner.best_afresh(broken.sequences)
        for unit, orders in enumerate(wanted):
            for order in orders:
                more = tuple(
                    (*each, order) if at == unit else each for at, each in enumerate(self.frozen)
                )
                trial = replace(found, sequences=behind(more, found.sequences))
                if not trial.broken_rules():
                    found, self.frozen = trial, more
        return found

    def _pruned(self, schedule: FixedPlan, before: Sequences, price: float) -> FixedPlan:
        """Without each move that does not earn its price."""
        has_changed = True
        while has_changed:
            has_changed = False
            for order in moved_orders(before, schedule.sequences):
                if self.budget <= 0 or self.planner.clock.is_over:
                    return schedule
                moved = orders_moved(before, schedule.sequences)
                undone = [
                    replace(schedule, sequences=each)
                    for each in put_back(order, before, schedule.sequences)
                    if behind(self.frozen, each) == each and orders_moved(before, each) < moved
                ]
                valid = [each for each in undone if not each.broken_rules()]
                best = self._best([*valid, schedule], before, price)
                schedule, has_changed = best, has_changed or best is not schedule
        return schedule

    def _best(self, schedules: list[FixedPlan], before: Sequences, price: float) -> FixedPlan:
        """Of those that keep the deadlines best, the first that is as cheap as any."""
        trials = [self._tried(schedule) for schedule in schedules]
        safe = {trial.schedule.sequences for trial in deadlines.as_safe_as_any(trials)}
        costs = [
            self._cost(each) + price * orders_moved(before, each.sequences)
            if each.sequences in safe
            else math.inf
            for each in schedules
        ]
        enough = min(costs) * (1 + 1e-9)
        return next(each for each, cost in zip(schedules, costs, strict=True) if cost <= enough)

    def _tried(self, schedule: FixedPlan) -> deadlines.DeadlineTrial:
        if schedule.sequences not in self.trials:
            if len(self.trials) > 8:  # Each holds every order's end in every scenario.
                del self.trials[next(iter(self.trials))]
            self.trials[schedule.sequences] = deadlines.tried(schedule, self.scenarios)
            self.budget -= max(len(self.scenarios), 100) * len(self.planner.plant.orders)
        return self.trials[schedule.sequences]

    def _cost(self, schedule: FixedPlan) -> float:
        return self._tried(schedule).evaluation.cvar(self.planner.beta)

    def _price(self, present: FixedPlan) -> float:
        given = self.kept.move_cost
        return MOVE_COST * self._cost(present) if given is None else given

    def _price_if_needed(self) -> float:
        """So high that an order moves for the sake of a rule, and hardly for a gain."""
        return 10 * self.planner.plant.time_step * float(self.planner.problem.duration.max())

    def _anchor(self, before: Sequences, price: float) -> Anchor:
        frozen = np.array([len(each) for each in self.frozen])
        return Anchor(_places(before, self.orders), frozen, price / self.planner.plant.time_step)


def _selection_scenarios(planner: Planner) -> Scenarios:
    plant, seed = planner.plant, planner.seed
    if has_deadlines_at_risk(plant):
        return deadlines.selection_scenarios(plant, seed, planner.clock)
    count = int(np.clip(5e7 / plant.batches.sum(), 30, 500)) if plant.uncertain else 1
    return draw_scenarios(plant, count, seed=seed, stream="selection")


def _places(sequences: Sequences, orders: IntArray) -> np.ndarray:
    places = np.zeros(len(orders), PLACE)
    places["unit"] = NEW_ORDER
    for unit, sequence in enumerate(sequences):
        numbers = np.searchsorted(orders, sequence)
        places["unit"][numbers], places["slot"][numbers] = unit, np.arange(len(sequence))
    return places
