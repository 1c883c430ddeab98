"""The steps of a routing, which all must run, where recipes are a choice of units."""

import re
from collections.abc import Iterable, Sequence

from batchsched.tool.files.left_overs import contents, words
from batchsched.tool.files.tables import Table
from batchsched.tool.model.task_names import stage_key


def find_stages(table: Table, stages: Iterable[str]) -> None:
    """In a log, a column such as "Operation" is the stage if it holds the plant's stages."""
    if "stage" in table.units:
        return
    known = set(map(stage_key, stages))
    for header, cells in table.left_over.items():
        if words.STEP.search(words.in_words(header)) and contents.mostly(
            lambda cell: stage_key(contents.as_text(cell)) in known, contents.sample(cells)
        ):
            _read_as_stage(table, header)
            return


def _read_as_stage(table: Table, header: str) -> None:
    table.units["stage"] = ""
    for row, cell in zip(table.rows, table.left_over.pop(header), strict=True):
        if cell is not None:
            row.cells["stage"] = cell


def are_steps(title: str, routes: Sequence[set[str]]) -> bool:
    """`routes` holds the different cells of each product that has several."""
    if words.BESIDE_THE_PLAN.search(title) and not words.STEP.search(title):
        # A description may name the machine, as "Blender" does, or the work, as "Blending" does.
        return any(len(set(filter(_is_work, map(words.in_words, route)))) > 1 for route in routes)
    steps = set().union(*routes)
    if all(step.isdecimal() and len(step) < 6 for step in steps):
        numbered = [sorted(map(int, route)) for route in routes]
        counts_up = any(
            all(route == [gap * n for n in range(1, len(route) + 1)] for route in numbered)
            for gap in (1, 10, 100)
        )
        is_padded = all(re.fullmatch(r"0\d+0", step) for step in steps)  # as in 0010
        is_headed_so = bool(words.STEP.search(title))
        return (counts_up or is_padded or is_headed_so) and not words.A_MEASURE.search(title)
    if any(map(contents.is_quantity, steps)):
        return False
    # "Mixer 1" and "Mixer 2" are one kind of work, and "Mixing" and "Filling" are two.
    kinds_of_work = (
        {found[0][:3] for step in route if (found := words.WORK_STEP.search(words.in_words(step)))}
        for route in routes
    )
    return bool(words.STEP.search(title)) or any(len(kinds) > 1 for kinds in kinds_of_work)


def _is_work(text: str) -> bool:
    return text.endswith("ing") and bool(words.WORK_STEP.fullmatch(text))


def names_an_earlier_step(title: str) -> bool:
    """Such a column is empty for a first step, so one cell in it is enough to show a route."""
    return bool(re.search(r"predecessor|successor|(previous|next) (op|step|stage)", title))
