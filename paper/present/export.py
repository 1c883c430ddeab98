"""Figures and tables to files, the same bytes for the same results."""

import io
from pathlib import Path

import pandas as pd
import seaborn as sns
from IPython.display import Image, Markdown
from matplotlib import rcdefaults
from matplotlib.figure import Figure

from batchsched.support.atomic import replacing, write_text
from paper.present.catalogue import CAPTIONS
from paper.present.latex import latex

UNDATED: dict[str, dict[str, None]] = {".pdf": {"CreationDate": None}, ".png": {}}
# Okabe and Ito's colours. Markers differ too, for print in grey.
STYLE = {
    "rl": ("#0072B2", "o"),
    "milp": ("#D55E00", "s"),
    "rl_masked": ("#CC79A7", "D"),
    "plan": ("#009E73", "^"),
    "edd": ("#666666", "v"),
}
NAMES = {
    "rl": "rl: the paper's policy",
    "milp": "milp: the paper's re-solved MILP",
    "rl_masked": "rl_masked: the policy, under our mask",
    "plan": "plan: the best fixed plan",
    "edd": "edd: earliest due date first",
}


def new_figure(height: float) -> Figure:
    """As wide as a page's text."""
    rcdefaults()  # The user's own settings must not change a figure that others cite.
    sns.set_theme(
        "paper", "ticks", font="DejaVu Sans", rc={"pdf.fonttype": 42, "legend.frameon": False}
    )
    return Figure((6.5, height), layout="constrained")


def save_figure(figure: Figure, folder: Path, name: str) -> Image:
    sns.despine(figure)
    for suffix in (".pdf", ".png"):
        with replacing(folder / f"{name}{suffix}") as scratch:
            figure.savefig(scratch, dpi=300, metadata=UNDATED[suffix])
        figure.set_layout_engine(None)  # Laying out takes longer than drawing, and once is enough.
    figure.savefig(preview := io.BytesIO(), format="png", dpi=120)
    return Image(preview.getvalue(), alt=CAPTIONS[name])


def markdown(table: pd.DataFrame) -> str:
    return str(table.to_markdown(index=False, disable_numparse=True))


def save_table(table: pd.DataFrame, folder: Path, name: str) -> Markdown:
    table = table.astype(object).where(table.notna(), "").astype(str)
    text = f"{CAPTIONS[name]}\n\n{markdown(table)}\n"
    write_text(folder / f"{name}.md", text)
    write_text(folder / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    write_text(folder / f"{name}.tex", latex(table, name, CAPTIONS[name]))
    return Markdown(text)
