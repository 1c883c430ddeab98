"""Plants with every rule mixed, and their optima by counting hours. No code is the library's."""

import math
import warnings
from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import numpy as np

from batchsched import InputWarning, load_plant

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
BERLIN = ZoneInfo("Europe/Berlin")
START = datetime(2027, 3, 26, 5, tzinfo=BERLIN)  # a Friday, two days before summer time


def mixed_document(seed, most_orders=8, hard=True, uncertain=False, disrupted=False):
    rng = np.random.default_rng(seed)

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    units, products = ["A", "B", "C"][: draw(1, 3)], ["P0", "P1", "P2", "P3"]
    recipes = [
        {"product": name, "unit": unit, "family": ["Light", "Dark"][n % 2]}
        | {"setup_time": draw(0, 1) * draw(1, 2)}
        | ({"batch_size": draw(2, 4), "batch_time": draw(2, 6)} if draw(0, 3) else {"rate": 1.5})
        for n, name in enumerate(products)
        for unit in rng.permutation(units).tolist()[: draw(1, 3)]
    ]
    orders = []
    for n in range(draw(1, most_orders)):
        recipe = recipes[draw(0, len(recipes) - 1)]
        order = {"order": f"O{n}", "product": recipe["product"], "size": draw(2, 9)}
        order |= {"due": draw(-5, 90), "release": draw(0, 1) * draw(0, 30), "weight": draw(0, 3)}
        rule = draw(0, 9) if hard else 9
        order |= {"deadline": draw(40, 130)} if rule < 2 else {}
        order |= {"unit": recipe["unit"]} if rule in (2, 3) else {}
        order |= {"fixed_start": 72 + draw(0, 6) + 24 * draw(0, 2)} if rule == 3 else {}
        orders.append(order)
    failing = {"time_between_failures": draw(5, 40), "repair_time": draw(1, 6)} if disrupted else {}
    night = {"unit": units[-1], "days": "Sat-Thu", "from": "20:00", "to": "10:00"}
    return {
        "settings": {"time_step": 1, "start": "2027-03-26 05:00 Europe/Berlin"}
        | {"pause": ["anywhere", "between_batches"][draw(0, 1)], "cleaning_weight": draw(0, 2)}
        | {"makespan_weight": draw(0, 2), "batch_time_spread": int(uncertain), "demand_until": 70},
        "units": [
            {"unit": unit, "release": draw(0, 1) * draw(0, 9), "last_product": "P0"} | failing
            for unit in units
        ],
        "recipes": recipes,
        "orders": orders,
        "cleaning": [
            {"from": "*", "to": "*", "time": draw(0, 2)},
            {"from": "Dark", "to": "Light", "time": draw(2, 5)},
            {"from": "P1", "to": "P2", "time": "forbidden"},
            {"from": "*", "to": "P3", "time": draw(0, 3), "unit": units[0]},
        ],
        "shifts": [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}, night][draw(0, 3) // 2 :][
            : draw(0, 5)
        ],
        "downtime": [{"unit": "A", "start": (at := draw(0, 30)), "end": at + draw(1, 9)}][
            : draw(0, 2)
        ],
        "demand": [
            {"product": name, "size": 4, "every": draw(15, 40), "lead_time": draw(5, 30)}
            for name in products[: 3 * disrupted]
        ],
    }


def mixed_plant(seed, **options):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load_plant(mixed_document(seed, **options))


def working_hours(document, unit):
    shifts = [s for s in document["shifts"] if s.get("unit") == unit]
    shifts = shifts or [s for s in document["shifts"] if "unit" not in s]

    def covers(shift, clock):
        first, last = (DAYS.index(day) for day in shift["days"].split("-"))
        days = [(first + n) % 7 for n in range((last - first) % 7 + 1)]
        begin, end = int(shift["from"][:2]), int(shift["to"][:2])
        if begin < end:
            return clock.weekday() in days and begin <= clock.hour < end
        overnight = (clock.weekday() - 1) % 7 in days and clock.hour < end
        return overnight or clock.weekday() in days and clock.hour >= begin

    @cache
    def works(hour):
        clock = (START.astimezone(UTC) + timedelta(hours=hour)).astimezone(BERLIN)
        down = any(
            d["unit"] == unit and d["start"] <= hour < d["end"] for d in document["downtime"]
        )
        return not down and (not shifts or any(covers(shift, clock) for shift in shifts))

    return works


def cleaning_between(document, unit, before, after):
    family = {recipe["product"]: recipe["family"] for recipe in document["recipes"]}
    rules = {(r.get("unit"), r["from"], r["to"]): r["time"] for r in document["cleaning"]}
    for scope in (unit, None):
        for first in [before] if before == after else [before, family[before], "*"]:
            for second in [after] if before == after else [after, family[after], "*"]:
                if (scope, first, second) in rules:
                    return rules[scope, first, second]
    return 0


def least_cost(document):
    """Infinite if no schedule keeps every rule."""
    settings, orders = document["settings"], document["orders"]
    recipes = {(row["product"], row["unit"]): row for row in document["recipes"]}

    def outcomes(unit):
        name, works, found = unit["unit"], working_hours(document, unit["unit"]), {}

        @cache
        def spend(hour, hours, unbroken=1):
            while hours and not all(works(hour + n) for n in range(unbroken)):
                hour += 1
            begun = hour
            while hours:
                hour, hours = hour + 1, hours - works(hour)
            return begun, hour

        def extend(made, last, free, cost):
            if any(
                end <= free and other <= cost
                for end, other, was in found.get(made, ())
                if was == last
            ):
                return
            found.setdefault(made, []).append((free, cost, last))
            for n, order in enumerate(orders):
                recipe = recipes.get((order["product"], name))
                cleaning = cleaning_between(document, name, last, order["product"])
                if (
                    n in made
                    or not recipe
                    or order.get("unit", name) != name
                    or cleaning == "forbidden"
                ):
                    continue
                fixed = order.get("fixed_start", 0)
                hour = max(spend(free, cleaning)[1], unit["release"], order["release"], fixed)
                parts = [(recipe["setup_time"], 1)] * bool(recipe["setup_time"])
                if "rate" in recipe:
                    parts.append((math.ceil(order["size"] / recipe["rate"]), 1))
                else:
                    whole = recipe["batch_time"] if settings["pause"] == "between_batches" else 1
                    parts += [(recipe["batch_time"], whole)] * math.ceil(
                        order["size"] / recipe["batch_size"]
                    )
                start = spend(hour, *parts[0])[0]
                for part in parts:
                    hour = spend(hour, *part)[1]
                if hour <= order.get("deadline", hour) and start == order.get("fixed_start", start):
                    more = order["weight"] * max(hour - order["due"], 0)
                    more += settings["cleaning_weight"] * cleaning
                    extend(made | {n}, order["product"], hour, cost + more)

        extend(frozenset(), unit["last_product"], 0, 0)
        return found

    best = {frozenset(): {0: 0}}  # by the orders made and the makespan
    for unit in document["units"]:
        before, best = best, {}
        for made, ends in outcomes(unit).items():
            for earlier in (earlier for earlier in before if not earlier & made):
                known = best.setdefault(earlier | made, {})
                for span, so_far in before[earlier].items():
                    for end, cost, _ in ends:
                        known[max(span, end)] = min(
                            known.get(max(span, end), math.inf), so_far + cost
                        )
    whole = best.get(frozenset(range(len(orders))), {})
    return min(
        (settings["makespan_weight"] * end + c for end, c in whole.items()), default=math.inf
    )
