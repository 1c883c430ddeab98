"""The benchmark's rows as tables to read: plain, in Markdown and in LaTeX. Names stay text."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from itertools import groupby
from statistics import median
from typing import Any

from tabulate import LATEX_ESCAPE_RULES, tabulate

Rows = Sequence[Mapping[str, Any]]
_LATEX = LATEX_ESCAPE_RULES | {"[": "{[}", "*": "{*}", "|": r"\textbar{}", "µ": r"$\mu$"}


def as_text(rows: Rows, caption: str) -> str:
    table = tabulate(_cells(rows), "keys", disable_numparse=True)
    return f"{textwrap.fill(caption, 100)}\n\n{table}"


def as_markdown(rows: Rows, caption: str) -> str:
    cells = [{header: _markdown(cell) for header, cell in row.items()} for row in _cells(rows)]
    return f"{_markdown(caption)}\n\n{tabulate(cells, 'keys', 'pipe', disable_numparse=True)}\n"


def as_latex(rows: Rows, caption: str, label: str) -> str:
    """The summary is a float. The table by plant runs over pages, with a heading for each plant."""
    cells = _cells(rows)
    headers = [header for header in cells[0] if header != "plant"]
    columns = "@{}l" + "r" * (len(headers) - 1) + "@{}"
    title = rf"\caption{{{_latex(caption)}}}\label{{tab:{label}}}"
    small = r"\scriptsize\setlength{\tabcolsep}{3pt}"
    stacked = [r"\shortstack{" + _latex(header).replace(" ", r"\\") + "}" for header in headers]
    head = [r"\toprule", " & ".join(stacked) + r" \\"]
    body = []
    for plant, group in groupby(cells, lambda row: row.get("plant")):
        body.append(r"\midrule")
        if plant:
            body.append(
                rf"\multicolumn{{{len(headers)}}}{{@{{}}l}}{{\emph{{{_latex(plant)}}}}} \\*"
            )
        body += [" & ".join(_latex(row[header]) for header in headers) + r" \\" for row in group]
    body.append(r"\bottomrule")
    if "plant" in cells[0]:
        lines = ["% Needs the packages booktabs and longtable.", r"\begingroup" + small]
        lines += [rf"\begin{{longtable}}{{{columns}}}", title + r" \\", *head, r"\endfirsthead"]
        lines += [*head, r"\midrule", r"\endhead", *body, r"\end{longtable}", r"\endgroup"]
    else:
        lines = ["% Needs the package booktabs.", r"\begin{table}", r"\centering", title, small]
        lines += [
            rf"\begin{{tabular}}{{{columns}}}",
            *head,
            *body,
            r"\end{tabular}",
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def with_interval(value: float, low: float, high: float, digits: int = 2) -> str:
    digits = digits if value < 10 else 0
    return f"{value:.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"


def as_share(value: float | None, low: float, high: float) -> str:
    return "" if value is None else f"{value:.0%} ({100 * low:.0f} to {100 * high:.0f})"


def duration(seconds: float | None) -> str:
    """To two figures, which is all that a measured time is good for."""
    if seconds is None:
        return ""
    seconds = float(f"{seconds:.2g}")
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:g} {unit}"


def _cells(rows: Rows) -> list[dict[str, str]]:
    has_deadlines = any(row["deadline_missed"] is not None for row in rows)
    # Where most methods are nearly level, two decimals would show them all as 1.00.
    digits = 3 if median(abs(row["mean_ratio"] - 1) for row in rows) < 0.02 else 2
    return [_cells_of(row, has_deadlines, digits) for row in rows]


def _cells_of(row: Mapping[str, Any], has_deadlines: bool, digits: int) -> dict[str, str]:
    cells = {name: row[name] for name in ("plant", "method") if name in row}
    for key, header in (("mean", "mean"), ("cvar", "CVaR")):
        if key in row:
            cells[header] = f"{row[key]:,.1f}"
        ends = row[f"{key}_low"], row[f"{key}_high"]
        cells[f"{header} ratio"] = with_interval(row[f"{key}_ratio"], *ends, digits=digits)
    if "gain_share" in row:
        cells["share of gain"] = as_share(row["gain_share"], row["gain_low"], row["gain_high"])
    cells["feasible"] = f"{row['feasible']}/{row['scenarios']}"
    if has_deadlines:
        missed = row["deadline_missed"]
        cells["deadline missed"] = "" if missed is None else f"{missed:.0%}"
    cells["decision"] = duration(row["decision_seconds"])
    cells["set-up"] = duration(row["setup_seconds"])
    return cells


def _markdown(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>|$&~]", r"\\\g<0>", text)


def _latex(text: str) -> str:
    return "".join(_LATEX.get(letter, letter) for letter in text)
