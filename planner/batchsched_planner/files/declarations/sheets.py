"""Which table each sheet or file is."""

import re
from collections.abc import Sequence

from batchsched.support.errors import Problems
from batchsched_planner.files.columns import FOR_ALL_UNITS_OR_ONE, TABLES, TIMED_ROWS
from batchsched_planner.files.declarations.questions import is_a_description
from batchsched_planner.files.layout import grid
from batchsched_planner.files.layout.contents import Names
from batchsched_planner.files.layout.headers import IGNORE, OwnNames, normalised
from batchsched_planner.files.layout.tables import Line
from batchsched_planner.files.layout.titles import A_UNIT, units_named_in
from batchsched_planner.files.values.words import in_words

# Progress and schedules are files of their own, which may lie in a plant's folder.
_NO_PART_OF_A_PLANT = ("readme", "instructions", TIMED_ROWS.name, "schedule")


def table_names(
    titles: Sequence[str], own: OwnNames, place: str, problems: Problems
) -> tuple[dict[str, str], list[str]]:
    """Which table each title stands for, and the titles that stand for none."""
    usual = {normalised(also): name for name in TABLES for also in TABLES[name].other_names}
    declared = {normalised(title): name for title, name in own.items()}
    names: dict[str, str] = {}
    for spellings in (declared, {name: name for name in TABLES}, usual):
        for title in titles:
            name = spellings.get(normalised(title))
            may_repeat = name == "downtime" or spellings is declared
            if name and title not in names and (may_repeat or name not in names.values()):
                names[title] = name
    for title in own:
        if own[title] != IGNORE and normalised(title) not in map(normalised, titles):
            problems.add(
                place, f'no table "{title}", which the table columns gives for {own[title]}.'
            )
    left_over = [title for title in titles if title not in names]
    return {title: name for title, name in names.items() if name != IGNORE}, left_over


def table_of_one_unit(title: str, top: Sequence[Line], names: Names) -> str | None:
    """The table that a sheet such as "Changeovers Kettle B" holds for the unit in its title."""
    if not (units := units_named_in(title, names.units)):
        return None
    of_units = {word for unit in units for word in [*in_words(unit).split(), normalised(unit)]}
    others = " ".join(word for word in in_words(title).split() if word not in of_units)
    rest = normalised(re.sub(rf"\b(for|of|on|and)\b|{A_UNIT}\b", "", others))
    for name in FOR_ALL_UNITS_OR_ONE:
        if rest in map(normalised, [name, *TABLES[name].other_names]):
            return name
    is_a_grid = grid.resembles_cleaning(top, names.products) and grid.find_grid(top)
    return "cleaning" if is_a_grid and not rest else None


def is_no_part_of_the_plant(title: str, top: Sequence[Line]) -> bool:
    """Whether it is plainly a description, or a schedule that `plan` has written."""
    is_ours = any("chance_late" in cells for _, cells in top[:1])
    return is_ours or is_a_description(title) or normalised(title) in _NO_PART_OF_A_PLANT
