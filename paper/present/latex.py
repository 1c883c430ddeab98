"""Tables for LaTeX that fit the narrowest usual page at 9 pt: split, and never shrunk."""

import math
import re
from collections.abc import Iterator

import pandas as pd
from tabulate import LATEX_ESCAPE_RULES

TEXT_WIDTH = 344  # in points, of the class `article`
GAP = 8  # between two columns
TIGHT_GAP = 6  # for a table that then stays in one block
LONGEST_UNBROKEN = 100  # in points. A longer cell may wrap.
NARROWEST_WRAPPED = 62  # which leaves room for a word or two on each line
LINES_ON_A_PAGE = 42
SYMBOLS = {
    r"F\_LB": r"F_\mathrm{LB}",
    r"k\_pt": r"k_\mathrm{pt}",
    r"k\_dd": r"k_\mathrm{dd}",
    "β": r"\beta",
    "σ": r"\sigma",
    "≥": r"\geq",
    "±": r"\pm",
}


def latex(table: pd.DataFrame, name: str, caption: str) -> str:
    """One float for each page. Columns that do not fit go on in a panel below."""
    pages: list[list[str]] = []
    room = 0
    panels, gap = list(_panels(table, GAP)), GAP
    if len(panels) > 1 and len(tighter := list(_panels(table, TIGHT_GAP))) == 1:
        panels, gap = tighter, TIGHT_GAP
    for panel, widths in panels:
        for part, lines in _parts(panel, widths, LINES_ON_A_PAGE - len(caption) // 70):
            if lines > room:
                pages.append([])
                room = LINES_ON_A_PAGE - len(caption) // 70
            pages[-1].append(_tabular(part, widths))
            room -= lines
    first = [rf"\caption{{{as_latex(caption)}}}", rf"\label{{tab:{name}}}"]
    later = [rf"\tablename~\ref{{tab:{name}}}, continued\par"]
    return "".join(
        "\n".join([r"\begin{table}", r"\centering", *(later if number else first), ""])
        + rf"\smallskip\small\setlength{{\tabcolsep}}{{{gap // 2}pt}}"
        + "\n"
        + "\\par\\bigskip\n".join(page)
        + "\\end{table}\n"
        for number, page in enumerate(pages)
    )


def as_latex(text: str) -> str:
    """Text stays text, but symbols and signs go into math mode. So does a cell set in $ signs."""
    if re.fullmatch(r"\$[^$]+\$", text):
        return text
    text = "".join(LATEX_ESCAPE_RULES.get(letter, letter) for letter in text).replace("[", "{[}")
    text = text.replace("(paper)", r"\mbox{(paper)}")
    for plain, symbol in SYMBOLS.items():
        text = text.replace(plain, f"${symbol}$")
    return re.sub(r"(?<!\w)[-+]\d+(\.\d+)?", r"$\g<0>$", text)


def _points(text: str) -> float:
    """About how wide it is in Computer Modern at 9 pt."""
    text = re.sub(r"\\[a-z]+|[${}]", "", text)
    wide, narrow = (len(re.findall(kind, text)) for kind in (r"[A-Z%+mw_-]", r"[ilfjtr .,;:()']"))
    return 7.4 * wide + 3.5 * narrow + 4.9 * (len(text) - wide - narrow)


def _panels(table: pd.DataFrame, gap: int) -> Iterator[tuple[pd.DataFrame, list[float]]]:
    """Each repeats the leading columns, which name a row."""
    whole = {name: max(map(_points, table[name])) for name in table}
    least = {
        name: max(
            width if width <= LONGEST_UNBROKEN else NARROWEST_WRAPPED,
            *map(_points, " ".join([name, *table[name]]).split()),
        )
        for name, width in whole.items()
    }
    count = next((n for n in (1, 2) if not table.iloc[:, :n].duplicated().any()), 3)
    keys, rest = list(table)[:count], list(table)[count:]

    def spare(names: list[str]) -> float:
        return TEXT_WIDTH - sum(least[name] + gap for name in names)

    while True:
        names = [*keys, *rest[:1]]
        while (more := rest[len(names) - count :]) and spare([*names, more[0]]) >= 0:
            names.append(more[0])
        if len(more) == 1 and len(names) > count + 2:  # leave no column on its own
            names.pop()
        while len(names) > count + 1 and _belong_together(
            names[-1], *rest[len(names) - count :][:1]
        ):
            names.pop()
        wanted = [max(whole[name], _points(name) / 2, least[name]) - least[name] for name in names]
        share = min(1, spare(names) / (sum(wanted) or 1))
        yield table[names], [least[n] + share * w for n, w in zip(names, wanted, strict=True)]
        if not (rest := rest[len(names) - count :]):
            return


def _belong_together(name: str, after: str = "") -> bool:
    """Columns that are there to be compared, such as `std` and `std (paper)`."""
    pairs = [("policy", "followed blindly"), ("followed blindly", "gain")]
    return name.split()[:1] == after.split()[:1] or (name, after) in pairs


def _parts(
    panel: pd.DataFrame, widths: list[float], most: int
) -> Iterator[tuple[pd.DataFrame, int]]:
    """Runs of rows that fit a page, and the lines that each takes."""

    def lines(row: list[str]) -> int:
        filled = max(_points(cell) / width for cell, width in zip(row, widths, strict=True))
        return 1 if filled < 1.001 else math.ceil(1.1 * filled)

    header = lines(list(panel)) + 2
    first, used = 0, header
    for at, row in enumerate(panel.to_numpy().tolist()):
        if used + lines(row) > most:
            yield panel[first:at], used
            first, used = at, header
        used += lines(row)
    yield panel[first:], used


def _tabular(panel: pd.DataFrame, widths: list[float]) -> str:
    numeric = [panel[name].str.fullmatch(r"[-+\d.,/%]*").all() for name in panel]
    columns = "".join(
        rf">{{\ragged{'left' if number else 'right'}\arraybackslash}}p{{{width:.1f}pt}}"
        for number, width in zip(numeric, widths, strict=True)
    )
    styled = panel.style.hide().format(as_latex).format_index(as_latex, axis="columns")
    text = str(styled.to_latex(column_format=f"@{{}}{columns}@{{}}", hrules=True))
    wraps = any(max(map(_points, panel[n])) > 1.5 * w for n, w in zip(panel, widths, strict=True))
    return re.sub(r"\\\\\n(?!\\(mid|bottom)rule)", r"\\\\[3pt]\n", text) if wraps else text
