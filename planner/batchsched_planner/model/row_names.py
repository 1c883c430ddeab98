"""Naming the rows of a user's file in a message."""

from collections.abc import Sequence


def row_of(place: str) -> str:
    """Such as "row 7", without the file's name."""
    return place.partition(', under "')[0].rpartition(", ")[2]


def rows_in_words(places: Sequence[str], most: int = 8) -> str:
    """Such as "row 7, row 9 and 3 more"."""
    rest = f" and {len(places) - most:,} more" if len(places) > most else ""
    return ", ".join(map(row_of, places[:most])) + rest


def numbered_rows(numbers: Sequence[int]) -> str:
    """Such as "rows 7, 9"."""
    noun = "rows" if len(numbers) > 1 else "row"
    return f"{noun} {rows_in_words([str(number) for number in numbers], most=12)}"
