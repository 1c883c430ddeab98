"""All that can be wrong with washes and crews."""

from collections.abc import Sequence

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.layout.contents import is_number
from batchsched_planner.files.layout.headers import IGNORE, columns_line, normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.rows.row_checks import Values
from batchsched_planner.files.values.cells import means_nothing


def check_batches_fit(
    units: Sequence[Values], recipes: Sequence[Values], time_unit: str, problems: Problems
) -> None:
    """No wash interrupts a batch. A run at a rate pauses for it."""
    every = {unit["unit"]: unit["wash_every"] for unit in units if unit["wash_every"]}
    for recipe in recipes if every else ():
        time, unit = recipe["batch_time"], recipe["unit"]
        if unit in every and not recipe["rate"] and (time or 0) > every[unit]:
            problems.add(
                recipe["row"].place,
                f'a batch of "{recipe["product"]}" takes {float(time):g} {time_unit}, but "{unit}" '
                f"must be washed after {float(every[unit]):g}, and no wash interrupts a batch. "
                "Raise its wash_every, make the batch shorter, or give a rate.",
            )


def check_crews(
    units: Sequence[Values], crews: Sequence[Values], table: Table, problems: Problems
) -> None:
    """Without a table of crews, each crew that a unit names has the size 1."""
    in_table = dict.fromkeys(crew["crew"] for crew in crews if crew["crew"])
    for crew in crews:
        if crew["size"] is not None and (crew["size"] < 1 or crew["size"] % 1):
            fault = "size is how many units the crew can clean at once. Give 1, 2 or more."
            problems.add(crew["row"].place, fault)
    spelt: dict[str, str] = {}
    for unit in units:
        name, place = unit["crew"], unit["row"].place
        if name in in_table:
            continue
        if name is None or means_nothing(name):
            unit["crew"] = None
        elif in_table:
            cure = problems.hint(name, in_table) or " Give it a row there."
            problems.add(place, f'crew "{name}" is not among the crews.{cure}')
        elif (first := spelt.setdefault(normalised(name) or name, name)) != name:
            cure = 'Spell them alike, or list both in a table "crews".'
            problems.add(place, f'crew "{name}" is also spelt "{first}". {cure}')
    in_use = {unit["crew"] for unit in units}
    if unused := [name for name in in_table if name not in in_use]:
        warn(
            f"{table.place}: no unit has the crew {listed(unused)}, so it limits nothing. Name it "
            'in the column "crew" of the units that it cleans.'
        )
    if spelt and all(map(is_number, spelt.values())):
        ignore = columns_line("units", IGNORE, "crew")
        warn(
            f"{next(unit['row'].place for unit in units if unit['crew'])}: crew was read as the "
            f"name of who cleans the unit. If it counts people, add {ignore} to the table columns."
        )
