"""The report's conclusions in words, generated from the results."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched.instances.experiments import E_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from paper.present import claims
from paper.present.results import METHODS, Results
from paper.study.optimisers import OPTIMISERS

AS_GOOD = 0.01  # an untrained network that costs at most this much more needs no training


class HeadStart(NamedTuple):
    """How many runs start as well as the picked one ends."""

    runs: int
    total: int

    @property
    def usual(self) -> bool:
        return 2 * self.runs > self.total


def head_start(*profiles: pd.DataFrame) -> HeadStart:
    """A profile's first iteration is the best of the random networks that the swarm starts from."""
    enough = []
    for profile in profiles:
        trained = profile[profile["picked"]].sort_values("iteration")["mean"].iloc[-1]
        first = profile[profile["iteration"] == 1]
        cheap = first["mean"] / trained - 1 <= AS_GOOD
        enough += (cheap & (first["f_lb"] >= claims.THRESHOLD)).tolist()
    return HeadStart(sum(enough), len(enough))


def untrained(results: Results) -> str:
    mean, tail = (results.read(f"rl_instance1/profile_{name}.csv") for name in ("E8", "D8"))
    both = head_start(mean, tail)
    verdict = (
        "needs no training in most runs. So our training curves are often flat, "
        "where the paper reports steady progress"
        if both.usual
        else "needs training in at least half of the runs"
    )
    each = "{} of {} runs of E8, and {} of {} of D8".format(*head_start(mean), *head_start(tail))
    return (
        f"On instance 1, the best of the swarm's random starting networks {verdict}. In "
        f"{each}, it already costs at most {AS_GOOD:.0%} more than the picked policy does after "
        "training, with F_LB of 0.95 or more. The two experiments start from the same networks."
    )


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
        f"as good as the printed means of both RL and the MILP in {level(as_printed)}. Against our "
        f"own runs of the two, that is so in {level(as_run)}."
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
    rl = results.picked["mean"].unstack().loc[[(1, name) for name in UNCERTAIN], "rl"].mean()
    best, average, worst = (
        rl - results.milp_over_ties(UNCERTAIN, tie).returns.mean() for tie in (0, None, -1)
    )
    paper = results.printed["mean"].unstack().loc[[(1, name) for name in UNCERTAIN]].mean()
    return (
        f"**RL against the MILP, on instance 1.** Several schedules tie for the nominal optimum, "
        f"and a solver returns any of them. RL leads the MILP by {average:z.2f} half days on "
        f"average over them: by {best:z.2f} from the best tie, and by {worst:z.2f} from the worst. "
        f"The printed lead is {paper['rl'] - paper['milp']:.2f}. Table 2 shows one tie, the first "
        f"in dictionary order."
    )


def instance_2(results: Results) -> str:
    means, printed = (table["mean"].unstack().loc[2] for table in (results.picked, results.printed))
    gaps, masked = (means[method] / means["milp"] - 1 for method in ("rl", "rl_masked"))
    to_printed = (means["rl"] / printed["milp"] - 1).loc[list(FACTORS)].mean()
    return (
        f"**The gap on instance 2** averages {gaps.mean():+z.1%}, from {gaps.min():+z.1%} in "
        f"{gaps.idxmin()} to {gaps.max():+z.1%} in {gaps.idxmax()}. Against the printed MILP it "
        f"averages {to_printed:+z.1%}, so {100 * (gaps.mean() - to_printed):z.1f} points of it "
        f"come from our MILP's returns being other than printed. That MILP starts from one tie "
        f"only. Under our full mask, the same network's gap is {masked.mean():+z.1%}. Without "
        f"{gaps.idxmax()}, the paper's method has {gaps.drop(gaps.idxmax()).mean():+z.1%}. The "
        "interval leans upwards: resampling seeds can lose the best one, and never finds a better."
    )


def speed(results: Results) -> str:
    times = results.reference_times.groupby("instance").sum()
    wider, selection = (
        " and ".join(f"{ratio:.0f}" for ratio in times[model] / times["rl"])
        for model in ("precedence", "selection")
    )
    return (
        f"**The speed-up depends on what is timed.** The verdict times what the paper does: the "
        f"network against the solver. With building the state, rounding and building the model, "
        f"it is {wider}. Against our selection model, which suits only small plants, it is "
        f"{selection}. These are our machine's times, kept in `data/reference_times.csv`. Table 5 "
        "has those of the machine that last ran the pipeline, and two runs can differ by "
        "more than "
        "the interval. A likely cause of the small ratio on instance 1 is that our model is far "
        "smaller than the paper's, and holds only the orders that are left: HiGHS takes "
        f"{1000 * results.reference_times.query('instance == 1')['solver'].median():.1f} ms in the "
        "median state."
    )


def misspecification(results: Results) -> str:
    ours, printed = (
        table["mean"].xs("rl", level="method")[1] for table in (results.picked, results.printed)
    )
    off = (ours / printed - 1)[list(MISSPECIFICATION)].abs().max()
    rise, printed_rise = (t[list(MISSPECIFICATION)].min() / t["E8"] - 1 for t in (ours, printed))
    plan = results.picked["mean"].xs("plan", level="method")[1]
    plan_rise = plan[list(MISSPECIFICATION)].min() / plan["E8"] - 1
    whose = ", so the loss is the plant's" if abs(rise - plan_rise) < 0.02 else ""
    return (
        f"**Under a wrong model**, our means for M1 to M8 are all within {off:.1%} of the printed "
        f"ones. The cost rises by up to {rise:.1%}, and by {printed_rise:.1%} in the paper, but "
        f"from different starts: E8 returns {ours['E8']:.1f} here, and {printed['E8']:.1f} as "
        f"printed. A fixed plan's cost rises by up to {plan_rise:.1%}{whose}. That does not speak "
        "against the paper's advice to estimate uncertainty well."
    )


def tail_level(results: Results) -> str:
    tails = results.picked["cvar_0.05"].xs("rl", level="method")[1]
    gain = np.mean([1 - tails[name] / tails[f"E{name[1]}"] for name in claims.FOR_THE_TAIL])
    return (
        "**The level of the CVaR.** We derive the printed gains from the paper's tables, "
        "whose CVaR "
        "fits a level of 0.05 to 0.1 better than the stated 0.2. At 0.05, training for the CVaR "
        f"gains {gain:+z.1%} over training for the mean."
    )


def picking(results: Results) -> str:
    runs = results.picked.xs("rl", level="method")
    runs = runs[runs.index.isin(UNCERTAIN, level="experiment")]
    extra = (runs["unseen_mean"] / results.printed["mean"].xs("rl", level="method") - 1).dropna()
    missed = [
        f"instance {i}, {name} ({share:+.1%})" for (i, name), share in extra[extra > 0.03].items()
    ]
    return f"On the new sample, more than 3% dearer than printed: {'; '.join(missed) or 'none'}."


def feedback(results: Results) -> str:
    lines = []
    for instance, runs in results.blind[results.blind["picked"]].groupby("instance"):
        episodes = runs["returns"].map(len).sum()
        gain = np.mean(np.stack(runs["policy"]) - np.stack(runs["returns"]))
        lines.append(
            f"- Instance {instance}: a picked policy makes at most "
            f"{runs['schedules'].max()} distinct "
            f"schedule{'s' * int(runs['schedules'].max() > 1)}, and its nominal one in "
            f"{runs['as_nominal'].sum() / episodes:.1%} of the episodes. Against following that "
            f"one blindly, reacting changes the return by {gain:+z.2f} half days."
        )
    return "\n".join(lines)


def optimisers(results: Results) -> str:
    lines = ["Paired by experiment and seed, and judged by a sign test at 5%:", ""]
    for rival in OPTIMISERS[1:]:
        wins, losses, chance = claims.sign_test(results, ("PSO-SA", rival))
        verdict = "no clear difference" if chance > 0.05 else "better" if wins > losses else "worse"
        lines.append(
            f"- PSO-SA against {rival}: **{verdict}**. It wins {wins} and loses {losses} "
            f"(p = {chance:.2g})."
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
        f"averaged over seeds, training for the CVaR lowers the CVaR of the cost by at most "
        f"{max(-best, 0):z.1f}%; we call a gain of under 1% flat. Over all these policies the "
        "CVaR changes by "
        f"{changes['test_cvar'].mean():+z.1f}% and the mean by "
        f"{changes['test_mean'].mean():+z.1f}%."
    )
