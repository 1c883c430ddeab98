"""The column `after`: which orders each order waits for."""

from collections.abc import Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.engine.plans.task_lists import sorted_by_links
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.rows.name_lists import split_names
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import as_text, means_nothing
from batchsched_planner.files.values.dates import is_date


def settle_after(orders: Sequence[Values], table: Table, problems: Problems) -> None:
    """Turn each order's `after` into the names of open orders."""
    if not any(order["after"] for order in orders):
        return
    meant: dict[str, list[str]] = {}  # A closed order stands for no open one.
    for _, cells in table.left_out:
        number = as_text(cells.get("order"))
        meant[number] = meant[f"{number}/{as_text(cells.get('line'))}"] = []
    named = [order for order in orders if order["order"]]
    for order in named:
        if order["line"]:  # Its number alone stands for all its lines.
            number = order["order"].removesuffix(f"/{order['line']}")
            meant[number] = [*meant.get(number, []), order["order"]]
    meant |= {order["order"]: [order["order"]] for order in named}

    closed = []
    for order in named:
        names = [name for text in order["after"] or () for name in split_names(text, meant)]
        names = [name for name in names if name in meant or not means_nothing(name)]
        for name in names:
            if fault := _fault(order["order"], name, meant, problems):
                problems.add(order["row"].place, fault)
        closed += [name for name in names if meant.get(name) == []]
        others = (each for name in names for each in meant.get(name, ()))
        order["after"] = tuple(dict.fromkeys(each for each in others if each != order["order"]))
    if closed:
        names = list(dict.fromkeys(closed))
        warn(f"{table.place}: after names the closed {listed(names)}, for which no order waits.")
    _check_for_a_circle(named, problems)


def _fault(order: str, name: str, meant: dict[str, list[str]], problems: Problems) -> str | None:
    if meant.get(name) == [order]:
        return f'order "{order}" is after itself. Name another order, or clear after.'
    if name in meant:
        return None
    if is_date(name):
        return f'after "{name}" is a date, and not an order. Give an earliest start as release.'
    hint = problems.hint(name, (other for other in meant if other != order))
    return (
        f'after "{name}" is not among the orders.{hint} Put commas between several. If it is '
        "finished and has left the order book, take it out of after."
    )


def _check_for_a_circle(orders: Sequence[Values], problems: Problems) -> None:
    number = {order["order"]: n for n, order in enumerate(orders)}
    before = {n: [number[name] for name in order["after"]] for n, order in enumerate(orders)}
    stuck = set(before) - set(sorted_by_links(before, dict.fromkeys(before, 0)))
    if not stuck:
        return
    at, place_of = min(stuck), dict[int, int]()
    while at not in place_of:
        place_of[at] = len(place_of)
        at = next(other for other in before[at] if other in stuck)
    first, *others = (f'"{orders[n]["order"]}"' for n in list(place_of)[place_of[at] :])
    if len(others) > 10:
        others[5:-1] = ["others"]
    circle = f"{first} is after {', which is after '.join([*others, first])}"
    fault = f"these orders wait in a circle, so none could start: {circle}."
    problems.add(orders[at]["row"].place, f"{fault} Take one of them out of after.")
