"""Flags and states, which may say that some rows are not to count."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from batchsched_planner.files.left_overs import contents, words
from batchsched_planner.files.left_overs.contents import as_text
from batchsched_planner.files.values.cells import means_nothing

# The tables in which a row that does not count can simply be left out.
_ROWS_CAN_GO = ("recipes", "orders", "shifts", "downtime", "demand")
_AROUND_THE_SUBJECT = r"^(is|has been|order|row|recipe) | (flag|indicator|y n|yes no|on|at|date)$"


class Marks(NamedTuple):
    rows: list[int]  # those that do not count, or may not. Empty if it is not known which.
    plain: bool  # whether there is no doubt of it


def marks_in(table: str, header: str, cells: Sequence[object]) -> Marks | None:
    """None if the column is neither a flag nor a state, or sets no row apart."""
    title = words.in_words(header)
    subject = re.sub(_AROUND_THE_SUBJECT, "", title)
    if table == "orders" and (ended := _ended(title, cells)):
        return Marks(ended, plain=False)
    if table == "recipes" and _some_expire(title, cells):
        return Marks([], plain=False)
    if contents.flags(cells) is not None:
        marks = _of_flag(table, title, subject, cells)
    else:
        marks = _of_odd_flag(table, subject, cells) or _of_states(table, title, cells)
    if not marks and table == "recipes" and _may_bar(title, cells):
        return Marks([], plain=False)
    return marks and marks._replace(plain=marks.plain and table in _ROWS_CAN_GO)


def _marked(rows: list[int], plain: bool) -> Marks | None:
    return Marks(rows, plain) if rows else None


def _ended(title: str, cells: Sequence[object]) -> list[int]:
    """The orders that are 100% complete, or that alone have an entry such as an actual finish."""
    if words.WHY_OR_WHEN_IT_ENDED.search(title):
        return [row for row, cell in enumerate(cells) if cell and not means_nothing(cell)]
    if not (words.FINISHED.search(title) or "progress" in title):
        return []
    return [row for row, cell in enumerate(cells) if re.fullmatch(r"100(\.0+)? ?%", as_text(cell))]


def _may_bar(title: str, cells: Sequence[object]) -> bool:
    """The header is about what may be made, and its two values are not known to mean the same."""
    distinct = {as_text(cell).casefold() for cell in cells}
    if not words.MAY_BAR_A_RECIPE.search(title) or len(distinct) != 2:
        return False
    are_all_in_force = all(words.IN_FORCE.fullmatch(text) for text in distinct)
    are_measures = any(map(contents.is_quantity, distinct - words.YES - words.NO))
    return not (are_all_in_force or are_measures)


def _some_expire(title: str, cells: Sequence[object]) -> bool:
    """An export gives all rows that still hold one far-off date, or none."""
    is_an_expiry = words.LIKE_AN_EXPIRY.search(title) and any(map(contents.is_date, cells))
    return bool(is_an_expiry) and len(set(map(as_text, cells))) > 1


def _is_out_of_force(table: str, text: str) -> bool:
    """Finished maintenance took its time all the same, and a finished order needs none."""
    if words.CANCELLED.fullmatch(text):
        return True
    if table == "orders" and words.FINISHED.fullmatch(text):
        return True
    return table != "downtime" and bool(words.WITHDRAWN.fullmatch(text))


def _says_it_counts(table: str, subject: str) -> bool:
    """Of downtime, "available" may be said of the unit, and not of the row."""
    can_be_made = re.fullmatch(r"can (run|make|produce|process|use)", subject)
    return table != "downtime" and bool(words.ROW_COUNTS.fullmatch(subject) or can_be_made)


def _of_flag(table: str, title: str, subject: str, cells: Sequence[object]) -> Marks | None:
    flags = contents.flags(cells) or []
    yes = [row for row, flag in enumerate(flags) if flag]
    no = [row for row, flag in enumerate(flags) if not flag]
    if _is_out_of_force(table, subject):
        return _marked(yes, plain=True)
    if words.IN_DOUBT.search(title) or words.WITHDRAWN.search(title):
        return _marked(yes, plain=False)
    if _says_it_counts(table, subject):
        # Where yes, no and empty cells all occur, the empty ones could mean either.
        has_three_values = None in cells and len({as_text(cell).casefold() for cell in cells}) > 2
        return _marked(no, plain=bool(yes) and not has_three_values)
    if words.BESIDE_THE_PLAN.search(title) or not (yes and no):
        return None
    return Marks([], plain=False)


def _of_odd_flag(table: str, subject: str, cells: Sequence[object]) -> Marks | None:
    """The header is that of a flag, and some cells are neither yes nor no."""
    says_no = [cell is None or as_text(cell).casefold() in words.NO for cell in cells]
    if _is_out_of_force(table, subject) and any(says_no):
        return _marked([row for row, no in enumerate(says_no) if not no], plain=False)
    if _says_it_counts(table, subject) and not all(map(contents.is_number, filter(None, cells))):
        return _marked([row for row, no in enumerate(says_no) if no and cells[row]], plain=False)
    return None


def _of_states(table: str, title: str, cells: Sequence[object]) -> Marks | None:
    states = ["" if cell is None else words.in_words(as_text(cell)) for cell in cells]
    distinct = set(states) - {""}

    def rows_in(some: set[str]) -> list[int]:
        return [row for row, state in enumerate(states) if state in some]

    if words.BESIDE_THE_PLAN.search(title):
        return _marked(rows_in(set(filter(words.NOT_TO_BE_USED.match, distinct))), plain=False)
    gone = {state for state in distinct if _is_out_of_force(table, state)}
    if table == "downtime":  # Its reasons are such words as "repair".
        return _marked(rows_in(gone), plain=True)
    in_force = {state for state in distinct if not words.IN_FORCE.sub("", state).strip()}
    if table == "recipes":  # An order that is pending must be made. Such a recipe may not be used.
        in_force = {state for state in in_force if not words.NOT_YET_APPROVED.search(state)}
    others = distinct - gone - in_force
    is_its_own_state = bool(words.OWN_STATE.fullmatch(title))
    if is_its_own_state and title != "state" and len(set(states)) > 1:  # A state may be Ohio.
        in_doubt = others
    elif words.STATE.search(title) or gone or in_force:
        patterns = [words.IN_DOUBT, words.WITHDRAWN, words.FINISHED]
        patterns += [words.NOT_YET_APPROVED] if table == "recipes" else []
        in_doubt = {state for state in others if any(each.search(state) for each in patterns)}
    else:
        in_doubt = set(filter(words.IN_DOUBT.fullmatch, others))
    if in_doubt:
        return Marks(rows_in(in_doubt), plain=False)
    # "Done" under "Proof status" is not said of the order.
    is_of_the_row = is_its_own_state or ("open" in in_force and not words.STATE.search(title))
    return _marked(rows_in(gone), plain=is_of_the_row and not others)
