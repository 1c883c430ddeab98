"""The article's tables. Each is a list of rows of text, of which the first is the header."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from batchsched.instances.experiments import D_CASES, E_CASES, MISSPECIFICATION
from paper.present.claims import FORMULAS
from paper.present.results import KEY, Results

Rows = list[list[str]]

BESIDE_PRINTED = ["paper", "ours", "paper", "ours", "paper", "0.2", "0.05"]


def stored(figures: Path, name: str) -> pd.DataFrame:
    """A table that a notebook wrote, with its cells as they stand."""
    try:
        return pd.read_csv(figures / f"{name}.csv", dtype=str, keep_default_na=False)
    except pd.errors.EmptyDataError:
        return pd.DataFrame()


def _beside_printed(results: Results, key: tuple[int, str, str]) -> list[str]:
    """The mean and the spread, each as printed and ours, and the CVaR at two levels too."""
    ours, paper = results.picked.loc[key], results.printed.loc[key]
    values = [table[name] for name in ("mean", "std", "cvar") for table in (paper, ours)]
    return ["" if pd.isna(value) else f"{value:.1f}" for value in [*values, ours["cvar_0.05"]]]


def means(results: Results) -> Rows:
    medians = results.runs.groupby(KEY)["mean"].median()
    rows = [["case", *BESIDE_PRINTED, "median", "F_LB", *BESIDE_PRINTED]]
    for instance, name in sorted([*E_CASES, *D_CASES], key=lambda case: case[0]):
        rl, milp = (instance, name, "rl"), (instance, name, "milp")
        row = [f"{instance}, {name}", *_beside_printed(results, rl), f"{medians[rl]:.1f}"]
        row.append(f"{results.picked['f_lb'][rl]:.3f}")
        solved = (instance, name) in E_CASES
        rows.append(
            row + (_beside_printed(results, milp) if solved else [""] * len(BESIDE_PRINTED))
        )
    return rows


def wrong_model(results: Results) -> Rows:
    rows = [["case", "k_pt", "k_dd", *BESIDE_PRINTED, "paper", "ours", "other tail", "mean"]]
    for name, errors in ({"E8": (0, 0)} | dict(MISSPECIFICATION)).items():
        rl = 1, name, "rl"
        row = [name, *map(str, errors), *_beside_printed(results, rl)]
        row.append(f"{results.printed['f_lb'][rl]:.2f}")
        row += [f"{results.picked[formula][rl]:.3f}" for formula in FORMULAS]
        rows.append([*row, f"{results.picked['mean'][1, name, 'plan']:.1f}"])
    return rows


def every_table(results: Results, figures: Path) -> dict[str, Rows]:
    tables = {"means": means(results), "wrong_model": wrong_model(results)}
    for name in ("ties", "claims", "optimum", "shares"):
        frame = stored(figures, f"report_{name}")
        tables[name] = [list(frame.columns), *frame.to_numpy().tolist()]
    return with_minus_signs(tables)


def with_minus_signs(value: Any) -> Any:
    """In all the text of nested lists and dictionaries."""
    if isinstance(value, dict):
        return {name: with_minus_signs(each) for name, each in value.items()}
    if isinstance(value, list):
        return [with_minus_signs(each) for each in value]
    return re.sub(r"(?<!\w)-(?=\d)", "−", value) if isinstance(value, str) else value
