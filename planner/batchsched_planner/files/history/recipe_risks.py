"""From a recipe's standard deviation, chance of failing and history to its distribution."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from statistics import NormalDist

import numpy as np

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model.distributions import Distribution
from batchsched_planner.model.history import History, PastBatches, Recipe, Stated

RARE = 3.1  # the normal score that is passed once in 1,000 batches
NEVER_SEEN = 5.5  # and once in 50 million
TOO_FEW_ROWS = 5  # to show a spread, where there is none to borrow
FAR_FROM_LISTED = 2  # as a ratio of a history's median to batch_time, or the other way round
IN_ANOTHER_UNIT = 20  # as such a ratio. Hours for days give 24, and minutes for hours 60.
_SHARES = (np.arange(200) + 0.5) / 200  # at which a stated spread is sampled
_SCORES = np.array([NormalDist().inv_cdf(share) for share in _SHARES])


def names_in_history(recipes: Sequence[Values]) -> list[Recipe]:
    pairs = [(recipe["product"], recipe["unit"]) for recipe in recipes]
    count = Counter(pairs)
    return [
        (product if count[product, unit] == 1 else f"{product}, stage {recipe['stage']}", unit)
        for (product, unit), recipe in zip(pairs, recipes, strict=True)
    ]


def stated_range(recipe: Values, nominal: Fraction, spread: Fraction) -> tuple[Fraction, Fraction]:
    """The least and the most of a uniform time. `spread` is the setting batch_time_spread."""
    least = recipe["batch_time_min"] or max(nominal - spread, Fraction(0))
    return least, recipe["batch_time_max"] or nominal + spread


def stated_risk(recipe: Values, unit: Values, past: PastBatches, spread: Fraction) -> Stated:
    """What the recipe's past batches are weighed against."""
    nominal = recipe["batch_time"] or Fraction(float(np.median(past.times)))
    least, most = stated_range(recipe, nominal, spread)
    times = None
    if (deviation := recipe["batch_time_std"]) is not None:
        times = np.exp(Distribution.lognormal(float(nominal), float(deviation), 0).scale * _SCORES)
    elif least < most:
        times = float(least) + float(most - least) * _SHARES
    cell = recipe["row"].cells.get("off_spec")
    off_spec = None if cell is None or means_nothing(cell) else float(recipe["off_spec"])
    return Stated(times, off_spec, has_breakdowns=bool(unit["repair_time"]))


def add_distributions(rows: PlantRows, history: History | None, problems: Problems) -> None:
    """Give each recipe its "distribution", in the time unit, or None if it is the paper's kind.

    From the history of a rate, it is that of a run of the recipe's "run_size".
    """
    if history:
        _check_fits(rows, history, problems)
    for recipe, name in zip(rows.recipes, names_in_history(rows.recipes), strict=True):
        fit = history.fits.get(name) if history else None
        off_spec = float(recipe["off_spec"])
        recipe["distribution"] = Distribution(off_spec=off_spec) if off_spec else None
        recipe["run_size"] = fit.past.run_size if fit else None
        if fit:
            recipe["distribution"] = fit.distribution
            if not recipe["rate"]:
                recipe["batch_time"] = recipe["batch_time"] or Fraction(fit.median)
        elif not recipe["batch_time"] and not recipe["rate"]:
            fault = "batch_time is missing, and the history has no row for it. Fill it in."
            problems.add(recipe["row"].place, fault)
        elif recipe["batch_time_std"]:
            mean, deviation = float(recipe["batch_time"]), float(recipe["batch_time_std"])
            recipe["distribution"] = Distribution.lognormal(mean, deviation, off_spec)
        elif recipe["batch_time_std"] == 0:
            recipe["batch_time_min"] = recipe["batch_time_max"] = recipe["batch_time"]


def distribution_for(recipe: Values, size: Fraction) -> Distribution | None:
    """Of each batch of an order of this size, or of its run at a rate."""
    own: Distribution | None = recipe["distribution"]
    return own.for_size(float(size) / recipe["run_size"]) if own and recipe["run_size"] else own


def _ratio_to_listed(median: float, past: PastBatches, recipe: Values) -> float:
    """To the listed time with or without the unit's efficiency, or 1 if it lies between them."""
    listed_time = past.run_size / recipe["rate"] if recipe["rate"] else recipe["batch_time"]
    if not listed_time:
        return 1
    shorter, longer = sorted([float(listed_time), float(listed_time * recipe["efficiency"])])
    return median / min(max(median, shorter), longer)


def may_be_aborted(past: PastBatches, recipe: Values) -> bool:
    """Whether a recipe's one or two rows are too short to stand in place of its listed time."""
    ratio = _ratio_to_listed(float(np.median(past.times)), past, recipe)
    return len(past.times) <= 2 and ratio <= 1 / FAR_FROM_LISTED


def _check_fits(rows: PlantRows, history: History, problems: Problems) -> None:
    """A history that is far too fast would hide all risk, and a slow one shows in the plan."""
    at_odds, slow, without_spread = [], [], []
    for recipe, name in zip(rows.recipes, names_in_history(rows.recipes), strict=True):
        if fit := history.fits.get(name):
            ratio = _ratio_to_listed(fit.median, fit.past, recipe)
            if not 1 / FAR_FROM_LISTED < ratio < IN_ANOTHER_UNIT:
                at_odds.append(recipe)
            elif ratio >= FAR_FROM_LISTED:
                slow.append(recipe)
            if fit.shape_from == "few" and len(fit.times) < TOO_FEW_ROWS:
                without_spread.append(recipe)
    question = (
        f"Is each row's time in {rows.settings['time_unit']}, and is the row one batch, or has it "
        "a size in the unit of the recipe?"
    )
    if at_odds:
        problems.add(
            history.place,
            f"the batches of {recipes_in_words(at_odds)} took at most half of their listed time, "
            f"or over {IN_ANOTHER_UNIT} times it. {question} If so, correct the batch_time or the "
            "rate.",
        )
    if slow:
        warn(
            f"{history.place}: the batches of {recipes_in_words(slow)} took at least twice their "
            f"listed time. The risk follows the history. {question}"
        )
    if without_spread:
        warn(
            f"{history.place}: has too few rows to show how {recipes_in_words(without_spread)} "
            "varies, so the risk is likely to be understated. Add rows, or remove these and state "
            "a spread."
        )


def recipes_in_words(recipes: Sequence[Values]) -> str:
    return listed((f'{recipe["product"]}" on "{recipe["unit"]}' for recipe in recipes), 6)


def room_for_stops(distribution: Distribution) -> int:
    """Steps for a run of bad luck. A small plant may meet far more stops than its share."""
    if not distribution.stops:
        return 0
    in_a_row = math.ceil(math.log(1e-8) / math.log(min(distribution.stop_chance, 0.5)))
    return int((in_a_row + 5) * distribution.stops.lengths[-1])


def most_attempts(distribution: Distribution) -> int:
    """More than these at one batch are all but never needed."""
    chance = distribution.off_spec
    if distribution.off_spec_rows and chance:  # The true chance may be higher.
        chance = min(chance + 3 / math.sqrt(distribution.off_spec_rows), max(chance, 0.9))
    return math.ceil(math.log(1e-8) / math.log(chance)) if chance else 1
