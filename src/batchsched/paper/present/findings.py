"""The report's conclusions in words, generated from the results."""

import re
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from batchsched.paper.experiments import E_CASES, UNCERTAIN
from batchsched.paper.present import claims
from batchsched.paper.present.results import METHODS, Results
from batchsched.paper.study.optimisers import OPTIMISERS
from batchsched.paper.study.records import read_records
from batchsched.support.atomic import write_text


def methods(results: Results) -> str:
    means = results.picked["mean"].unstack().loc[E_CASES]
    above = {name: (means[name] / means["clairvoyant"] - 1).mean() for name in METHODS[:-1]}
    ranking = ", ".join(
        f"`{name}` {above[name]:.1%}" for name in sorted(above, key=above.__getitem__)
    )
    behind = means["rl_masked"] / means["plan"] - 1
    second, printed = means.loc[2], results.printed["mean"].unstack().loc[2]
    as_printed, as_run = (
        t[["rl", "milp"]].max(axis=1) - second["rl_masked"] for t in (printed, second)
    )

    def level(lags: pd.Series) -> str:
        named = ", ".join(f"in {name} by {lag:.2f}" for name, lag in lags[lags > 0].items())
        return f"{(lags <= 0).sum()} of 8" + (f" (it is behind {named})" if named else "")

    masked = results.runs[results.runs["method"] == "rl_masked"]
    return (
        f"Averaged over the 16 experiments, the cost above the bound is: {ranking}.\n\n"
        f"`rl_masked` is within 1% of `plan`, or better, in {(behind <= 0.01).sum()} of 16, and at "
        f"worst {behind.max():.1%} behind. In all its {masked['returns'].map(len).sum():,} test "
        f"episodes, of every seed, {masked['doubled'].map(len).sum()} ran an order twice and "
        f"{masked['n_unfinished'].sum()} ended unfinished. On instance 2 its mean is at least "
        f"that of both RL and the MILP in {level(as_printed)} as printed, on the paper's own "
        f"scenarios, and in {level(as_run)} as we ran them."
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
    runs = read_records(results.folder / "ties.csv").groupby("method")["returns"]
    best, worst = (np.stack(runs.get_group(f"milp_from_{each}")) for each in ("best", "worst"))
    rl, milp = (np.array([results.returns(1, e, m) for e in UNCERTAIN]) for m in ("rl", "milp"))
    paper = results.printed["mean"].unstack().loc[[(1, name) for name in UNCERTAIN]].mean()
    mean, tail = claims.beats_milp(results, worst), claims.better_tail(results, worst)
    return (
        f"**The verdicts on RL against the MILP in instance 1 turn on a tie.** That plant has "
        f"several nominal optima. With the one that HiGHS returns, the two methods have the same "
        f"return in {(rl == milp).sum():,} of {rl.size:,} test episodes. With the worst one, the "
        f"claim on the mean *{mean.verdict}*: {mean.ours}. The claim on the tail then "
        f"*{tail.verdict}*: {tail.ours}. From the best tie to the worst, RL's lead moves by "
        f"{(best - worst).mean():.2f} half days; the printed lead is "
        f"{paper['rl'] - paper['milp']:.2f}."
    )


def caveats(results: Results) -> str:
    """What else the verdicts depend on."""
    means = results.picked["mean"].unstack().loc[2]
    gaps, masked = (means[method] / means["milp"] - 1 for method in ("rl", "rl_masked"))
    times = results.read("timings/online.csv").groupby("instance").sum()
    return (
        f"**The verdict on instance 2 is one on our implementation.** The gap runs from "
        f"{gaps.min():+z.1%} in {gaps.idxmin()} to {gaps.max():+z.1%} in {gaps.idxmax()}, and "
        f"varies much by seed. Under the full mask it averages {masked.mean():+z.1%}.\n\n"
        f"**The speed-up belongs to the MILP's model as much as to RL.** Against the selection "
        f"model, which suits only small plants, it is "
        f"{' and '.join(f'{ratio:.0f}' for ratio in times['selection'] / times['rl'])}. "
        f"Its intervals cover the choice of episodes, not the machine's load, which can move a "
        f"ratio twofold between runs."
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
    ends, limited = (changes[(changes["trained_for"] == "CVaR") == each] for each in (True, False))
    best = ends.groupby(["instance", "experiment"])["test_cvar"].mean().min()
    verdict = "The trade-off is flat on these plants" if best > -1 else "The tail can be bought"
    return (
        f"**{verdict}.** Training for the CVaR found a better training tail than training for the "
        f"mean in {(ends['training_cvar'] < 0).sum()} of {len(ends)} runs, by at most "
        f"{-ends['training_cvar'].min():z.1f}%. Of the {len(limited)} limits set in between, the "
        f"constrained objective met {int(limited['limit_met'].sum())}. On the test scenarios, "
        f"averaged over seeds, training for the CVaR changes the CVaR of the cost by {best:+z.1f}% "
        f"at best; we call a gain of under 1% flat. Over all these policies the CVaR changes by "
        f"{changes['test_cvar'].mean():+z.1f}% and the mean by "
        f"{changes['test_mean'].mean():+z.1f}%."
    )


def update_readme(path: Path, verdicts: pd.DataFrame, remark: str) -> None:
    """Rewrite what stands between the README's two `verdicts` comments."""
    if path.is_file():
        rows = [[name.capitalize() for name in verdicts], ["---"] * 4, *verdicts.to_numpy()]
        table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        between = r"(?<=<!-- verdicts -->\n).*(?=<!-- /verdicts -->)"
        text = path.read_text(encoding="utf-8")
        paragraphs = "".join(f"\n{textwrap.fill(each, 100)}\n" for each in remark.split("\n\n"))
        write_text(path, re.sub(between, lambda _: table + paragraphs, text, flags=re.DOTALL))
