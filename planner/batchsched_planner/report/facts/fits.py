"""What was taken from a history, and which recipes state a risk of their own, for `check`."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from batchsched.support.arrays import BoolArray
from batchsched.support.errors import listed
from batchsched_planner.model.distributions import AS_IN_THE_PAPER
from batchsched_planner.model.history import Fit, History, Recipe
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.row_names import row_of, rows_in_words
from batchsched_planner.report.facts.stages import product_stages

MOST_ROWS_NAMED = 20  # in one line of text
_SHAPES = {
    "own": "its own",
    "product": "borrowed from its product",
    "plant": "borrowed from the plant",
    "stated": "as in recipes",
    "few": "its own, with none to borrow",
}


def history_facts(history: History) -> dict[str, Any]:
    """Every row is counted for a recipe, or is named. Times are in the time unit."""
    return {
        "recipes": [_fit_facts(recipe, fit) for recipe, fit in history.fits.items()],
        "left_out": [
            {"reason": reason, "rows": [row_of(place) for place in places]}
            for reason, places in history.left_out.items()
        ],
        "without_history": [_names(recipe) for recipe in history.without_rows],
    }


def _names(recipe: Recipe) -> dict[str, Any]:
    return {"product": recipe[0], "unit": recipe[1]}


def _fit_facts(recipe: Recipe, fit: Fit) -> dict[str, Any]:
    whole_times = fit.past.times * fit.past.batches

    def with_times(which: BoolArray) -> list[dict[str, Any]]:
        return [
            {"row": row_of(fit.past.places[at]), "time": float(whole_times[at])}
            for at in np.flatnonzero(which).tolist()
        ]

    return _names(recipe) | {
        "rows": len(fit.times),
        "size": fit.past.run_size,
        "median": fit.distribution.median,
        "range": fit.distribution.quantiles([0.1, 0.9]).tolist(),
        "off_spec": None if fit.past.off_spec is None else fit.distribution.off_spec,
        "shape_from": fit.shape_from,
        "stops": with_times(fit.is_stop),
        "long_rows_kept": with_times(fit.is_counted_stop),
        "stop_chance": fit.distribution.stop_chance,
    }


def fit_table(facts: dict[str, Any]) -> list[dict[str, str]]:
    return [
        {
            "product": fit["product"],
            "unit": fit["unit"],
            "shape": _SHAPES[fit["shape_from"]],
            "rows": f"{fit['rows']:,}",
            "median": _time(fit["median"]),
            "80% range": " to ".join(map(_time, fit["range"])),
            "off spec": "not in the log" if fit["off_spec"] is None else f"{fit['off_spec']:.1%}",
        }
        for fit in facts["recipes"]
    ]


def history_notes(facts: dict[str, Any], time_unit: str) -> list[str]:
    """A line for each kind of row that was not taken as an ordinary batch."""
    lines, lengths = [], [len(each["rows"]) for each in facts["left_out"]]
    for fit in facts["recipes"]:
        if fit["size"]:
            lines.append(f"The times of {named([fit])} are for a run of size {fit['size']:,.6g}.")
        rows = [f"{row['row']} ({time_taken(row['time'], time_unit)})" for row in fit["stops"]]
        lengths.append(len(rows))
        stops = rows_in_words(rows, MOST_ROWS_NAMED) or "borrowed from other recipes"
        if chance := fit["stop_chance"]:
            each = "run" if fit["size"] else "batch"
            lines.append(
                f"Stops of {named([fit])}, a risk of {chance:.1%} for each {each}: {stops}"
            )
        elif rows:
            lines.append(f"Stops of {named([fit])}, left to the unit's breakdowns: {stops}")
    for kind in facts["left_out"]:
        lines.append(f"Left out, {kind['reason']}: {rows_in_words(kind['rows'], MOST_ROWS_NAMED)}")
    if facts["without_history"]:
        lines.append(f"No history, so as in recipes: {named(facts['without_history'])}")
        lengths.append(len(facts["without_history"]))
    if max(lengths, default=0) > MOST_ROWS_NAMED:
        lines.append("With --json, these lists are given in full.")
    return lines


def stated_risks(plant: ExtendedPlant) -> dict[str, list[dict[str, Any]]]:
    """Of the recipes that some order can use, those that are lognormal, and those that may fail."""
    risks: dict[str, list[dict[str, Any]]] = {"lognormal": [], "off_spec": []}
    if plant.distributions is None:
        return risks
    pairs, pair_of = product_stages(plant)
    numbers = np.full((len(pairs), len(plant.units)), AS_IN_THE_PAPER, np.int32)
    np.maximum.at(numbers, pair_of, plant.distributions.of_campaign)
    for pair, unit in np.argwhere(numbers != AS_IN_THE_PAPER).tolist():
        own, (product, stage) = plant.distributions.each[numbers[pair, unit]], pairs[pair]
        names = _names((plant.products[product], plant.units[unit]))
        names |= {"stage": stage} if stage else {}
        if own.median and own.shape is None:
            risks["lognormal"].append(names)
        if own.off_spec:
            risks["off_spec"].append(names | {"chance": own.off_spec})
    return risks


def named(recipes: Iterable[dict[str, Any]]) -> str:
    def name(recipe: dict[str, Any]) -> str:
        stage = f'" at stage "{recipe["stage"]}' if "stage" in recipe else ""
        return f'{recipe["product"]}{stage}" on "{recipe["unit"]}'

    return listed(map(name, recipes), MOST_ROWS_NAMED)


def time_taken(time: float, time_unit: str) -> str:
    number = _time(time)
    return f"{number} {time_unit.removesuffix('s') if number == '1' else time_unit}"


def _time(time: float) -> str:
    return f"{time:.3g}" if time < 100 else f"{time:.0f}"
