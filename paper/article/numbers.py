"""The numbers in the article's sentences, as text, and the facts that choose their wording."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from batchsched.instances.experiments import (
    D_CASES,
    E_CASES,
    MISSPECIFICATION,
    UNCERTAIN,
    experiment_plant,
)
from batchsched.layers import INPUT_RANGES, weight_count
from batchsched.metrics import clopper_pearson_bound
from paper.present import claims, settings
from paper.present.agreement import NEAR, counts, extra_costs
from paper.present.results import Results, interval
from paper.study.policies import FEASIBLE_ENOUGH

Facts = dict[str, Any]

FIXED = 0.95  # a policy that keeps to one schedule this often is in effect that schedule
LEVEL = 0.1  # a lead of fewer half days is none
FLAT = 0.005  # and so is a smaller share of the cost


def number(value: float, form: str) -> str:
    return format(value, form).replace("-", "−")


def more_or_less(share: float) -> str:
    return f"{abs(share):.1%} {'more' if share > 0 else 'less'}"


def setting(parameters: Mapping[str, Any]) -> Facts:
    plants, count = (
        [experiment_plant(i, "E8", parameters["batch_time_spread"]) for i in (1, 2)],
        parameters["test_scenarios"],
    )
    return {
        "orders": [len(plant.orders) for plant in plants],
        "units": len(plants[0].units),
        "weights": [weight_count(plant, tuple(parameters["widths"])) for plant in plants],
        "input_ranges": [f"{each:g}" for each in INPUT_RANGES],
        "damping": f"{max(INPUT_RANGES) / max(INPUT_RANGES[2:4]):g}",
        "same": f"{claims.SAME:.0%}",
        "similar": f"{claims.SIMILAR:.0%}",
        "fair_test_scenarios": f"{parameters['fair_test_scenarios']:,}",
        "penalty": f"{parameters['penalty_weight']:g}",
        "feasible_enough": f"{FEASIBLE_ENOUGH:.0%}",
        "highest_bound": f"{clopper_pearson_bound(count, count):.3f}",
    }


def agreement(results: Results) -> Facts:
    """How many means of the E and D experiments are near the printed ones or better, and how many
    are near on either side."""
    found, picked = counts(results), extra_costs(results).xs("rl", level="method")
    instance, experiment = picked.idxmax()
    return {name: f"{each.near_or_better} of {each.total}" for name, each in found.items()} | {
        "either_side": {name: f"{each.near} of {each.total}" for name, each in found.items()},
        "near": f"{NEAR:.0%}",
        "worst": more_or_less(picked.max()),
        "worst_case": f"{experiment} of instance {instance}",
    }


def reacting(feedback: pd.DataFrame) -> Facts | None:
    """None if no picked policy finishes its nominal schedule, as on a tiny budget."""
    if feedback.empty:
        return None
    shares = feedback["the nominal one"].str.rstrip("%").astype(float) / 100
    schedules = feedback["distinct schedules"].astype(int)
    gains = feedback["gain"].str.split().str[0].astype(float)
    return {
        "fixed": bool(shares.min() >= FIXED),
        "policies": len(feedback),
        "single": int((schedules == 1).sum()),
        "most_schedules": int(schedules.max()),
        "share": f"{shares.mean():.1%}",
        "least_share": f"{shares.min():.1%}",
        "least_gain": number(gains.min(), "+z.2f"),
        "most_gain": number(gains.max(), "+z.2f"),
    }


def ties(results: Results) -> Facts:
    """RL's lead over the MILP on instance 1, in half days."""
    rl = results.side(1, UNCERTAIN, "rl")
    average, best, worst = (
        interval(claims.lead, rl, results.milp_over_ties(UNCERTAIN, tie)) for tie in (None, 0, -1)
    )
    paper = results.printed["mean"].unstack().loc[1].loc[UNCERTAIN].mean()
    printed = paper["rl"] - paper["milp"]
    tied = results.ties[results.ties["method"] == "milp"].groupby("experiment").size()
    return {
        "explain_the_lead": bool(average[0] >= LEVEL > best[0]),
        "cover_the_printed": bool(best[0] <= printed <= worst[0]),
        "average": number(average[0], "z.2f"),
        "interval": " to ".join(number(end, "z.2f") for end in average[1:]),
        "best": number(best[0], "z.2f"),
        "worst": number(worst[0], "z.2f"),
        "printed": number(printed, "z.2f"),
        "fewest": int(tied.min()),
        "most": int(tied.max()),
    }


def methods(results: Results) -> Facts:
    means = results.picked["mean"].unstack().loc[E_CASES]
    large, printed = means.loc[2], results.printed["mean"].unstack().loc[2]
    gaps, printed_gaps = (table["rl"] / table["milp"] - 1 for table in (large, printed))
    return {
        "above_bound": {
            name: number((means[name] / means["clairvoyant"] - 1).mean(), "z.1%") for name in means
        },
        "plan": more_or_less((means["plan"] / means["rl"] - 1).mean()),
        "gap": more_or_less(gaps.mean()),
        "widest": gaps.idxmax(),
        "other_gaps": more_or_less(gaps.drop(gaps.idxmax()).mean()),
        "printed_gap": more_or_less(printed_gaps.mean()),
        "other_printed_gaps": more_or_less(printed_gaps.drop(gaps.idxmax()).mean()),
        "gap_to_printed": more_or_less((large["rl"] / printed["milp"] - 1).mean()),
        "masked_gap": more_or_less((large["rl_masked"] / large["milp"] - 1).mean()),
    }


def risk(results: Results) -> Facts:
    """Each policy for the CVaR against the policy for the mean, on the same plant."""
    ours, printed = (t.xs("rl", level="method").loc[1] for t in (results.picked, results.printed))
    for_tail = [name for _, name in D_CASES]

    def gain(tails: pd.Series) -> float:
        return 1 - (tails[for_tail].to_numpy() / tails[UNCERTAIN].to_numpy()).mean()

    pairs = zip(ours["returns"][for_tail], ours["returns"][UNCERTAIN], strict=True)
    same = pd.concat([pd.Series(tail == mean) for tail, mean in pairs])
    return {
        "flat": bool(abs(gain(ours["cvar"])) < FLAT),
        "gain": number(gain(ours["cvar"]), "z.1%"),
        "far_gain": number(gain(ours["cvar_0.05"]), "z.1%"),
        "printed_gain": number(gain(printed["cvar"]), "z.1%"),
        "same": f"{same.sum():,} of {len(same):,}",
    }


def wrong_model(results: Results) -> Facts:
    names = list(MISSPECIFICATION)
    ours, printed = (t.xs("rl", level="method").loc[1] for t in (results.picked, results.printed))
    plan = results.picked.xs("plan", level="method").loc[1]
    rises = {
        name: (table["mean"][names] / table["mean"]["E8"] - 1).max()
        for name, table in {"rise": ours, "plan_rise": plan, "printed_rise": printed}.items()
    }
    return {name: number(rise, "z.1%") for name, rise in rises.items()} | {
        "like_the_plan": bool(abs(rises["rise"] - rises["plan_rise"]) < 0.02),
        "off": f"{(ours['mean'] / printed['mean'] - 1)[names].abs().max():.1%}",
        "start": number(ours["mean"]["E8"], ".1f"),
        "printed_start": number(printed["mean"]["E8"], ".1f"),
        "bound": f"{ours['f_lb'][names].min():.2f}",
        "bound_as_printed": f"{ours['f_lb_as_printed'][names].min():.2f}",
        "printed_bound": f"{printed['f_lb'][names].min():.2f}",
    }


def speed(results: Results) -> Facts:
    times = results.reference_times.groupby("instance").sum()
    ratios = {
        "ours": times["solver"] / times["forward"],
        "whole": times["precedence"] / times["rl"],
        "selection": times["selection"] / times["rl"],
        "printed": (1 / pd.read_csv(results.data / "printed_times.csv")["online_ratio"]).round(-1),
    }
    return {name: [f"{ratio:.0f}" for ratio in each] for name, each in ratios.items()}


def optimisers(results: Results) -> Facts:
    def against(rival: str) -> Facts:
        wins, losses, chance = claims.sign_test(results, ("PSO-SA", rival))
        clear = "better than" if wins > losses else "worse than"
        verdict = "not clearly different from" if chance > 0.05 else clear
        return {"verdict": verdict, "wins": wins, "losses": losses, "p": f"{chance:.2g}"}

    return {rival: against(rival) for rival in ("random", "PSO", "CMA-ES")}


def open_settings(results: Results) -> Facts:
    found = settings.settings_facts(settings.read_settings(results.data))
    for name in ("narrow", "undamped"):
        found[f"{name}_costs"] = more_or_less(found[f"{name}_ratio"] - 1)
    gain = found["undamped"]["largest_gain"]
    return found | {
        "undamped_gain": f"{gain:.1f}",
        "no_cheaper": found["undamped_ratio"] > 1 - FLAT,
    }
