"""The steps of a routing, which all must run, where recipes are a choice of units."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from batchsched.support.errors import Problems, listed, warn
from batchsched_planner.files.layout.headers import IGNORE, columns_line, settle
from batchsched_planner.files.layout.tables import Row, Table
from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.contents import as_text
from batchsched_planner.model.task_names import stage_key

STAGE_NUMBER = "stage number"  # among a recipe's cells: it puts named stages in order


def settle_steps(recipes: Table, units: Table | None, problems: Problems) -> None:
    """Read a column that plainly holds the stages, and ask about one that may."""
    if recipes.missing:
        return
    if "stage" not in recipes.units:
        _take_the_stages(recipes)
    if "stage" not in recipes.units and units is not None:
        _take_stages_of_units(recipes, units, problems)
    for header, cells in list(recipes.left_over.items()):
        title = words.in_words(header)
        if "stage" in recipes.units:
            _settle_second_column(recipes, header, problems)
        elif routes := _routes_by(title, recipes.rows, cells):
            del recipes.left_over[header]
            cure = f"Is it the column stage? {settle('recipes', 'stage', header)}"
            if names_an_earlier_step(title):
                cure = f'Number them in a column "stage". {_otherwise("recipes", header)}'
            problems.add(recipes.place, f"{_several_steps(header, routes)} {cure}")


def _take_the_stages(recipes: Table) -> None:
    """Numbers go before names, since they hold in whatever order the rows stand."""
    plain = [
        header
        for header, cells in recipes.left_over.items()
        if words.PLAINLY_A_STEP.fullmatch(words.in_words(header))
        and _routes_by(words.in_words(header), recipes.rows, cells)
    ]
    if not plain:
        return

    def doubt(header: str) -> tuple[bool, bool]:
        # Beside operations, a sequence may number the alternatives to the usual route.
        is_a_sequence = words.in_words(header).startswith("seq")
        return not _are_numbers(recipes.left_over[header]), is_a_sequence

    header = min(plain, key=doubt)
    _read_as_stage(recipes, header)
    warn(
        f'{recipes.place}: read "{header}" as stage, so an order passes through all stages of '
        f"its product. {_otherwise('recipes', header)}"
    )


def _take_stages_of_units(recipes: Table, units: Table, problems: Problems) -> None:
    """Named stages are then in the order of the units."""
    for header, cells in list(units.left_over.items()):
        title = words.in_words(header)
        if not re.search(r"\b(stage|step|phase)\b", title):
            continue
        names = (as_text(row.cells.get("unit")) for row in units.rows)
        of_unit = dict(zip(names, cells, strict=True))
        stages = [of_unit.get(as_text(row.cells.get("unit"))) for row in recipes.rows]
        if not (routes := _routes_by(title, recipes.rows, stages)):
            continue
        del units.left_over[header]
        if not words.PLAINLY_A_STEP.fullmatch(title) or "phase" in title:  # of building, perhaps
            cure = (
                f'If it passes through all, call the column "stage". {_otherwise("units", header)}'
            )
            problems.add(units.place, f"{_several_steps(header, routes)} {cure}")
            continue
        in_turn = [as_text(cell) for cell in cells]
        for row, stage in zip(recipes.rows, stages, strict=True):
            if stage is not None:
                row.cells["stage"] = stage
                if not re.search(r"\d", as_text(stage)):
                    row.cells[STAGE_NUMBER] = Decimal(in_turn.index(as_text(stage)))
        recipes.units["stage"] = ""
        warn(
            f'{units.place}: read "{header}" as the stage of each unit\'s recipes, so an order '
            f"passes through all stages of its product. {_otherwise('units', header)}"
        )
        return


def _settle_second_column(recipes: Table, header: str, problems: Problems) -> None:
    """Beside the stages, numbers of steps put their names in order, and must not split one."""
    title, cells = words.in_words(header), recipes.left_over[header]
    if not (words.PLAINLY_A_STEP.fullmatch(title) and _are_numbers(cells)):
        return
    numbers: dict[tuple[str, str], set[str]] = {}
    for row, cell in zip(recipes.rows, cells, strict=True):
        if cell is not None:
            step = as_text(row.cells.get("product")), as_text(row.cells.get("stage", ""))
            numbers.setdefault(step, set()).add(as_text(cell))
    stages = [row.cells.get("stage") for row in recipes.rows]
    if split := next((step for step, own in numbers.items() if len(own) > 1), None):
        fault = f'"{header}" gives "{split[0]}" several steps at stage "{split[1]}".'
        cure = "Give each step a stage of its own, and each choice of unit the same."
        problems.add(recipes.place, f"{fault} {cure} {_otherwise('recipes', header)}")
    elif _are_numbers(stages) or not _routes_by(title, recipes.rows, cells):
        return
    else:
        for row, cell in zip(recipes.rows, cells, strict=True):
            if cell is not None:
                row.cells[STAGE_NUMBER] = stage_key(as_text(cell))
        warn(f'{recipes.place}: the numbers in "{header}" put the stages in order.')
    del recipes.left_over[header]


def _are_numbers(cells: Sequence[object]) -> bool:
    filled = {as_text(cell) for cell in cells if cell is not None}
    return bool(filled) and all(isinstance(stage_key(text), Decimal) for text in filled)


def _routes_by(title: str, rows: Sequence[Row], cells: Sequence[object]) -> dict[str, set[str]]:
    """The steps of each product that has several, if that is what the cells seem to be."""
    by_product: dict[str, set[str]] = {}
    for row, cell in zip(rows, cells, strict=True):
        if cell is not None or names_an_earlier_step(title):
            step = "" if cell is None else as_text(cell)
            by_product.setdefault(as_text(row.cells.get("product")), set()).add(step)
    routes = {product: steps for product, steps in by_product.items() if len(steps) > 1}
    is_plain = words.PLAINLY_A_STEP.fullmatch(title)
    return routes if routes and (is_plain or are_steps(title, list(routes.values()))) else {}


def _several_steps(header: str, routes: dict[str, set[str]]) -> str:
    product, steps = next(iter(routes.items()))
    return f'"{header}" gives "{product}" several steps: {listed(sorted(steps))}.'


def _otherwise(table: str, header: str) -> str:
    ignore = columns_line(table, IGNORE, header)
    return f"If it means something else, add {ignore} to the table columns."


def find_stages(table: Table, stages: Iterable[str]) -> None:
    """In a log, a column such as "Operation" is the stage if it holds the plant's stages."""
    if "stage" in table.units:
        return
    known = set(map(stage_key, stages))
    for header, cells in table.left_over.items():
        title = words.in_words(header)
        if (words.STEP.search(title) or words.PLAINLY_A_STEP.fullmatch(title)) and contents.mostly(
            lambda cell: stage_key(as_text(cell)) in known, contents.sample(cells)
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
