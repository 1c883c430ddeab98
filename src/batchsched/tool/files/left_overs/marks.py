"""Flags and states, which may say that some rows are not to count."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from batchsched.tool.files.left_overs import contents, words
from batchsched.tool.files.left_overs.contents import as_text

# The tables in which a row that does not count can simply be left out.
_ROWS_CAN_GO = ("recipes", "orders", "shifts", "downtime", "demand")


class Marks(NamedTuple):
    rows: list[int]  # those that are marked as not counting, or may be
    plain: bool  # whether there is no doubt of it
    are_breaks: bool = False


def marks_in(table: str, header: str, cells: Sequence[object]) -> Marks | None:
    """None if the column is neither a flag nor a state, or sets no row apart."""
    title = words.in_words(header)
    flags = contents.flags(cells)
    marks = _of_states(table, title, cells) if flags is None else _of_flag(table, title, cells)
    if marks is None or not marks.rows:
        return None
    return marks._replace(plain=marks.plain and table in _ROWS_CAN_GO)


def _out_of_force(table: str) -> list[re.Pattern[str]]:
    """Finished maintenance took its time all the same, and a finished order needs none."""
    return [words.WITHDRAWN, words.FINISHED] if table == "orders" else [words.WITHDRAWN]


def _of_flag(table: str, title: str, cells: Sequence[object]) -> Marks | None:
    flags = contents.flags(cells) or []
    yes = [row for row, flag in enumerate(flags) if flag]
    no = [row for row, flag in enumerate(flags) if not flag]
    subject = re.sub(r"^(is|has been|order|row|recipe) | (flag|y n|yes no)$", "", title)
    # Where yes, no and empty cells all occur, the empty ones could mean either.
    has_three_values = None in cells and len({as_text(cell).casefold() for cell in cells}) > 2
    if table == "shifts" and words.BREAK.fullmatch(subject):
        return Marks(yes, plain=True, are_breaks=True)
    if any(pattern.fullmatch(subject) for pattern in _out_of_force(table)):
        return Marks(yes, plain=True)
    if words.IN_DOUBT.search(title) or words.WITHDRAWN.search(title):
        return Marks(yes, plain=False)
    says_it_counts = words.ROW_COUNTS.fullmatch(subject) or re.fullmatch(
        r"can (run|make|produce|process|use)", subject
    )
    # Of downtime, "available" may be said of the unit, and not of the row.
    if says_it_counts and table != "downtime":
        return Marks(no, plain=bool(yes) and not has_three_values)
    if words.BESIDE_THE_PLAN.search(title) or not (yes and no):
        return None
    return Marks(min(yes, no, key=len), plain=False)


def _of_states(table: str, title: str, cells: Sequence[object]) -> Marks | None:
    states = ["" if cell is None else words.in_words(as_text(cell)) for cell in cells]
    distinct = set(states) - {""}

    def rows_in(some: set[str]) -> list[int]:
        return [row for row, state in enumerate(states) if state in some]

    if table == "shifts" and (breaks := set(filter(words.BREAK.search, distinct))):
        # "Early, with a break" is a shift, and "Lunch break 2" is not.
        plain = all(not re.search(r"[^\d ]", words.BREAK.sub("", state)) for state in breaks)
        return Marks(rows_in(breaks), plain, are_breaks=True)

    patterns = _out_of_force(table)
    gone = {state for state in distinct if any(each.fullmatch(state) for each in patterns)}
    in_force = set(filter(words.IN_FORCE.fullmatch, distinct))
    if table == "downtime":  # Its reasons are such words as "repair".
        return Marks(rows_in(gone), plain=True)
    others = distinct - gone - in_force
    if words.BESIDE_THE_PLAN.search(title):  # A remark counts only if it says just "cancelled".
        return Marks(rows_in(set(filter(words.WITHDRAWN.fullmatch, gone))), plain=False)
    is_headed_so = bool(words.STATE.search(title))
    if is_headed_so and title != "state" and len(set(states)) > 1:  # A state may be Ohio.
        in_doubt = others
    elif is_headed_so or gone or in_force:
        in_doubt = {
            each for each in others if any(p.search(each) for p in [*patterns, words.IN_DOUBT])
        }
    else:
        in_doubt = set(filter(words.IN_DOUBT.fullmatch, others))
    if in_doubt:
        return Marks(rows_in(in_doubt), plain=False)
    # "Done" under "Lab test" is not said of the order.
    is_of_the_row = is_headed_so or "open" in in_force or not any(map(words.FINISHED.search, gone))
    return Marks(rows_in(gone), plain=is_of_the_row and not others)
