"""The command `promise`: when a new order could be done."""

from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING

import batchsched
from batchsched_planner.cli.output import Report, announcing_compilation, plant_of, table
from batchsched_planner.model.clock import as_text
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.wording import counted, quantity_text

if TYPE_CHECKING:
    from batchsched_planner.promising import Option, Promise, StagePlace

MOST_ORDERS_NAMED = 8


def promise(arguments: Namespace) -> Report:
    plant = plant_of(arguments)
    with announcing_compilation():
        answer = batchsched.promise(
            plant,
            keep=arguments.keep,
            product=arguments.product,
            size=arguments.size,
            chance=arguments.chance,
            progress=arguments.progress,
            now=arguments.now,
            seed=arguments.seed,
        )
    data = asdict(answer)
    for option in data["options"]:
        if not option["route"]:
            del option["route"]
    return Report(data, _text(plant, answer))


def _text(plant: ExtendedPlant, answer: "Promise") -> str:
    rows, routes, delays = [], [], []
    for number, option in enumerate(answer.options, start=1):
        where = {"unit": option.unit, "goes": _turn(option)}
        if len(option.route) > 1:
            where = {"units": " > ".join(place.unit for place in option.route)}
            stages = (f"{each.unit} (stage {each.stage}) {_turn(each)}" for each in option.route)
            routes.append(f"Option {number} goes on {', then on '.join(stages)}.")
        rows.append(
            {
                "option": str(number),
                **where,
                "done by": as_text(option.end),
                "nominal end": as_text(option.nominal_end),
                "added cost": f"{option.added_cost:,.2f}",
                "delays": counted(len(option.delayed), "order") if option.delayed else "nothing",
            }
        )
        if option.delayed:
            named = ", ".join(option.delayed[:MOST_ORDERS_NAMED])
            if (more := len(option.delayed) - MOST_ORDERS_NAMED) > 0:
                named += f" and {more:,} more"
            delays.append(f"Option {number} delays {named}.")
    title = f"{quantity_text(plant, answer.size)} of {answer.product}"
    if plant.uncertain:
        title += f", each date with a chance of {answer.chance * 100:g}%"
    notes = [
        "An order counts as delayed if its chance of being late rises by 5 points or more.",
        f"The added cost, in {plant.time_unit}, also counts orders that were late already.",
    ]
    if answer.options[-1].delayed:
        notes.append("No place was found that keeps the plant's rules and delays nothing.")
    if plant.rules.demand:
        notes.append(
            "The dates allow for orders yet to come. To hold one, book it as the deadline."
        )
    options = table(rows, text_columns=1 + len(where))
    return "\n".join([f"{title}:", "", options, "", *routes, *delays, *notes])


def _turn(place: "Option | StagePlace") -> str:
    return "next" if place.after is None else f"after {place.after}"
