"""The report's conclusions in words, generated from the results."""

import re
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from batchsched.files.atomic import write_text
from batchsched.paper.experiments import E_CASES, UNCERTAIN
from batchsched.paper.present.results import METHODS, Results
from batchsched.paper.study.optimisers import OPTIMISERS
from batchsched.paper.study.records import read_records


def methods(results: Results) -> str:
    means = results.picked["mean"].unstack().loc[E_CASES]
    above = {name: (means[name] / means["clairvoyant"] - 1).mean() for name in METHODS[:-1]}
    ranking = ", ".join(
        f"`{name}` {above[name]:.1%}" for name in sorted(above, key=above.__getitem__)
    )
    behind = means["rl_masked"] / means["plan"] - 1
    second, printed = means.loc[2], results.printed["mean"].unstack().loc[2]
    level = [
        (second["rl_masked"] >= t[["rl", "milp"]].max(axis=1)).sum() for t in (printed, second)
    ]
    masked = results.runs[results.runs["method"] == "rl_masked"]
    return (
        f"Averaged over the 16 experiments, the cost above the bound is: {ranking}.\n\n"
        f"`rl_masked` is within 1% of `plan`, or better, in {(behind <= 0.01).sum()} of 16, and at "
        f"worst {behind.max():.1%} behind. In all its {masked['returns'].map(len).sum():,} test "
        f"episodes, of every seed, {masked['doubled'].map(len).sum()} ran an order twice and "
        f"{masked['n_unfinished'].sum()} ended unfinished. On instance 2 its mean is at least "
        f"that of both RL and the MILP in {level[0]} of 8 experiments as printed, and in "
        f"{level[1]} of 8 as we ran them."
    )


def seeds(results: Results) -> str:
    runs, lines = results.runs[results.runs["experiment"].str.startswith("E")], []
    for (method, instance), mine in runs.groupby(["method", "instance"]):
        by_experiment = mine.groupby("experiment")["mean"]
        picked = mine[mine["picked"]].set_index("experiment")["mean"]
        median, worst = (
            (each / picked - 1).mean() for each in (by_experiment.median(), by_experiment.min())
        )
        uncertain = mine[mine["experiment"].isin(UNCERTAIN)]
        lines.append(
            f"- `{method}`, instance {instance}: the median seed costs {median:+z.1%} against the "
            f"picked one, and the worst {worst:+z.1%}, averaged over E1 to E8. Under uncertainty "
            f"{(uncertain['f_lb'] >= 0.95).sum()} of {len(uncertain)} runs have F_LB ≥ 0.95."
        )
    return "\n".join(lines)


def ties(results: Results) -> str:
    runs = read_records(results.folder / "ties.csv")
    milp = runs["returns"].map(np.mean).groupby(runs["method"]).mean()
    ours = {m: np.mean([results.returns(1, e, m) for e in UNCERTAIN]) for m in ("rl", "milp")}
    paper = results.printed["mean"].unstack().loc[[(1, name) for name in UNCERTAIN]].mean()
    printed_lead = paper["rl"] - paper["milp"]
    worst, best = (ours["rl"] - milp[f"milp_from_{which}"] for which in ("worst", "best"))
    return (
        f"Instance 1 has several nominal optima. Over E3 to E8, the paper's RL leads its MILP by "
        f"{printed_lead:.2f} half days. Ours leads by "
        f"{worst:+z.2f} if the solver returns the worst of them, by {best:+z.2f} if the best, "
        f"and by {ours['rl'] - ours['milp']:+z.2f} with the one that HiGHS did return. So the "
        f"choice among ties alone moves the lead by {worst - best:.2f}, which is "
        f"{(worst - best) / printed_lead:.0%} of the printed lead."
    )


def optimisers(results: Results) -> str:
    runs = results.read("optimisers.csv")
    scores = runs.pivot(index=["instance", "experiment", "seed"], columns="optimiser")["training"]
    lines = ["Paired by experiment and seed, and judged by a sign test at 5%:", ""]
    for rival in OPTIMISERS[1:]:
        lead = scores["PSO-SA"] - scores[rival]
        wins, losses = int((lead > 0).sum()), int((lead < 0).sum())
        chance = stats.binomtest(wins, wins + losses).pvalue if wins + losses else 1.0
        verdict = "no clear difference" if chance > 0.05 else "better" if wins > losses else "worse"
        lines.append(
            f"- PSO-SA against {rival}: **{verdict}**. It wins {wins} and loses {losses} of "
            f"{len(lead)} (p = {chance:.2g})."
        )
    return "\n".join(lines)


def trade_off(changes: pd.DataFrame) -> str:
    gains = -changes.groupby(["instance", "tightening"])["test_cvar"].mean()
    verdict = (
        "The trade-off is flat on these plants" if gains.max() < 1 else "The tail can be bought"
    )
    return (
        f"**{verdict}.** {changes['limit_met'].sum()} of {len(changes)} limits were met on the "
        f"training scenarios. On the test scenarios, averaged over seeds, the best limit changes "
        f"the CVaR of the cost by {-gains.max():+z.1f}%; we call a gain of under 1% flat. Over all "
        f"limits the CVaR changes by {changes['test_cvar'].mean():+z.1f}% and the mean by "
        f"{changes['test_mean'].mean():+z.1f}%."
    )


def update_readme(path: Path, verdicts: pd.DataFrame, remark: str) -> None:
    """Rewrite what stands between the README's two `verdicts` comments."""
    if path.is_file():
        rows = [[name.capitalize() for name in verdicts], ["---"] * 4, *verdicts.to_numpy()]
        table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        between = r"(?<=<!-- verdicts -->\n).*(?=<!-- /verdicts -->)"
        text = path.read_text(encoding="utf-8")
        write_text(
            path,
            re.sub(
                between, lambda _: f"{table}\n{textwrap.fill(remark, 100)}\n", text, flags=re.DOTALL
            ),
        )
