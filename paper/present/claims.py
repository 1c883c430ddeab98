"""Two answers on each claim of the paper. A function's docstring is its rule, as published."""

import inspect
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from batchsched.instances.experiments import D_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from batchsched.metrics import paired_interval
from batchsched.support.arrays import FloatArray
from paper.present.results import Interval, Results, Side, average, interval, tails

YES, IN_PART, NO, UNCLEAR, NONE_GIVEN = "yes", "in part", "no", "cannot tell", "none given"
FOR_THE_TAIL = [name for _, name in D_CASES]
MILD = [name for name, (widening, _) in MISSPECIFICATION.items() if widening < 2]
SEVERE = [name for name in MISSPECIFICATION if name not in MILD]
SAME = 0.25  # how far our number may lie from the printed one, as a share of it
SIMILAR = 0.5  # and how far, to count in part
THRESHOLD = 0.95  # ours, for F_LB: the least that the paper reports outside M6 to M8
FORMULAS = ["f_lb", "f_lb_as_printed"]  # Clopper and Pearson's, and the paper's
SAME_NUMBER = (
    f"We get the paper's number if our estimate is within {SAME:.0%} of it, and in part if within "
    f"{SIMILAR:.0%}. The interval plays no part, so a wide one earns nothing. Two numbers with "
    'different answers make "in part". Where an answer turns on the formula for F_LB, that by '
    "Clopper and Pearson's comes first, and that by the printed one follows in brackets."
)


class Finding(NamedTuple):
    number: str  # do we get the paper's?
    conclusion: str  # does the evidence support it?
    ours: str  # with its 95% interval
    brief: str  # the same, in the words of the paper's number


def percent(found: Interval) -> str:
    return "{:+z.1%} ({:+z.1%} to {:+z.1%})".format(*found)


def steps(found: Interval) -> str:
    return "{:+z.2f} ({:+z.2f} to {:+z.2f})".format(*found)


def _how_many(*met: bool) -> str:
    return YES if all(met) else IN_PART if 2 * sum(met) >= len(met) else NO


def same_number(*pairs: tuple[float, float]) -> str:
    """For each of a claim's numbers, ours and the printed one."""
    off = [round(abs(ours / printed - 1), 9) for ours, printed in pairs]
    return YES if max(off) <= SAME else IN_PART if min(off) <= SIMILAR else NO


def _by_formula(ours: str, as_printed: str) -> str:
    return ours if ours == as_printed else f"{ours} ({as_printed} by the printed F_LB)"


def _lead(over_the_average_tie: Interval, over_the_best: Interval) -> str:
    return _how_many(over_the_average_tie[1] > 0, over_the_best[1] > 0)


def lead(ours: FloatArray, other: FloatArray) -> FloatArray:
    return average(ours - other)


def _gap(ours: FloatArray, other: FloatArray) -> FloatArray:
    return average(ours / other - 1)


def _tail_gain(ours: Side, other: Side) -> Interval:
    return interval(lambda *sides: -_gap(*sides), ours, other, of=tails)


def no_gap(results: Results) -> Finding:
    """The number is how many of the 4 cases have no gap. Conclusion, that RL finds optimal or
    nearly optimal schedules: yes if no gap is above the paper's 4.4%."""
    mean, cases = results.picked["mean"], [(i, e) for i in (1, 2) for e in ("E1", "E2")]
    gaps = np.array([mean[*case, "rl"] / mean[*case, "milp"] - 1 for case in cases])
    closed = int((gaps == 0).sum())
    ours = f"no gap in {closed} of 4, at most {gaps.max():.1%}"
    answers = same_number((closed, 3)), _how_many(gaps.max() <= 0.044)
    return Finding(*answers, ours, f"in {closed} of 4 cases")


def beats_milp(results: Results) -> Finding:
    """The mean lead over the MILP, averaged over its tied optima. Conclusion: yes if the interval
    lies above 0 against the best tie too; in part if only against the average, since the lead is
    then the tie's."""
    each = [(results.side(1, [e], "rl"), results.milp_over_ties([e])) for e in UNCERTAIN]
    wins = sum(interval(lead, *sides)[1] > 0 for sides in each)
    rl = results.side(1, UNCERTAIN, "rl")
    usual, best, worst = (
        interval(lead, rl, results.milp_over_ties(UNCERTAIN, tie)) for tie in (None, 0, -1)
    )
    ours = f"wins {wins} of 6; lead {steps(usual)}; by tie, {best[0]:+z.2f} to {worst[0]:+z.2f}"
    brief = f"by {usual[0]:z.2f} half days; by {best[0]:z.2f} over the solver's best tie"
    return Finding(same_number((usual[0], 1.47)), _lead(usual, best), ours, brief)


def better_tail(results: Results) -> Finding:
    """The gain in CVaR at 0.2 of D3 to D8 over the MILP, averaged over its ties. The
    conclusion follows the rule for the mean."""
    trained = results.side(1, FOR_THE_TAIL, "rl")
    usual, best, worst = (
        _tail_gain(trained, results.milp_over_ties(UNCERTAIN, tie)) for tie in (None, 0, -1)
    )
    ours = f"{percent(usual)}; by tie, {best[0]:+z.1%} to {worst[0]:+z.1%}"
    brief = f"by {usual[0]:z.1%}; by {best[0]:z.1%} over the solver's best tie"
    return Finding(same_number((usual[0], 0.023)), _lead(usual, best), ours, brief)


@lru_cache(maxsize=1)  # The README's findings ask for it too.
def cvar_beats_mean(results: Results) -> Finding:
    """The gain in CVaR at 0.2 of each D policy over its E policy, averaged. Conclusion: yes if
    the interval lies above 0; no if it rules out half the printed gain; otherwise cannot tell."""
    sides = results.side(1, FOR_THE_TAIL, "rl"), results.side(1, UNCERTAIN, "rl")
    gain = _, low, high = _tail_gain(*sides)
    same = [
        results.returns(1, d, "rl") == results.returns(1, f"E{d[1]}", "rl") for d in FOR_THE_TAIL
    ]
    equal = f"equal in {np.sum(same):,} of {np.size(same):,} episodes"
    ours, brief = f"{percent(gain)}; {equal}", f"by {gain[0]:z.1%}; the two are {equal}"
    conclusion = YES if low > 0 else NO if high < 0.0075 else UNCLEAR
    return Finding(same_number((gain[0], 0.015)), conclusion, ours, brief)


def _instance_2(results: Results) -> tuple[Side, Side]:
    return results.side(2, list(FACTORS), "rl"), results.side(2, list(FACTORS), "milp")


def near_milp(results: Results) -> Finding:
    """RL's extra cost over the MILP, averaged over E1 to E8. Conclusion, about 2%: yes if the
    interval lies below 2.5%. If it lies above, in part if the average without RL's one worst
    experiment is below, and otherwise no. Else, cannot tell."""
    rl, milp = _instance_2(results)
    gap = _, low, high = interval(_gap, rl, milp)
    each = results.picked["mean"].unstack().loc[2].loc[list(FACTORS)]
    gaps = (each["rl"] / each["milp"] - 1).to_numpy()
    others = np.arange(len(gaps)) != gaps.argmax()
    printed = results.printed["mean"].loc[[(2, name, "milp") for name in FACTORS]].to_numpy()
    to_printed = interval(lambda ours: _gap(ours, printed), rl)

    number = same_number((gap[0], 0.0175))
    if low > 0.025:
        conclusion = IN_PART if gaps[others].mean() < 0.025 else NO
    else:
        conclusion = YES if high < 0.025 else UNCLEAR
    ours = f"{percent(gap)}; without {each.index[gaps.argmax()]}, {gaps[others].mean():+z.1%}; "
    ours += f"over the printed MILP, {percent(to_printed)}"
    brief = f"{gap[0]:z.1%}; {gaps[others].mean():z.1%} without the worst of the 8 experiments"
    return Finding(number, conclusion, ours, brief)


def release_times(results: Results) -> Finding:
    """On instance 2, the mean gap with release times less that without. Conclusion: yes if the
    interval lies above 0, and no if below; otherwise cannot tell."""
    signs = np.array([1 if factors.release_times else -1 for factors in FACTORS.values()]) / 4
    wider = _, low, high = interval(lambda a, b: (a / b - 1) @ signs, *_instance_2(results))
    return Finding(
        same_number((wider[0], 0.0196)),
        YES if low > 0 else NO if high < 0 else UNCLEAR,
        percent(wider),
        f"by {100 * wider[0]:z.1f} points",
    )


def speed_ups(times: pd.DataFrame, milp: str, rl: str) -> list[Interval]:
    """For each instance, from resampling whole episodes."""
    episodes = times.groupby(["instance", "episode"]).sum().groupby("instance")
    pairs = (each[[milp, rl]].to_numpy().T for _, each in episodes)
    return [paired_interval(lambda slow, fast: slow.sum() / fast.sum(), *pair) for pair in pairs]


def faster(results: Results) -> Finding:
    """As the paper times it: a solve of the precedence model over a forward pass, in online states,
    on our machine. Conclusion: yes if the interval lies above 100 on both instances, and in part
    if on one."""
    times = results.reference_times
    ratios, wider = speed_ups(times, "solver", "forward"), speed_ups(times, "precedence", "rl")
    number = same_number((ratios[0][0], 150), (ratios[1][0], 500))
    ours = " and ".join("{:.0f} ({:.0f} to {:.0f})".format(*ratio) for ratio in ratios)
    ours += f"; whole decisions, {wider[0][0]:.0f} and {wider[1][0]:.0f}"
    brief = " and ".join(f"{ratio:.0f}" for ratio, *_ in ratios) + " times"
    return Finding(number, _how_many(*(low > 100 for _, low, _ in ratios)), ours, brief)


def constraints_hold(results: Results) -> Finding:
    """For the 18 picked policies of the uncertain E and D experiments. The number is the chance of
    a broken rule that the least F_LB leaves, against the paper's 5%. That is a limit, so anything
    less meets it. Conclusion: yes if 95% of the episodes are feasible in unseen scenarios for all
    the policies, and in part if for half."""
    cases = [(instance, name) for instance in (1, 2) for name in UNCERTAIN] + D_CASES
    runs = results.picked.loc[[(*case, "rl") for case in cases]]
    every = (
        results.runs.set_index(["method", "instance", "experiment"])
        .sort_index()
        .loc["rl"]
        .loc[cases]
    )
    met, worst = (runs[FORMULAS] >= THRESHOLD).sum().tolist(), runs[FORMULAS].min().tolist()
    ours = f"F_LB is 0.95 or more in {met[0]} of {len(runs)}, and at worst {worst[0]:.3f}; "
    ours += f"by the printed formula, {met[1]} and {worst[1]:.3f}; "
    ours += f"of all seeds, in {(every['f_lb'] >= THRESHOLD).sum()} of {len(every)}"
    number = _by_formula(*(same_number((max(1 - bound, 0.05), 0.05)) for bound in worst))
    conclusion = _how_many(*(runs["unseen_feasible"] >= THRESHOLD))
    brief = "in at least {:.1%}, as picked; {:.1%} by the printed F_LB".format(*worst)
    return Finding(number, conclusion, ours, brief)


def _rises(returns: FloatArray) -> FloatArray:
    """In cost, of the other experiments over the first."""
    return returns[:, 1:] / returns[:, :1] - 1


def _misspecified(
    results: Results, names: list[str], over: Callable[..., FloatArray]
) -> tuple[Interval, Interval, list[float], str]:
    """The policy's rise in cost over E8, its excess over a fixed plan's, and the least F_LB by
    each formula."""

    def loss(returns: FloatArray) -> FloatArray:
        return over(_rises(returns), axis=-1)

    rl, plan = (results.side(1, ["E8", *names], method) for method in ("rl", "plan"))
    own, excess = interval(loss, rl), interval(lambda a, b: loss(a) - loss(b), rl, plan)
    bounds = results.picked.loc[[(1, name, "rl") for name in names], FORMULAS].min().tolist()
    ours = f"{percent(own)}; a fixed plan, {own[0] - excess[0]:+z.1%}; "
    ours += "F_LB at least {:.2f}, or {:.2f} by the printed formula".format(*bounds)
    return own, excess, bounds, ours


def robust(results: Results) -> Finding:
    """The largest rise in mean cost over E8, in M1 to M5. Conclusion: yes if the rise exceeds a
    fixed plan's by less than 2 points, with its whole interval, and every F_LB is 0.95 or more; in
    part if one is so."""
    loss, excess, bounds, ours = _misspecified(results, MILD, np.max)
    cases = [(1, name, "rl") for name in MILD]
    off = (results.picked["mean"][cases] / results.printed["mean"][cases] - 1).abs().max()
    ours += f"; the means are within {off:.1%} of the printed ones"
    brief = (
        f"{loss[0]:z.1%} dearer at most; the costs themselves are within {off:.1%} of the paper's"
    )
    conclusion = _by_formula(*(_how_many(excess[2] < 0.02, each >= THRESHOLD) for each in bounds))
    return Finding(same_number((loss[0], 0.036)), conclusion, ours, brief)


def fragile(results: Results) -> Finding:
    """The mean rise in cost over E8, in M6 to M8. The paper says that the mean, the CVaR and F_LB
    all get markedly worse, and not that another scheduler would fare better. Conclusion: yes if the
    intervals of the rises in the mean and in the CVaR lie above 5%, and the least F_LB is below
    0.95; in part if two are so. The fixed plan is shown, and does not count."""
    loss, excess, bounds, ours = _misspecified(results, SEVERE, np.mean)
    rl = results.side(1, ["E8", *SEVERE], "rl")
    tail = interval(lambda returns: average(_rises(returns)), rl, of=tails)
    answers = (_how_many(loss[1] > 0.05, tail[1] > 0.05, each < THRESHOLD) for each in bounds)
    ours += f"; CVaR, {percent(tail)}"
    brief = f"{loss[0]:z.1%} dearer, and a fixed plan {loss[0] - excess[0]:z.1%}"
    return Finding(same_number((loss[0], 0.101)), _by_formula(*answers), ours, brief)


def sign_test(results: Results, *pairs: tuple[str, str]) -> tuple[int, int, float]:
    """Wins, losses and the p-value, by training return, paired by experiment and seed."""
    runs = results.read("optimisers.csv")
    scores = runs.pivot(index=["instance", "experiment", "seed"], columns="optimiser")["training"]
    ahead = sum(scores[ours] - scores[other] for ours, other in pairs)
    wins, losses = int(np.sum(ahead > 0)), int(np.sum(ahead < 0))
    return wins, losses, stats.binomtest(wins, wins + losses).pvalue if wins + losses else 1.0


def space_reduction(results: Results) -> Finding:
    """The gain in training return from reduction, with and without annealing together, at equal
    episodes. Conclusion: yes or no by a sign test at 5%; otherwise cannot tell."""
    wins, losses, chance = sign_test(results, ("PSO-SA", "no reduction"), ("no annealing", "PSO"))
    verdict = UNCLEAR if chance > 0.05 else YES if wins > losses else NO
    ours = f"wins {wins}, loses {losses} (p = {chance:.2g})"
    return Finding(NONE_GIVEN, verdict, ours, f"better in {wins} runs, and worse in {losses}")


def uses_feedback(results: Results) -> Finding:
    """The policy's lead in half days over its own nominal schedule followed blindly, in E3 to E8.
    Conclusion: yes if the interval lies above 0 on both instances, and in part if on one."""
    gains = [interval(average, results.gain_from_feedback(i, UNCERTAIN)) for i in (1, 2)]
    ours = f"instance 1, {steps(gains[0])}; instance 2, {steps(gains[1])}"
    brief = "{:+z.2f} and {:+z.2f} half days".format(*(gain for gain, *_ in gains))
    return Finding(NONE_GIVEN, _how_many(*(low > 0 for _, low, _ in gains)), ours, brief)


# Each claim, the paper's number for it, and the rule that judges it.
CLAIMS: list[tuple[str, str, Callable[[Results], Finding]]] = [
    ("With nothing uncertain, RL finds the optimum", "in 3 of 4 cases", no_gap),
    ("With 8 orders, RL is cheaper than the MILP on average", "by 1.47 half days", beats_milp),
    ("With 8 orders, RL is cheaper in the worst 20% of cases", "by 2.3%", better_tail),
    (
        "With 8 orders, training for the worst cases makes them cheaper",
        "by 1.5%, as we derive from its tables",
        cvar_beats_mean,
    ),
    ("With 15 orders, RL costs only about 2% more than the MILP", "1.75%", near_milp),
    ("That gap grows if orders cannot all start at once", "by 2.0 points", release_times),
    ("RL decides far faster, with 8 and with 15 orders", "150 and 500 times", faster),
    ("RL nearly always keeps the plant's rules", "in at least 95% of cases", constraints_hold),
    ("Slightly more uncertainty than in training does little harm", "3.6% dearer at most", robust),
    ("Far more uncertainty than in training does marked harm", "10.1% dearer", fragile),
    ("Shrinking the space of weights during training helps", "", space_reduction),
]
QUESTIONS = ["Do we get the paper's number?", "Is its conclusion supported?"]


def rules() -> str:
    return f"{SAME_NUMBER}\n\n" + "\n".join(
        f"{number}. **{claim}.** {' '.join((inspect.getdoc(judge) or '').split())}"
        for number, (claim, _, judge) in enumerate(CLAIMS, start=1)
    )


def verdicts(results: Results) -> pd.DataFrame:
    rows = [
        (claim, found.number, found.conclusion, paper, found.ours)
        for claim, paper, found in _judged(results)
    ]
    return pd.DataFrame(rows, columns=["Claim", *QUESTIONS, "Paper", "Ours (95% interval)"])


def verdicts_in_brief(results: Results) -> pd.DataFrame:
    """For a reader who has not met the paper."""
    rows = [
        (claim, paper or "no number", found.brief, found.number, found.conclusion)
        for claim, paper, found in _judged(results)
    ]
    return pd.DataFrame(rows, columns=["Claim", "Paper", "Ours", "Same number?", "Supported?"])


@lru_cache(maxsize=1)
def _judged(results: Results) -> list[tuple[str, str, Finding]]:
    return [(claim, paper, judge(results)) for claim, paper, judge in CLAIMS]
