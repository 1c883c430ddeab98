"""The order of each product's stages, and all that can be wrong with them."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import combinations

from batchsched.support.errors import Problems, warn
from batchsched_planner.files.layout.headers import normalised
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import means_nothing
from batchsched_planner.model.task_names import stage_key

_NUMBERED = re.compile(r"(\D*)([0-9]+)(\D*)")  # as in "Op 10" and "10 Mixing"


def routes_of(recipes: Sequence[Values]) -> dict[str, list[str | None]]:
    """Each product's stages: by number, or as the names first appear among its recipes."""
    stages_of: dict[str, dict[str | None, None]] = {}
    for recipe in recipes:
        stages_of.setdefault(recipe["product"], {})[recipe["stage"]] = None
    return {product: _in_turn(list(stages)) for product, stages in stages_of.items()}


def _in_turn(stages: list[str | None]) -> list[str | None]:
    names = [stage or "" for stage in stages]
    for numbers in (list(map(stage_key, names)), _numbers_within(names)):
        usable = [number for number in numbers if isinstance(number, Decimal)]
        if len(set(usable)) == len(names):
            return sorted(stages, key=dict(zip(stages, usable, strict=True)).__getitem__)
    return stages


def _numbers_within(names: Sequence[str]) -> list[Decimal]:
    """The 2 of "Dry 2" after "Wash 1" may count anything, but not that of "Step 2"."""
    found = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    leads = {match[1].strip().casefold() for match in found}
    return [Decimal(match[2]) for match in found] if len(leads) == 1 else []


def check_stages(recipes: Sequence[Values], problems: Problems) -> None:
    """Across products, each stage gets one spelling, so that its units are shown together."""
    first_of_product: dict[str, Values] = {}
    in_product: dict[tuple[str, Decimal | str], str] = {}
    in_plant: dict[Decimal | str, str] = {}
    for recipe in recipes:
        if means_nothing(recipe["stage"]):
            recipe["stage"] = None
        product, stage, place = recipe["product"], recipe["stage"], recipe["row"].place
        if product is None:
            continue
        if (first_of_product.setdefault(product, recipe)["stage"] is None) != (stage is None):
            empty = (first_of_product[product] if stage else recipe)["row"].place
            fault = f'stage is missing, though other recipes of "{product}" have one. Fill it in.'
            problems.add(empty, fault)
        if stage is not None:
            if (first := in_product.setdefault((product, stage_key(stage)), stage)) != stage:
                cure = "Spell them alike if they are one stage, or else rename one."
                problems.add(place, f'"{product}" has the stages "{first}" and "{stage}". {cure}')
            recipe["stage"] = in_plant.setdefault(stage_key(stage), stage)
    if in_plant and not problems.found:
        _warn_of_opposite_routes(recipes, first_of_product)
        _warn_of_split_routes(recipes, first_of_product)


def _warn_of_split_routes(recipes: Sequence[Values], first_row: dict[str, Values]) -> None:
    """A slip in one row's product would take that stage out of the route, unseen."""
    routes, spelt = routes_of(recipes), dict[str, str]()
    for product, route in routes.items():
        twin = spelt.setdefault(normalised(product), product)
        if routes[twin] != route:
            warn(
                f'{first_row[product]["row"].place}: "{product}" and "{twin}" are two products, '
                "each with stages of its own. If they are one, spell them alike."
            )


def _warn_of_opposite_routes(recipes: Sequence[Values], first_row: dict[str, Values]) -> None:
    """Rows that were sorted by something else put named stages in any order."""
    seen: dict[tuple[str | None, str | None], str] = {}
    for product, route in routes_of(recipes).items():
        for first, second in combinations(route[:20], 2):
            if other := seen.get((second, first)):
                warn(
                    f'{first_row[product]["row"].place}: "{product}" passes "{first}" before '
                    f'"{second}", and "{other}" the other way round, as their rows stand. If that '
                    "is not meant, move the rows or number the stages."
                )
                return
            seen.setdefault((first, second), product)


def warn_of_fixed_starts(orders: Sequence[Values], recipes: Sequence[Values]) -> None:
    """Beside the unit of a later stage, a fixed start may have been meant for that stage."""
    fixed = [order for order in orders if order["fixed_start"] is not None]
    routes = routes_of(recipes) if fixed else {}
    stages = {(recipe["product"], recipe["stage"], recipe["unit"]) for recipe in recipes}
    for order in fixed:
        first = routes[order["product"]][0]
        if (order["product"], first, order["unit"]) not in stages:
            warn(
                f'{order["row"].place}: the fixed_start of order "{order["order"]}" is that of its '
                f'first stage, "{first}", and not of its work on "{order["unit"]}".'
            )
