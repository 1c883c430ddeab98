"""Every figure and table: its caption, and the notebook that makes it."""

_SWAP = "The factors are labelled as the paper's results are; its Table 1 swaps the first two."
_RETURN = "A return is minus the makespan and total tardiness, in half days; higher is better."
_COLUMNS = (
    f"{_RETURN} Columns marked (paper) are as printed. RL is the seed picked on the selection "
    "scenarios, beside the mean of the median seed. F_LB is the 95% Clopper-Pearson lower bound "
    "on the chance that every order is made exactly once."
)
_NARROW = (
    f"{_RETURN} RL is the seed picked on the selection scenarios. Columns marked (paper) are as "
    "printed."
)
_F_LB = "F_LB is a 95% lower bound on the chance that every order is made exactly once."
_LEVELS = "The printed CVaR is said to be at 0.2, but fits a level between 0.05 and 0.1."
_AXIS = "The axis is linear up to 2%, and logarithmic above."
_FACTORS = (
    "E1 and E2 are certain, E3 and E4 have uncertain batch times, E5 and E6 uncertain due dates, "
    "and E7 and E8 both. Even numbers have release times."
)
_GANTT = (
    "by the learned policy (RL) and the MILP, with nothing uncertain. Each bar is an order on one "
    "of the units U1 to U4, and a line joins its end to its due date. "
    f"{_RETURN}"
)
_SOLVED = "Our own plants, which we built so that reacting and risk matter."

BY_NOTEBOOK = {
    "01_problem": {
        "figure_1": "(a) The feedback loop: from the plant's state, the network gives one number "
        "for each unit. (b) That number is rounded to the nearest order that the unit may start.",
        "figure_2": "Two measures of risk, on a made-up distribution of the return Z. The value at "
        "risk (VaR) is the return that a share β falls below, and the conditional value at risk "
        "(CVaR) is the mean of that share. The share is an area in (a), and a height in (b).",
        "table_1": f"The experiments. {_SWAP}",
        "table_b1": "Notation, and the name of each quantity in the code.",
        "table_c1": "Batch sizes (kg), and the release time of each unit (days).",
        "table_c2": "Nominal batch times (days).",
        "table_c3": "The orders that may follow each order. Instance 1 has T1 to T8. The paper "
        "does not list T5 after T10, but gives it a cleaning time.",
        "table_c4": "Cleaning times (days), from row to column. A blank is forbidden.",
        "table_c5": "Order sizes (kg), due dates and release times (days).",
    },
    "05_timings": {
        "table_5": "Mean times of an online decision in E8, on the machine that ran the pipeline. "
        "RL / MILP is the PyTorch network's time over that of HiGHS on the precedence model, in "
        "the same states. A whole decision adds building the state or the model, and rounding. "
        "The selection model is our quicker MILP. Offline is one training run.",
    },
    "09_results": {
        "figure_3": "Training on the plant with 8 orders, with uncertain batch times and due "
        "dates. After each iteration, the best policy so far is run on the selection scenarios. "
        f"Top: its return. {_RETURN} Bottom: F_LB, a 95% lower bound on the chance that it makes "
        "every order exactly once. The threshold of 0.95 is ours. "
        "A flat line means that nothing better was found. "
        "A line can fall, since the best is judged on the training scenarios, with the penalty.",
        "figure_4": f"Schedules of the plant with 8 orders, {_GANTT}",
        "figure_5": "Returns in the test scenarios of the plant with 8 orders, with uncertain "
        "batch times and due dates, for a policy trained for the mean and one trained for the "
        f"CVaR, the mean of the worst 20%. {_RETURN} Where the lines coincide, both made the same "
        "schedule.",
        "figure_6": f"Schedules of the plant with 15 orders, {_GANTT}",
        "table_2": f"Instance 1: RL for the mean, and the online MILP. {_COLUMNS} {_LEVELS}",
        "table_3": f"Instance 1: RL for the CVaR. {_COLUMNS} {_LEVELS}",
        "table_4": f"Instance 2: RL for the mean, and the online MILP. {_COLUMNS}",
        "table_6": "The policy of instance 1, E8, where batch times vary by k_pt more steps than "
        "in training, and mean due dates are off by up to k_dd days. The fixed plan, also made for "
        f"E8, is the control. {_COLUMNS} {_LEVELS}",
        "table_2_narrow": f"Instance 1: mean returns of RL and the online MILP. {_NARROW}",
        "table_3_narrow": f"Instance 1: RL for the CVaR. {_NARROW} {_F_LB}",
        "table_4_narrow": f"Instance 2: mean returns of RL and the online MILP. {_NARROW}",
        "table_6_narrow": "The policy of instance 1, E8, under more uncertainty than in training. "
        f"{_NARROW} {_F_LB}",
    },
    "10_report": {
        "report_claims": "Two answers on each claim of the paper. Leads are in half days, and "
        "percentages are of cost. Intervals cover the test scenarios and the training seeds.",
        "report_methods": "The mean return of every method, on the same test scenarios: the "
        "paper's policy (rl) and MILP, the policy under our full mask, the best fixed plan, "
        f"earliest due date first (edd), and the optimum with perfect foresight. {_RETURN}",
        "report_distance": "How much more each method costs than a scheduler with perfect "
        "foresight. Cost is makespan plus total tardiness. The MILP starts from one of its tied "
        f"optima. {_FACTORS} {_AXIS}",
        "report_seeds": "The mean test cost of the policy from every training seed, against that "
        f"of the best fixed plan. {_FACTORS} D3 to D8 are E3 to E8, trained for the CVaR. {_AXIS}",
        "report_picking": "Mean returns of the paper's policy, on test scenarios first drawn after "
        "the rule for picking a seed was changed. The picked seed is the cheapest that is feasible "
        f"in 96% of the selection scenarios. The first rule counted the penalty. {_RETURN}",
        "report_ties": "Instance 1: mean returns of the schedules that tie for the nominal "
        "optimum, and RL's lead in half days over the online MILP that starts from them, with 95% "
        "intervals. Best and worst are as ranked on the selection scenarios.",
        "report_feedback": "Whether the picked policy reacts: how many schedules it makes in the "
        "test scenarios, how often that is its schedule for nominal values, and its mean return "
        f"beside that schedule's. The gain has a 95% interval that covers the seeds. {_RETURN}",
        "report_optimisers": "Optimisers at equal numbers of episodes: the median over seeds of "
        f"the penalised training return, its range, and the median test return. {_RETURN}",
        "report_trade_off": "Is a better worst case paid for in the mean? Each mark is one policy "
        "under our full mask, in E7 or E8, against the same seed's policy for the mean. The CVaR "
        "is the mean cost of the worst 20% of scenarios. A limit on it lies half way, or all the "
        "way, to what training for the CVaR reached. A trade-off would show in the upper left.",
    },
    "11_optimum": {
        "report_optimum": "Exact costs in half days on instance 1 and 2: that of the best fixed "
        "plan, and a bound on any scheduler that makes each order once. The CVaR is at 0.2. A "
        "bound with a star is sampled, and holds with about 95% confidence. The others are proved. "
        "Percentages compare mean costs in the test scenarios.",
        "report_plans": "The exact mean and CVaR at 0.2 of every feasible fixed plan of instance "
        "1. No scheduler can reach the grey area, which in E7 and E8 has a sampled upper edge. The "
        "axes are linear up to 2%, and logarithmic above.",
    },
    "12_fair_test": {
        "report_fair_test": f"{_SOLVED} How far each method's mean cost, and its CVaR at 0.2, "
        "lie above those of the optimal policy for each. The axes are linear up to 10%, and "
        "logarithmic above.",
        "report_shares": f"{_SOLVED} The gain from reacting is the best fixed plan's mean cost "
        "less the optimal policy's. Values are averages over the plants, with 95% intervals from "
        "resampling the plants. Costs leave out the penalty.",
        "report_masks": f"{_SOLVED} Controls on the two masks, trained for the mean: the median "
        "seed, averaged over the plants. With nothing uncertain, the optimum is that plant's own. "
        "Costs leave out the penalty, so they flatter a network that is seldom feasible.",
    },
}
CAPTIONS = {name: text for items in BY_NOTEBOOK.values() for name, text in items.items()}
FIGURES = [name for name in CAPTIONS if name.startswith("figure")]
FIGURES += ["report_distance", "report_seeds", "report_trade_off"]
FIGURES += ["report_plans", "report_fair_test"]


def index(**findings: str) -> str:
    """A finding ends the caption of the figure or table that it is named after."""
    lines = [
        "# Figures and tables",
        "",
        "`dvc repro` writes all of these, this page included. Numbers follow the paper's. The",
        "LaTeX tables need the packages `booktabs` and `array`.",
        "",
        "To cite one, name it, the package ([CITATION.cff](../CITATION.cff)), and the paper:",
        "",
        "> The batchsched developers (2026), batchsched, Table 2, at the commit that you used.",
        "> A replication of Mowbray, Zhang and del Rio Chanona (2022), arXiv:2203.00636.",
        "",
        "Figures are 6.5 inches wide. They may be reused under the project's licence.",
        "",
        "| Cite as | Files | Caption | Notebook |",
        "| --- | --- | --- | --- |",
    ]
    for notebook, items in BY_NOTEBOOK.items():
        for name, caption in items.items():
            kinds = ("pdf", "png") if name in FIGURES else ("md", "csv", "tex")
            files = " ".join(f"[{kind}]({name}.{kind})" for kind in kinds)
            link = f"[{notebook}](../notebooks/executed/{notebook}.ipynb)"
            text = f"{caption} {findings.get(name, '')}".rstrip()
            lines.append(f"| {label(name)} | {files} | {text} | {link} |")
    return "\n".join(lines) + "\n"


def label(name: str) -> str:
    """By which it is cited."""
    kind, _, number = name.partition("_")
    if kind == "report":
        return f"Report: {number.replace('_', '-')}"
    return f"{kind.title()} {number.upper().replace('_NARROW', ', for one column')}"
