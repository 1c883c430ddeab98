"""From a recipe's standard deviation, chance of failing and history to its distribution."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from batchsched.plant import SECONDS_PER
from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.rows.plant_rows import PlantRows
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.model.distributions import Distribution
from batchsched_planner.model.history import History, Recipe

ROUND_SECONDS = [86_400, 21_600, 3600, 1800, 900, 600, 300, 60, 30, 20, 10, 5, 2, 1]
RARE = 3.1  # the normal score that is passed once in 1,000 batches
NEVER_SEEN = 5.5  # and once in 50 million
TOO_FEW_ROWS = 5  # to show a spread, where there is none to borrow
FAR_FROM_LISTED = 2  # as a ratio of a history's median to batch_time, or the other way round


def names_in_history(recipes: Sequence[Values]) -> list[Recipe]:
    pairs = [(recipe["product"], recipe["unit"]) for recipe in recipes]
    count = Counter(pairs)
    return [
        (product if count[product, unit] == 1 else f"{product}, stage {recipe['stage']}", unit)
        for (product, unit), recipe in zip(pairs, recipes, strict=True)
    ]


def add_distributions(rows: PlantRows, history: History | None, problems: Problems) -> None:
    """Give each recipe its "distribution", in the time unit, or None if it is the paper's kind."""
    if history:
        _warn_of_doubtful_fits(rows, history)
    for recipe, name in zip(rows.recipes, names_in_history(rows.recipes), strict=True):
        fit = history.fits.get(name) if history else None
        off_spec = float(recipe["off_spec"])
        recipe["distribution"] = Distribution(off_spec=off_spec) if off_spec else None
        if fit:
            knows_failures = fit.past.off_spec is not None
            own = fit.distribution
            recipe["distribution"] = own if knows_failures else replace(own, off_spec=off_spec)
            recipe["batch_time"] = recipe["batch_time"] or Fraction(own.median)
        elif not recipe["batch_time"] and not recipe["rate"]:
            fault = "batch_time is missing, and the history has no row for it. Fill it in."
            problems.add(recipe["row"].place, fault)
        elif recipe["batch_time_std"]:
            mean, deviation = float(recipe["batch_time"]), float(recipe["batch_time_std"])
            recipe["distribution"] = Distribution.lognormal(mean, deviation, off_spec)
        elif recipe["batch_time_std"] == 0:
            recipe["batch_time_min"] = recipe["batch_time_max"] = recipe["batch_time"]


def _warn_of_doubtful_fits(rows: PlantRows, history: History) -> None:
    far_off, without_spread = [], []
    for recipe, name in zip(rows.recipes, names_in_history(rows.recipes), strict=True):
        if fit := history.fits.get(name):
            ratio = fit.distribution.median / (recipe["batch_time"] or fit.distribution.median)
            if max(ratio, 1 / ratio) >= FAR_FROM_LISTED:
                far_off.append(recipe)
            if fit.shape_from == "few" and len(fit.times) < TOO_FEW_ROWS:
                without_spread.append(recipe)
    if far_off:
        warn(
            f"{history.place}: the batches of {_named(far_off)} took at least twice their "
            "batch_time, or at most half of it. The risk follows the history. Is each row one "
            f"batch, and is its time in {rows.settings['time_unit']}?"
        )
    if without_spread:
        warn(
            f"{history.place}: has too few rows to show how {_named(without_spread)} varies, so "
            "the risk is likely to be understated. Add rows, or remove these and state a spread."
        )


def warn_of_coarse_step(rows: PlantRows, step: Fraction) -> None:
    """Under three steps to a batch, rounding makes another distribution of it."""
    blurred = [
        recipe
        for recipe in rows.recipes
        if (own := recipe["distribution"]) and 0 < own.median < 3 * step
    ]
    if blurred:
        warn(
            f"{rows.settings['place']}: a batch of {_named(blurred)} takes under three time steps, "
            "so rounding distorts its times. Set a shorter time_step."
        )


def _named(recipes: Sequence[Values]) -> str:
    return listed((f'{recipe["product"]}" on "{recipe["unit"]}' for recipe in recipes), 6)


def step_fine_enough(recipes: Sequence[Values], time_unit: str) -> list[Fraction]:
    """A round time that the step must divide, if rounding would otherwise blur a distribution."""
    distributions = [each for recipe in recipes if (each := recipe["distribution"]) and each.median]
    if not distributions:
        return []
    # A third of the standard deviation, but from a fiftieth to a tenth of the batch.
    shares = (min(max(each.log_spread / 3, 0.02), 0.1) for each in distributions)
    most = min(each.median * share for each, share in zip(distributions, shares, strict=True))
    lengths = [Fraction(seconds, SECONDS_PER[time_unit]) for seconds in ROUND_SECONDS]
    return [next((length for length in lengths if length <= most), lengths[-1])]


def in_steps(distribution: Distribution, step: Fraction) -> Distribution:
    return replace(distribution, median=distribution.median / float(step))


def most_attempts(distribution: Distribution) -> int:
    """More than these at one batch are all but never needed."""
    chance = distribution.off_spec
    if distribution.off_spec_rows and chance:  # The true chance may be higher.
        chance = min(chance + 3 / math.sqrt(distribution.off_spec_rows), max(chance, 0.9))
    return math.ceil(math.log(1e-8) / math.log(chance)) if chance else 1
