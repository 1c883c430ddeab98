"""What the cells of a column hold: names of the plant, numbers, dates or a flag."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from batchsched_planner.files.layout.headers import normalised
from batchsched_planner.files.layout.tables import Table
from batchsched_planner.files.left_overs import words
from batchsched_planner.files.values import cells as raw
from batchsched_planner.files.values import dates, measures

_SAMPLED_CELLS = 200  # enough to tell what a column holds
_INTRODUCES_A_UNIT = re.compile(rf"(?:{words.A_UNIT.pattern}|\bfor|\bon) (no |# )?$")


class Names(NamedTuple):
    """What a plant's tables name, before they are checked. Families count as products."""

    units: Collection[str] = ()
    products: Collection[str] = ()
    orders: Collection[str] = ()

    @classmethod
    def in_tables(cls, tables: Mapping[str, Table]) -> "Names":
        def column(table: str, name: str) -> dict[str, None]:
            rows = tables[table].rows if table in tables else []
            return dict.fromkeys(as_text(row.cells[name]) for row in rows if name in row.cells)

        products = column("recipes", "product") or column("orders", "product")
        return cls(
            units=column("units", "unit") or column("recipes", "unit"),
            products=products | column("recipes", "family"),
            orders=column("orders", "order"),
        )


def as_text(cell: object) -> str:
    with suppress(raw.CellError):
        return raw.read_name(cell)
    return str(cell)


def sample(cells: Iterable[object]) -> list[object]:
    """Filled cells from all over the column."""
    filled = [cell for cell in cells if cell is not None]
    return filled[:: len(filled) // _SAMPLED_CELLS + 1]


def mostly(test: Callable[[object], object], cells: Sequence[object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def is_number(cell: object) -> bool:
    return bool(re.fullmatch(r"-?\d[\d.,' ]*", as_text(cell)))


def is_quantity(cell: object) -> bool:
    """A number, with or without a unit, or a length of time."""
    if raw.read_clock(cell) is not None or raw.read_spelt_out_length(cell) is not None:
        return True
    return all(is_number(number) for number, _ in measures.split_cell(cell))


def is_date(cell: object) -> bool:
    """Stricter than `dates.is_date`, which takes a remark with two numbers in it for a date."""
    with suppress(raw.CellError):
        return dates.is_date(cell) and bool(dates.read_date(cell, day_first=True))
    with suppress(raw.CellError):
        return dates.is_date(cell) and bool(dates.read_date(cell, day_first=False))
    return dates.is_date(cell) and not re.search(r"[^\W\d_]{4}", str(cell))


def is_time_of_day(cell: object) -> bool:
    with suppress(raw.CellError):
        return not is_number(cell) and dates.read_time_of_day(cell) >= 0
    return False


def flags(cells: Sequence[object]) -> list[bool] | None:
    """Each cell as yes or no. None unless the column is a flag, and every cell shows which."""
    texts = ["" if cell is None else as_text(cell).casefold() for cell in cells]
    distinct = set(texts) - {""}
    if not distinct or not distinct <= words.YES | words.NO:
        return None
    # Beside a no, an empty cell could mean either. It is taken as the opposite of what is marked.
    empty_means = distinct <= words.NO
    return [text in words.YES if text else empty_means for text in texts]


def units_named_in(label: object, units: Collection[str]) -> list[str]:
    """The units in a title such as "Changeovers, kettle A and Kettle B", or "Lines 1 & 2"."""
    text = words.in_words(as_text(label))
    by_words = {words.in_words(unit): unit for unit in units}
    found = []
    for name in sorted(by_words, key=len, reverse=True):  # "Kettle A2" is not "Kettle A".
        noun, _, _ = name.rpartition(" ")
        spaced = "s? ?".join(map(re.escape, re.findall(r"\d+|[^\d ]+", name)))
        match = re.search(rf"(?<!\w){spaced}(?!\w)", text) if name else None
        if not match:
            continue
        before, after = text[: match.start()], text[match.end() :]
        is_short = name.isdigit() or len(name) == 1  # Such a name turns up in any sentence.
        if is_short and text != name and not _INTRODUCES_A_UNIT.search(before):
            continue
        found.append(by_words[name])
        for word in after.split():
            if further := by_words.get(f"{noun} {word}".strip()):
                found.append(further)
            elif word != "and":
                break
        text = f"{before} {after}"
    return [unit for unit in units if unit in found]


def may_name_a_unit(cell: object, units: Collection[str], loosely: bool) -> bool:
    """In any spelling, or in a list. `loosely`, 22, F22 or a remark may stand for "Filler 22"."""
    text = re.sub(r"(?<=\d)\.0$", "", as_text(cell))
    spellings = {normalised(unit).lstrip("0") for unit in units}
    if loosely:
        for unit in units:
            ending = "".join(re.findall(r"\d+|[^\d ]+", words.in_words(unit))[-1:]).lstrip("0")
            spellings |= {ending, normalised(unit)[:1] + ending}
    if is_number(text):
        return text.lstrip("0") in spellings
    parts = [text, *re.split(r"[,;/&+]| and ", text)]
    is_named = any(normalised(part).lstrip("0") in spellings - {""} for part in parts)
    return is_named or (loosely and bool(units_named_in(text, units)))


def ends_like_a_unit(text: str, units: Collection[str]) -> bool:
    """Whether it is a word and a unit's number or letter, as "R2" and "Línea 02" are for Line 2."""

    def ending(name: str) -> str | None:
        found = re.fullmatch(r"[^\W\d_]+(?: ?0*(\d+)| (\w))", words.in_words(name))
        return found and (found[1] or found[2])

    endings = {ending(unit) or unit.lstrip("0").casefold() for unit in units}
    return ending(text) in endings


def are_days_of_the_week(cell: object) -> bool:
    with suppress(raw.CellError):
        return bool(dates.read_days(cell))
    return False
