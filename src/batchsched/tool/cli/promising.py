"""The command `promise`: when a new order could be done."""

from argparse import Namespace
from dataclasses import asdict
from typing import TYPE_CHECKING

import batchsched
from batchsched.tool.cli.output import Report, announcing_compilation, plant_of, table
from batchsched.tool.model.clock import as_text
from batchsched.tool.model.plant import ExtendedPlant
from batchsched.tool.model.wording import counted, quantity_text

if TYPE_CHECKING:
    from batchsched.tool.promising import Promise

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
    return Report(asdict(answer), _text(plant, answer))


def _text(plant: ExtendedPlant, answer: "Promise") -> str:
    rows, delays = [], []
    for number, option in enumerate(answer.options, start=1):
        rows.append(
            {
                "option": str(number),
                "unit": option.unit,
                "goes": "next" if option.after is None else f"after {option.after}",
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
    return "\n".join([f"{title}:", "", table(rows, text_columns=3), "", *delays, *notes])
