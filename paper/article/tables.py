"""The article's tables. Each is a list of rows of text, of which the first is the header."""

import re
from pathlib import Path

import pandas as pd

from batchsched.instances.experiments import D_CASES, E_CASES, FACTORS
from paper.present.results import KEY, Results

Rows = list[list[str]]


def stored(figures: Path, name: str) -> pd.DataFrame:
    """A table that a notebook wrote, with its cells as they stand."""
    try:
        return pd.read_csv(figures / f"{name}.csv", dtype=str, keep_default_na=False)
    except pd.errors.EmptyDataError:
        return pd.DataFrame()


def experiments() -> Rows:
    labels = {
        "batch_times": "uncertain batch times",
        "due_dates": "uncertain due dates",
        "release_times": "release times",
    }
    return [["factor", *FACTORS]] + [
        [label, *("yes" if getattr(factors, name) else "no" for factors in FACTORS.values())]
        for name, label in labels.items()
    ]


def means(results: Results) -> Rows:
    ours, printed = results.picked, results.printed
    medians = results.runs.groupby(KEY)["mean"].median()
    header = ["instance", "experiment", "paper", "picked seed", "cost vs paper", "median seed"]
    rows = [[*header, "F_LB", "paper", "ours"]]
    for case in sorted([*E_CASES, *D_CASES], key=lambda case: case[0]):
        rl, milp = (*case, "rl"), (*case, "milp")
        mean, paper = ours["mean"][rl], printed["mean"][rl]
        row = [*map(str, case), f"{paper:.1f}", f"{mean:.1f}", f"{mean / paper - 1:+z.1%}"]
        row += [f"{medians[rl]:.1f}", f"{ours['f_lb'][rl]:.3f}"]
        row += [f"{t['mean'][milp]:.1f}" if case in E_CASES else "" for t in (printed, ours)]
        rows.append(row)
    return rows


def every_table(results: Results, figures: Path) -> dict[str, Rows]:
    tables = {"experiments": experiments(), "means": means(results)}
    for name in ("feedback", "ties", "claims"):
        frame = stored(figures, f"report_{name}")
        tables[name] = [list(frame.columns), *frame.to_numpy().tolist()]
    return {
        name: [[_with_minus_signs(cell) for cell in row] for row in rows]
        for name, rows in tables.items()
    }


def _with_minus_signs(cell: str) -> str:
    return re.sub(r"(?<!\w)-(?=\d)", "−", cell)
