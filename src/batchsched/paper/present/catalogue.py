"""Every figure and table: its caption, and the notebook that makes it."""

_SWAP = "The factors are labelled as the paper's results are; its Table 1 swaps the first two."
_COLUMNS = (
    "Returns are in half days, and higher is better. Columns marked (paper) are as printed. "
    "F_LB is the 95% Clopper-Pearson lower bound on the chance of a feasible episode."
)
_LEVELS = "The printed CVaR is said to be at 0.2, but fits a level between 0.05 and 0.1."
_AXIS = "The axis is linear up to 2%, and logarithmic above."

BY_NOTEBOOK = {
    "01_problem": {
        "figure_1": "(a) The feedback loop. (b) The rounding policy for one unit.",
        "figure_2": "VaR and CVaR of the return, on (a) its density and (b) its CDF.",
        "table_1": f"The experiments. {_SWAP}",
        "table_b1": "Notation, and the name of each quantity in the code.",
        "table_c1": "Batch sizes (kg), and the release time of each unit (days).",
        "table_c2": "Nominal batch times (days).",
        "table_c3": "The orders that may follow each order. Instance 1 has T1 to T8. The paper "
        "does not list T5 after T10, but gives it a cleaning time.",
        "table_c4": "Cleaning times (days), from row to column. A blank is forbidden.",
        "table_c5": "Order sizes (kg), due dates and release times (days).",
    },
    "09_results": {
        "figure_3": "The best policy during training on instance 1, for (a) the mean, E8, and "
        "(b) the CVaR, D8, measured on the selection scenarios. The picked seed is in colour.",
        "figure_4": "Schedules of instance 1 without (E1) and with (E2) release times.",
        "figure_5": "Test returns of the policies trained for the mean (E8) and the CVaR (D8). "
        "Where the curves coincide, the two objectives led to the same schedule.",
        "figure_6": "Schedules of instance 2 without (E1) and with (E2) release times.",
        "table_2": f"Instance 1: RL for the mean, and the online MILP. {_COLUMNS} {_LEVELS}",
        "table_3": f"Instance 1: RL for the CVaR. {_COLUMNS} {_LEVELS}",
        "table_4": f"Instance 2: RL for the mean, and the online MILP. {_COLUMNS}",
        "table_5": "Measured times on E8. Online: the mean over the same states of one step of the "
        "PyTorch policy, and of building and solving each MILP model afresh with HiGHS. The "
        "ratio is to the precedence model. Offline: one training run.",
        "table_6": f"The policy of instance 1, E8, in misspecified plants. {_COLUMNS} {_LEVELS}",
    },
    "10_report": {
        "report_claims": "A verdict on each claim of the paper, with 95% intervals.",
        "report_methods": "The mean return of every method, on the same test scenarios.",
        "report_distance": "How much more each method costs than the clairvoyant optimum, with "
        f"95% intervals from paired scenarios. {_AXIS}",
        "report_seeds": f"Every training seed's mean test cost, relative to the plan. {_AXIS}",
        "report_ties": "Instance 1: mean returns of the nominally optimal schedules, and RL's lead "
        "over the online MILP that starts from the best or the worst of them.",
        "report_optimisers": "Optimisers at equal numbers of episodes: the median over seeds of "
        "the penalised training return, its range, and the median test return.",
        "report_trade_off": "Masked policies for E7 and E8, trained under a limit on the CVaR or "
        "for the CVaR itself. Each is relative to the same seed's policy for the mean.",
    },
}
CAPTIONS = {name: text for items in BY_NOTEBOOK.values() for name, text in items.items()}


def index() -> str:
    lines = [
        "# Figures and tables",
        "",
        "`dvc repro` writes all of these, this page included. Numbers follow the paper's. The",
        "LaTeX tables need the packages `booktabs` and `adjustbox`.",
        "",
        "To cite one, name it, the package ([CITATION.cff](../CITATION.cff)), and the paper:",
        "",
        "> Table 2 of batchsched, a replication of Mowbray, Zhang and del Rio Chanona (2022),",
        "> arXiv:2203.00636.",
        "",
        "| Cite as | Files | Caption | Notebook |",
        "| --- | --- | --- | --- |",
    ]
    for notebook, items in BY_NOTEBOOK.items():
        for name, caption in items.items():
            kinds = ("pdf", "png") if name in FIGURES else ("md", "csv", "tex")
            files = " ".join(f"[{kind}]({name}.{kind})" for kind in kinds)
            kind, _, number = name.partition("_")
            label = f"Report: {number.replace('_', '-')}" if kind == "report" else None
            label = label or f"{kind.title()} {number.upper()}"
            link = f"[{notebook}](../notebooks/executed/{notebook}.ipynb)"
            lines.append(f"| {label} | {files} | {caption} | {link} |")
    return "\n".join(lines) + "\n"


FIGURES = [name for name in CAPTIONS if name.startswith("figure")]
FIGURES += ["report_distance", "report_seeds", "report_trade_off"]
