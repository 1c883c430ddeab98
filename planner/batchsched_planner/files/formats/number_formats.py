"""What a workbook's number format adds to the meaning of a number: a unit, or a percent sign."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from batchsched_planner.files.values import measures

_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_PART = re.compile(
    r"""
    "(?P<quoted>.*?)" | \\(?P<escaped>.) | \[\$(?P<currency>[^\]-]*).*?\]
    | \[.*?\] | [_*].  # colours, conditions and padding, which show no text
    | (?P<digits>General | [0\#?.][0\#?.,]*(?:E[+-][0\#]+)?)
    | (?P<bare>.)
    """,
    re.VERBOSE | re.IGNORECASE,
)


class _Format(NamedTuple):
    texts: tuple[str, ...]  # those before, between and behind its groups of digits
    digits: str  # such as #,##0.0
    is_percent: bool  # Only a bare % multiplies by 100. One in quotes is text like any other.


def as_shown(number: float, number_format: str) -> float | str:
    """The number, or the text that the cell shows if that says more. No decimals are dropped."""
    if number_format == "General":
        return number
    texts, digits, is_percent = _parsed(_section_for(number, number_format))
    if is_percent:
        return f"{100 * number:g}%"  # 25% is not a quarter of an hour.
    is_padded = isinstance(number, int) and re.fullmatch("00+", digits)
    words = "".join(texts).strip()
    if not digits or not re.search(r"[^\W\d_]|[%‰]", words):
        return str(number).zfill(len(digits)) if is_padded and number_format == digits else number
    if len(texts) > 2:  # Letters stand among the digits, so it is no number with a unit.
        return f"{number} in the format {number_format}"
    # The format `0.0, "t"` shows 2500 as 2.5 t: each comma at the end divides by a thousand.
    shown = number / 1000 ** (len(digits) - len(digits.rstrip(",")))
    if measures.is_unit(words):
        return f"{shown:.12f} {words}" if shown % 1 else f"{shown:.0f} {words}"
    before, behind = texts
    return before + f"{shown:.15g}".zfill(len(digits) if is_padded else 0) + behind


def _section_for(number: float, number_format: str) -> str:
    """The part of a format such as `[>=1000]0.0,"t";0"kg"` that shows this number."""
    for section in number_format.split(";"):
        condition = re.search(r"\[(<=|>=|<>|<|>|=)(-?\d+\.?\d*)\]", section)
        if not condition or _COMPARISONS[condition[1]](number, float(condition[2])):
            return section
    return ""


@lru_cache(maxsize=256)
def _parsed(section: str) -> _Format:
    texts, digits, is_percent = [""], "", False
    for part in _PART.finditer(section):
        is_point_of_a_word = part["digits"] == "."
        if part["digits"] and not is_point_of_a_word:
            digits += part["digits"]
            texts.append("")
        elif part.lastgroup:
            texts[-1] += part[part.lastgroup]
        is_percent |= part["bare"] == "%"
    return _Format(tuple(texts), digits, is_percent)
