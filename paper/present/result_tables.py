"""Tables 2 to 6, and the report's."""

import numpy as np
import pandas as pd

from batchsched.instances.experiments import D_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from paper.present.claims import lead, steps
from paper.present.results import KEY, METHODS, Results, average, interval
from paper.study.optimisers import OPTIMISERS


def _beside_printed(
    results: Results, instance: int, experiments: list[str], methods: list[str]
) -> pd.DataFrame:
    rows, medians = [], results.runs.groupby(KEY)["mean"].median()
    for key in ((instance, experiment, method) for experiment in experiments for method in methods):
        ours, paper = results.picked.loc[key], results.printed.loc[key]
        row = {"experiment": key[1], "method": key[2].upper()}
        row |= {"mean": f"{ours['mean']:.1f}", "mean (paper)": f"{paper['mean']:.1f}"}
        row["cost vs paper"] = f"{ours['mean'] / paper['mean'] - 1:+z.1%}"
        row["median seed"] = f"{medians[key]:.1f}" if key in medians else ""
        row |= {"std": f"{ours['std']:.1f}", "std (paper)": f"{paper['std']:.1f}"}
        row |= {"CVaR 0.2": f"{ours['cvar']:.1f}", "CVaR 0.05": f"{ours['cvar_0.05']:.1f}"}
        if instance == 1:
            row["CVaR (paper)"] = f"{paper['cvar']:.1f}"
        row |= {"feasible": ours["feasible"], "F_LB": f"{ours['f_lb']:.3f}"}
        rows.append(row | {"F_LB (paper)": f"{paper['f_lb']:.2f}"})
    return pd.DataFrame(rows)


def mean_objective(results: Results, instance: int) -> pd.DataFrame:
    return _beside_printed(results, instance, list(FACTORS), ["rl", "milp"])


def cvar_objective(results: Results) -> pd.DataFrame:
    return _beside_printed(results, 1, [name for _, name in D_CASES], ["rl"])


def misspecified(results: Results) -> pd.DataFrame:
    table = _beside_printed(results, 1, ["E8", *MISSPECIFICATION], ["rl"]).drop(columns="method")
    for place, name in enumerate(["k_pt", "k_dd"]):
        table.insert(1 + place, name, [0, *(each[place] for each in MISSPECIFICATION.values())])
    plans = [results.picked["mean"][1, name, "plan"] for name in table["experiment"]]
    table.insert(list(table).index("std"), "fixed plan", [f"{mean:.1f}" for mean in plans])
    bounds = [results.picked["f_lb_as_printed"][1, name, "rl"] for name in table["experiment"]]
    return table.assign(**{"F_LB by the printed formula": [f"{each:.3f}" for each in bounds]})


def for_one_column(table: pd.DataFrame) -> pd.DataFrame:
    """Table 2, 3, 4 or 6, cut down to our means beside the printed ones."""
    if "method" in table and table["method"].nunique() > 1:
        methods = [
            table[table["method"] == name].set_index("experiment") for name in ("RL", "MILP")
        ]
        columns = {
            f"{rows['method'].iloc[0]}{source}": rows[f"mean{source}"]
            for rows in methods
            for source in ("", " (paper)")
        }
        return pd.DataFrame(columns).reset_index()
    return table[["experiment", "mean", "mean (paper)", "F_LB", "F_LB (paper)"]]


def timings(results: Results) -> pd.DataFrame:
    online = results.read("timings/online.csv").groupby("instance")
    offline = results.read("timings/offline.csv").set_index("instance")
    printed = pd.read_csv(results.data / "printed_times.csv").set_index("instance")
    ms = 1000 * online.mean()
    columns = {
        "states": online.size(),
        "network (ms)": ms["forward"].map("{:.3f}".format),
        "solver (ms)": ms["solver"].map("{:.1f}".format),
        "RL / MILP": (ms["forward"] / ms["solver"]).map("{:.4f}".format),
        "RL / MILP (paper)": printed["online_ratio"],
        "whole RL decision (ms)": ms["rl"].map("{:.3f}".format),
        "whole MILP decision (ms)": ms["precedence"].map("{:.1f}".format),
        "selection model (ms)": ms["selection"].map("{:.1f}".format),
        "RL offline (s)": offline["seconds"].map("{:.1f}".format),
        "RL offline (paper)": printed["offline"],
    }
    return pd.DataFrame(columns).reset_index()


def all_methods(results: Results) -> pd.DataFrame:
    means = results.picked["mean"].unstack(sort=False).reindex(columns=METHODS)
    table = means.map("{:.1f}".format, na_action="ignore")
    behind = (means["rl_masked"] / means["plan"] - 1).map("{:+z.1%}".format, na_action="ignore")
    table["rl_masked cost vs plan"] = behind
    for method in ("rl", "rl_masked"):
        table[f"{method} feasible"] = results.picked["feasible"].xs(method, level="method")
    return table.reset_index()


def ties(results: Results) -> pd.DataFrame:
    rows = []
    for name in UNCERTAIN:
        fixed = results.ties.query(f"experiment == '{name}' and method == 'fixed'")["returns"]
        fixed, rl = fixed.map(np.mean), results.side(1, [name], "rl")
        best, worst = (
            results.returns(1, name, "rl").mean()
            - results.milp_over_ties([name], tie).returns.mean()
            for tie in (0, -1)
        )
        paper = results.printed["mean"].sort_index()[1, name]
        rows.append(
            {
                "experiment": name,
                "ties": len(fixed),
                "as fixed plans": f"{fixed.min():.1f} to {fixed.max():.1f}",
                "lead over the average tie": steps(
                    interval(lead, rl, results.milp_over_ties([name]))
                ),
                "over the best": f"{best:+z.2f}",
                "over the worst": f"{worst:+z.2f}",
                "lead (paper)": f"{paper['rl'] - paper['milp']:+z.1f}",
            }
        )
    return pd.DataFrame(rows)


def picking(results: Results) -> pd.DataFrame:
    """Our first rule for picking a seed beside the present one, on scenarios that neither met."""
    rows = []
    for instance, name in ((instance, name) for instance in (1, 2) for name in UNCERTAIN):
        runs = results.runs.query(f"instance == {instance} and experiment == '{name}'")
        runs = runs[runs["method"] == "rl"]
        picked, first = runs[runs["picked"]].iloc[0], runs.loc[runs["selection"].idxmax()]
        printed = results.printed["mean"][instance, name, "rl"]
        rows.append(
            {
                "instance": instance,
                "experiment": name,
                "picked": f"{picked['unseen_mean']:.1f}",
                "feasible": f"{picked['unseen_feasible']:.1%}",
                "cost vs paper": f"{picked['unseen_mean'] / printed - 1:+z.1%}",
                "by the first rule": f"{first['unseen_mean']:.1f}",
                "median seed": f"{runs['unseen_mean'].median():.1f}",
            }
        )
    return pd.DataFrame(rows)


def feedback(results: Results) -> pd.DataFrame:
    blind = results.blind
    return pd.DataFrame(
        {
            "instance": run.instance,
            "experiment": run.experiment,
            "distinct schedules": run.schedules,
            "the nominal one": f"{run.as_nominal / len(run.returns):.1%}",
            "policy": f"{run.policy.mean():.1f}",
            "followed blindly": f"{run.returns.mean():.1f}",
            "gain": steps(
                interval(average, results.gain_from_feedback(run.instance, [run.experiment]))
            ),
        }
        for run in blind[blind["picked"]].itertuples()
    )


def optimisers(results: Results) -> pd.DataFrame:
    rows = []
    for (instance, experiment), case in results.read("optimisers.csv").groupby(
        ["instance", "experiment"]
    ):
        for name in OPTIMISERS:
            runs = case[case["optimiser"] == name]
            rows.append(
                {
                    "instance": instance,
                    "experiment": experiment,
                    "optimiser": name,
                    "episodes": runs["episodes"].max(),
                    "training": f"{runs['training'].median():.1f}",
                    "range": f"{runs['training'].min():.1f} to {runs['training'].max():.1f}",
                    "test": f"{runs['test'].median():.1f}",
                    "feasible": f"{runs['feasible'].mean():.1%}",
                }
            )
    return pd.DataFrame(rows)
