"""Figures and tables to files, the same bytes for the same results."""

import io
import re
from pathlib import Path

import pandas as pd
import seaborn as sns
from IPython.display import Image, Markdown
from matplotlib.figure import Figure

from batchsched.paper.present.catalogue import CAPTIONS
from batchsched.plots.gantt import UNDATED
from batchsched.support.atomic import replacing, write_text

# Okabe and Ito's colours. Markers differ too, for print in grey.
STYLE = {
    "rl": ("#0072B2", "o"),
    "milp": ("#D55E00", "s"),
    "rl_masked": ("#CC79A7", "D"),
    "plan": ("#009E73", "^"),
    "edd": ("#666666", "v"),
}
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}"}


def new_figure(height: float) -> Figure:
    """As wide as a page's text."""
    sns.set_theme(
        "paper", "ticks", font="DejaVu Sans", rc={"pdf.fonttype": 42, "legend.frameon": False}
    )
    return Figure((7.2, height), layout="constrained")


def save_figure(figure: Figure, folder: Path, name: str) -> Image:
    sns.despine(figure)
    for suffix in (".pdf", ".png"):
        with replacing(folder / f"{name}{suffix}") as scratch:
            figure.savefig(scratch, dpi=300, metadata=UNDATED[suffix])
    figure.savefig(preview := io.BytesIO(), format="png", dpi=120)
    return Image(preview.getvalue(), alt=CAPTIONS[name])


def markdown(table: pd.DataFrame) -> str:
    return str(table.to_markdown(index=False, disable_numparse=True))


def save_table(table: pd.DataFrame, folder: Path, name: str) -> Markdown:
    table = table.astype(object).where(table.notna(), "").astype(str)
    text = f"{CAPTIONS[name]}\n\n{markdown(table)}\n"
    write_text(folder / f"{name}.md", text)
    write_text(folder / f"{name}.csv", table.to_csv(index=False, lineterminator="\n"))
    write_text(folder / f"{name}.tex", latex(table, name))
    return Markdown(text)


def latex(table: pd.DataFrame, name: str) -> str:
    def escaped(text: str) -> str:
        text = re.sub(r"[\\~^<>|\[&%$#_{}]", lambda m: _LATEX.get(m[0], "\\" + m[0]), text)
        return re.sub(r"(?<![\w])-(?=\d)", "$-$", text)

    numeric = [table[column].str.fullmatch(r"[-+\d./%]*").all() for column in table]
    rows = [" & ".join(map(escaped, row)) + r" \\" for row in [table.columns, *table.to_numpy()]]
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escaped(CAPTIONS[name])}}}",
        rf"\label{{tab:{name}}}",
        r"\begin{adjustbox}{max width=\linewidth}",
        rf"\begin{{tabular}}{{{''.join('r' if each else 'l' for each in numeric)}}}",
        *[r"\toprule", rows[0], r"\midrule", *rows[1:], r"\bottomrule"],
        r"\end{tabular}",
        r"\end{adjustbox}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
