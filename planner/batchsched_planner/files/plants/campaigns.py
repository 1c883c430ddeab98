"""What each order takes on each unit: its batches, their times and their distribution."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.errors import InputError, Problems, listed, warn
from batchsched_planner.files.history.recipe_risks import (
    NEVER_SEEN,
    RARE,
    distribution_for,
    most_attempts,
    room_for_stops,
)
from batchsched_planner.files.plants import plant_rules
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.model import limits
from batchsched_planner.model.calendar import Calendar
from batchsched_planner.model.distributions import AS_IN_THE_PAPER, Distribution, Distributions

_FAR_PAST_ANY_LIMIT = 10**14  # steps; the sum of 10,000 such times still fits an integer


class Mode(NamedTuple):
    """One way to make an order: by this recipe, on the recipe's unit."""

    recipe: Values
    batches: int  # An order that is made at a rate counts as one batch.
    run_time: Fraction | None  # in the time unit, if it is made at a rate
    distribution: Distribution | None  # in the time unit, or None if it is the paper's kind


class _CampaignTimes(NamedTuple):
    """One order on one unit, in time steps. With no batches, the unit cannot make the order."""

    batches: int
    batch_size: float
    batch_time: int
    batch_time_min: int
    batch_time_max: int
    setup: int
    unbroken: int  # what must fit before the next break for a batch to begin
    wait_after: int


class _InSteps(NamedTuple):
    """A distribution, and the times of one attempt that it seldom or never passes."""

    number: int
    distribution: Distribution
    short: int
    long: int
    longest: int


class Campaigns(NamedTuple):
    """Each field of `_CampaignTimes` as an array, by order and unit, and what follows from them."""

    batches: IntArray
    batch_size: FloatArray
    batch_time: IntArray
    batch_time_min: IntArray
    batch_time_max: IntArray
    setup: IntArray
    unbroken: IntArray
    wait_after: IntArray
    run_times: FloatArray | None  # as the plant's
    distributions: Distributions | None
    slowest: IntArray  # (N,) a time that each order seldom passes, even on its slowest unit
    longest_batch: int  # of those whose time has no bound, with every attempt at it


def modes_of_orders(rows: PlantRows, orders: list[Values]) -> list[list[Mode]]:
    """Tasks that are alike in product, stage, size and unit share one list, which saves time."""
    recipes_of: dict[tuple[str, str | None], list[Values]] = {}
    for recipe in rows.recipes:
        recipes_of.setdefault((recipe["product"], recipe["stage"]), []).append(recipe)

    @cache
    def modes_for(product: str, stage: str | None, size: Fraction, unit: str | None) -> list[Mode]:
        recipes = recipes_of[product, stage]
        return [
            _mode(each, size) for each in recipes if unit in (None, each["unit"], each["group"])
        ]

    of_orders = []
    all_batches = 0
    for order in orders:
        modes = modes_for(order["product"], order["stage"], order["size"], order["unit"])
        of_orders.append(modes)
        all_batches += sum(mode.batches for mode in modes)
        if all_batches > limits.BATCHES:
            raise InputError(
                f'Order "{order["order"]}" takes the plant past the limit of '
                f"{limits.BATCHES:,} batches. Are size and batch_size in the same unit?"
            )
    return of_orders


def _mode(recipe: Values, size: Fraction) -> Mode:
    distribution = distribution_for(recipe, size)
    if recipe["rate"]:
        return Mode(recipe, 1, size / recipe["rate"], distribution)
    return Mode(recipe, math.ceil(size / recipe["batch_size"]), None, distribution)


def campaigns_of(
    rows: PlantRows,
    orders: list[Values],
    modes: list[list[Mode]],
    calendars: dict[int, Calendar],
    step: Fraction,
    steps: Callable[[Any], int],
) -> Campaigns:
    """A batch that fits in no shift rules its unit out."""
    builder = _CampaignBuilder(rows, len(orders), calendars, step, steps)
    # Orders that share one list of modes are worked out together.
    groups: dict[int, list[int]] = {}
    for order, own in enumerate(modes):
        groups.setdefault(id(own), []).append(order)
    for alike in groups.values():
        builder.add(alike, orders[alike[0]], modes[alike[0]])
    return builder.finished()


class _CampaignBuilder:
    def __init__(
        self,
        rows: PlantRows,
        order_count: int,
        calendars: dict[int, Calendar],
        step: Fraction,
        steps: Callable[[Any], int],
    ) -> None:
        self.settings, self.step, self.steps = rows.settings, step, steps
        self.units = {unit["unit"]: index for index, unit in enumerate(rows.units)}
        self.longest_shift = {unit: calendar.longest_shift for unit, calendar in calendars.items()}
        self.washes = plant_rules.washes(rows, steps)
        self.spread = steps(rows.settings["batch_time_spread"])
        shape = order_count, len(self.units)
        self.arrays: dict[str, Any] = {
            name: np.zeros(shape, float if name == "batch_size" else np.int64)
            for name in _CampaignTimes._fields
        }
        self.slowest = np.zeros(order_count, np.int64)
        self.longest_batch = 0
        self.distributions: dict[Distribution, _InSteps] = {}  # by the one in the time unit
        # A plant without distributions is spared this array.
        has_any = any(recipe["distribution"] for recipe in rows.recipes)
        self.of_campaign = np.full(shape if has_any else 0, AS_IN_THE_PAPER, np.int32)
        has_rates = any(recipe["rate"] for recipe in rows.recipes)
        self.run_times = np.zeros(shape) if has_rates else None
        self.problems = Problems()
        self.too_long: list[str] = []
        self.shorter_than_spread: list[str] = []

    def add(self, alike: list[int], order: Values, modes: list[Mode]) -> None:
        by_unit, slowest = {}, 0
        for mode in modes:
            recipe = mode.recipe
            unit, given = self.units[recipe["unit"]], mode.distribution
            campaign = self._campaign(order, mode)
            if campaign.unbroken > self.longest_shift.get(unit, math.inf):
                self.too_long.append(f'{recipe["product"]}" on "{recipe["unit"]}')
                continue
            follows_spread = recipe["batch_time_min"] is None and not (given and given.median)
            if follows_spread and campaign.batch_time <= self.spread:
                self.shorter_than_spread.append(recipe["product"])
            attempts, stopped = campaign.batches, 0
            if given:
                own = self._in_steps(given)
                self.of_campaign[alike, unit] = own.number
                campaign = self._with_distribution(campaign, own)
                # Allow for three times the usual number of batches that are made again.
                attempts = math.ceil(attempts * (1 + 3 * given.off_spec / (1 - given.off_spec)))
                stopped = math.ceil(own.distribution.lost_to_stops(attempts))
            longest = campaign.setup + attempts * campaign.batch_time_max + stopped
            slowest = max(slowest, longest + self._most_washing(unit, campaign))
            by_unit[unit] = campaign
            if self.run_times is not None and mode.run_time is not None:
                self.run_times[alike, unit] = float(mode.run_time / self.step)
        if not by_unit:
            self.problems.add(
                modes[0].recipe["row"].place,
                f'a batch of "{order["product"]}" is longer than any shift, so order '
                f'"{order["order"]}" cannot be made. Lengthen a shift, or set pause to '
                "anywhere.",
            )
            return
        self.slowest[alike] = min(slowest, _FAR_PAST_ANY_LIMIT)
        cells = np.ix_(alike, list(by_unit))
        by_field = np.array(list(by_unit.values()), float).T
        for name, values in zip(_CampaignTimes._fields, by_field, strict=True):
            self.arrays[name][cells] = values

    def _most_washing(self, unit: int, campaign: _CampaignTimes) -> int:
        """Whole batches fill at least half of the time between two washes."""
        if (wash := self.washes.get(unit)) is None:
            return 0
        return wash.time * (1 + 2 * campaign.batches * campaign.batch_time // wash.every)

    def finished(self) -> Campaigns:
        self.problems.raise_if_any()
        if self.too_long:
            unused = listed(dict.fromkeys(self.too_long))
            warn(f"A batch is longer than any shift, so these are not used: {unused}.")
        if self.shorter_than_spread:
            products = listed(dict.fromkeys(self.shorter_than_spread))
            warn(
                f"{self.settings['place']}: batch_time_spread is as long as a batch of "
                f"{products}. A batch takes at least one time step, so its mean "
                "is above batch_time. Give those recipes a batch_time_min and batch_time_max."
            )
        each = tuple(own.distribution for own in self.distributions.values())
        return Campaigns(
            **self.arrays,
            run_times=self.run_times,
            distributions=Distributions(each, self.of_campaign) if each else None,
            slowest=self.slowest,
            longest_batch=self.longest_batch,
        )

    def _campaign(self, order: Values, mode: Mode) -> _CampaignTimes:
        recipe, steps = mode.recipe, self.steps
        if mode.run_time is not None:
            batch_size = order["size"]
            batch_time = math.ceil(mode.run_time / self.step)
            may_pause = True
        else:
            batch_size = recipe["batch_size"]
            batch_time = max(steps(recipe["batch_time"]), 1)  # A median may be under half a step.
            may_pause = self.settings["pause"] != "between_batches"
        shortest, longest = recipe["batch_time_min"], recipe["batch_time_max"]
        return _CampaignTimes(
            batches=mode.batches,
            batch_size=float(batch_size),
            batch_time=batch_time,
            batch_time_min=steps(shortest) if shortest else max(1, batch_time - self.spread),
            batch_time_max=steps(longest) if longest else batch_time + self.spread,
            setup=steps(recipe["setup_time"]),
            unbroken=0 if may_pause else batch_time,
            wait_after=steps(recipe["wait_after"]),
        )

    def _in_steps(self, given: Distribution) -> _InSteps:
        if given not in self.distributions:
            own = given.in_steps(float(self.step))
            times = (own.at_score(score) for score in (-RARE, RARE, NEVER_SEEN))
            self.distributions[given] = _InSteps(len(self.distributions), own, *times)
        return self.distributions[given]

    def _with_distribution(self, campaign: _CampaignTimes, own: _InSteps) -> _CampaignTimes:
        """Where times have no bounds, the min and the max are those that are seldom passed."""
        longest = campaign.batch_time_max
        if own.distribution.median:
            longest = own.longest + room_for_stops(own.distribution)
            campaign = campaign._replace(
                batch_time_min=min(own.short, campaign.batch_time),
                batch_time_max=max(own.long, campaign.batch_time),
            )
        remakes = (most_attempts(own.distribution) - 1) * campaign.batch_time_max
        self.longest_batch = max(self.longest_batch, longest + remakes)
        return campaign
