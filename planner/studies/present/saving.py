"""Writing a table or a figure in each of its formats, and returning it for a notebook to show."""

from pathlib import Path

import pandas as pd
from IPython.display import Image, Markdown
from matplotlib.figure import Figure
from tabulate import tabulate

from batchsched.support.atomic import write_text
from batchsched_planner.report.charts.pictures import write_figure


def save_figure(figure: Figure, folder: Path, name: str) -> Image:
    for suffix in (".pdf", ".png"):
        write_figure(figure, folder / f"{name}{suffix}")
    return Image((folder / f"{name}.png").read_bytes())


def save_table(table: pd.DataFrame, caption: str, folder: Path, name: str) -> Markdown:
    def laid_out(layout: str) -> str:
        return tabulate(table, "keys", layout, showindex=False, disable_numparse=True)

    markdown = f"{caption}\n\n{laid_out('pipe')}\n"
    latex = f"% Needs the package booktabs.\n% {caption}\n{laid_out('latex_booktabs')}\n"
    write_text(folder / f"{name}.md", markdown)
    write_text(folder / f"{name}.tex", latex)
    write_text(folder / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    return Markdown(markdown)
