"""Tables 2 to 6, and the report's."""

import pandas as pd

from batchsched import metrics
from batchsched.paper.experiments import D_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from batchsched.paper.present.results import METHODS, Results
from batchsched.paper.study.optimisers import OPTIMISERS
from batchsched.paper.study.records import read_records


def _beside_printed(
    results: Results, instance: int, experiments: list[str], methods: list[str]
) -> pd.DataFrame:
    rows = []
    for key in ((instance, experiment, method) for experiment in experiments for method in methods):
        ours, paper = results.picked.loc[key], results.printed.loc[key]
        row = {"experiment": key[1], "method": key[2].upper()}
        for name in ("mean", "std"):
            row |= {name: f"{ours[name]:.1f}", f"{name} (paper)": f"{paper[name]:.1f}"}
        row["cost vs paper"] = f"{ours['mean'] / paper['mean'] - 1:+z.1%}"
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
    return table


def timings(results: Results) -> pd.DataFrame:
    online = results.read("timings/online.csv").groupby("instance")
    offline = results.read("timings/offline.csv").set_index("instance")
    printed = pd.read_csv(results.data / "printed_times.csv").set_index("instance")
    means = online.mean()
    columns = {
        "states": online.size(),
        "RL (ms)": (1000 * means["rl"]).map("{:.3f}".format),
        "MILP, precedence model (ms)": (1000 * means["precedence"]).map("{:.1f}".format),
        "MILP, selection model (ms)": (1000 * means["selection"]).map("{:.1f}".format),
        "RL / MILP": (means["rl"] / means["precedence"]).map("{:.4f}".format),
        "RL / MILP (paper)": printed["online_ratio"],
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
    runs, rows = read_records(results.folder / "ties.csv"), []
    for experiment in UNCERTAIN:
        returns = runs[runs["experiment"] == experiment].set_index("method")["returns"]
        fixed, rl = returns[["fixed"]].map(lambda r: r.mean()), results.returns(1, experiment, "rl")
        row = {"experiment": experiment, "ties": len(fixed)}
        row["as fixed plans"] = f"{fixed.min():.1f} to {fixed.max():.1f}"
        for name, milp in [
            ("lead over our MILP", results.returns(1, experiment, "milp")),
            ("from the best tie", returns["milp_from_best"]),
            ("from the worst tie", returns["milp_from_worst"]),
        ]:
            lead, low, high = metrics.paired_interval(lambda gain: gain.mean(), rl - milp)
            row[name] = f"{lead:+z.1f} ({low:+z.1f} to {high:+z.1f})"
        paper = results.printed["mean"].sort_index()[1, experiment]
        rows.append(row | {"lead (paper)": f"{paper['rl'] - paper['milp']:+z.1f}"})
    return pd.DataFrame(rows)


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
