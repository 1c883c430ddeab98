"""A verdict on each claim of the paper. A function's docstring is its rule, as published."""

import inspect
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from batchsched.metrics import clopper_pearson_bound, conditional_value_at_risk, paired_interval
from batchsched.paper.experiments import D_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from batchsched.paper.present.results import Results
from batchsched.support.arrays import FloatArray

HOLDS, IN_PART, FAILS, UNCLEAR = "holds", "holds in part", "does not hold", "cannot tell"


class Finding(NamedTuple):
    verdict: str
    ours: str  # with its 95% interval


def _by_count(passed: int, total: int) -> str:
    return HOLDS if passed == total else IN_PART if 2 * passed >= total else FAILS


def _stack(results: Results, instance: int, experiments: list[str], method: str) -> FloatArray:
    return np.array([results.returns(instance, each, method) for each in experiments])


def _percent(interval: tuple[float, float, float]) -> str:
    return "{:+z.1%} ({:+z.1%} to {:+z.1%})".format(*interval)


def no_gap(results: Results) -> Finding:
    """Holds if RL equals the MILP's optimum in E1 and E2 of both instances; in part if in half."""
    means, cases = results.picked["mean"], [(i, e) for i in (1, 2) for e in ("E1", "E2")]
    gaps = np.array([means[*case, "rl"] / means[*case, "milp"] - 1 for case in cases])
    closed = int((gaps == 0).sum())
    return Finding(
        _by_count(closed, 4), f"no gap in {closed} of 4, at most {gaps.max():.1%} (exact)"
    )


def beats_milp(results: Results, milp: FloatArray | None = None) -> Finding:
    """A win or a loss needs its interval clear of 0. Holds with 4 wins. Does not hold if in 3 or
    more the interval rules out a lead of 0.3, the smallest that the paper counts. Otherwise in
    part with any win, and cannot tell with none."""
    milp = _stack(results, 1, UNCERTAIN, "milp") if milp is None else milp
    leads = _stack(results, 1, UNCERTAIN, "rl") - milp
    _, low, high = np.array([paired_interval(np.mean, lead) for lead in leads]).T
    wins, ruled_out = (low > 0).sum(), (high < 0.3).sum()
    verdict = HOLDS if wins >= 4 else FAILS if ruled_out >= 3 else IN_PART if wins else UNCLEAR
    lead = "{:+z.2f} ({:+z.2f} to {:+z.2f})".format(*paired_interval(np.mean, leads))
    return Finding(verdict, f"wins {wins}, loses {(high < 0).sum()}; mean lead {lead}")


def better_tail(results: Results, milp: FloatArray | None = None) -> Finding:
    """The gain in CVaR at 0.2 of D3 to D8 over the MILP, averaged. Holds if its interval lies
    above 0 and reaches 2.3%; in part if it lies between them; does not hold if it lies below
    2.3% and not above 0; otherwise cannot tell."""

    def gain(ours: FloatArray, other: FloatArray) -> FloatArray:
        tails = conditional_value_at_risk(ours, 0.2), conditional_value_at_risk(other, 0.2)
        return (1 - tails[0] / tails[1]).mean()

    trained = _stack(results, 1, [name for _, name in D_CASES], "rl")
    milp = _stack(results, 1, UNCERTAIN, "milp") if milp is None else milp
    over_milp = _, low, high = paired_interval(gain, trained, milp)
    verdict = [[FAILS, UNCLEAR], [IN_PART, HOLDS]][low > 0][high >= 0.023]
    return Finding(verdict, _percent(over_milp))


def near_milp(results: Results) -> Finding:
    """RL's extra cost over the MILP, averaged over E1 to E8. Holds if its interval lies below
    2.5%, and does not hold if above; otherwise cannot tell."""
    gap = _, low, high = paired_interval(
        lambda rl, milp: (rl.mean(axis=1) / milp.mean(axis=1) - 1).mean(),
        *(_stack(results, 2, list(FACTORS), method) for method in ("rl", "milp")),
    )
    return Finding(HOLDS if high < 0.025 else FAILS if low > 0.025 else UNCLEAR, _percent(gap))


def faster(results: Results) -> Finding:
    """The precedence model's mean time over the policy's, paired by state. Holds if its interval,
    from resampling whole episodes, lies above 150 on both instances, and in part if on one; does
    not hold if it lies below on both; otherwise cannot tell."""
    episodes = results.read("timings/online.csv").groupby(["instance", "episode"]).sum()
    ratios = [
        paired_interval(
            lambda milp, rl: milp.mean() / rl.mean(), *times[["precedence", "rl"]].to_numpy().T
        )
        for _, times in episodes.groupby("instance")
    ]
    above, below = sum(low > 150 for _, low, _ in ratios), sum(high < 150 for *_, high in ratios)
    verdict = [FAILS if below == 2 else UNCLEAR, IN_PART, HOLDS][above]
    shown = (
        "instance {}: {:.0f} ({:.0f} to {:.0f})".format(i, *r) for i, r in enumerate(ratios, 1)
    )
    return Finding(verdict, "; ".join(shown))


def constraints_hold(results: Results) -> Finding:
    """Holds if F_LB is 0.95 or more for all 18 picked policies of uncertain E and D experiments;
    in part if for half. The interval is Clopper and Pearson's."""
    cases = [(instance, name) for instance in (1, 2) for name in UNCERTAIN] + D_CASES
    runs = results.picked.loc[[(*case, "rl") for case in cases]]
    passed, count = int(runs["passed"].min()), len(runs["returns"].iloc[0])
    low = clopper_pearson_bound(passed, count, 0.025)
    high = 1 - clopper_pearson_bound(count - passed, count, 0.025)
    met = int((runs["f_lb"] >= 0.95).sum())
    worst = f"{passed / count:.3f} ({low:.3f} to {high:.3f})"
    return Finding(_by_count(met, len(cases)), f"in {met} of {len(cases)}; at worst {worst}")


def robust(results: Results) -> Finding:
    """For M1 to M5. Holds if the interval of the largest rise in mean cost over E8 lies below 5%,
    and every F_LB is 0.95 or more; in part if one of the two is so; does not hold if neither is
    and the interval lies above 5%; otherwise cannot tell."""
    mild = [name for name, (widening, _) in MISSPECIFICATION.items() if widening < 2]
    loss = _, low, high = paired_interval(
        lambda wrong, right: (wrong.mean(axis=1) / right.mean() - 1).max(),
        _stack(results, 1, mild, "rl"),
        results.returns(1, "E8", "rl"),
    )
    bound = results.picked.loc[[(1, name, "rl") for name in mild], "f_lb"].min()
    verdict = [FAILS if low > 0.05 else UNCLEAR, IN_PART, HOLDS][(high < 0.05) + int(bound >= 0.95)]
    return Finding(verdict, f"{_percent(loss)}; F_LB at least {bound:.3f}")


CLAIMS: list[tuple[str, str, Callable[[Results], Finding]]] = [
    ("RL has no optimality gap on deterministic plants", "no gap in 3 of 4", no_gap),
    ("RL beats the MILP under uncertainty on instance 1", "in 4 of 6", beats_milp),
    ("CVaR training improves the tail over the MILP", "+2.3%", better_tail),
    ("RL costs about 2% more than the MILP on instance 2", "+1.75%", near_milp),
    ("Decisions are 150 to 500 times faster", "150 and 500", faster),
    ("Constraints hold with probability 0.95 or more", "at worst 0.95", constraints_hold),
    ("Small misspecification does little harm", "+3.6% at most", robust),
]


def rules() -> str:
    return "\n".join(
        f"{number}. **{claim}.** {' '.join((inspect.getdoc(judge) or '').split())}"
        for number, (claim, _, judge) in enumerate(CLAIMS, start=1)
    )


def verdicts(results: Results) -> pd.DataFrame:
    findings = [(claim, paper, judge(results)) for claim, paper, judge in CLAIMS]
    rows = [(claim, found.verdict, paper, found.ours) for claim, paper, found in findings]
    return pd.DataFrame(rows, columns=["claim", "verdict", "paper", "ours (95% interval)"])
