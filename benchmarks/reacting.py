"""The schedulers that react, on test plants that were fixed before any policy was trained."""

import argparse
import csv
import time
import warnings
from pathlib import Path

import numpy as np
import yaml
from public_instances import read_instance

import batchsched
from batchsched import draw_scenarios, evaluate, learned, load_plant, train
from batchsched.instances.experiments import E_CASES
from batchsched.metrics import bootstrap_interval
from batchsched.paper.study.parallel import run_all
from batchsched.tool.benchmark.comparison import compare
from batchsched.tool.benchmark.generated_plants import TEST, Design, plant_of
from batchsched.tool.benchmark.shared_policy import train_shared
from batchsched.tool.schedulers.built_in import shipped_weights
from batchsched.tool.schedulers.priority_policy import PriorityPolicy


def disrupted_example():
    document = yaml.safe_load(
        (Path(batchsched.__file__).parent / "tool/files/example.yaml").read_text()
    )
    for unit in document["units"]:
        unit |= {"time_between_failures": 80, "repair_time": 6}
    document["settings"]["demand_until"] = 96
    document["demand"] = [
        {"product": name, "size": 4000, "every": 72, "lead_time": 48, "weight": 2}
        for name in ("White matt", "Ivory", "Ochre")
    ]
    return load_plant(document)


def run_plant(design, seeds):
    plant = plant_of(design) if design else disrupted_example()
    count = 60 if len(plant.orders) < 250 else 24 if len(plant.orders) < 700 else 10
    policies = {f"learned {number}": weights for number, weights in enumerate(seeds)}
    results = compare(plant, draw_scenarios(plant, count), policies)
    # The rules are quick enough to meet in more scenarios.
    many = draw_scenarios(plant, 300 if len(plant.orders) < 700 else 100)
    for name, rule in {
        "atcs": batchsched.atcs,
        **{k: PriorityPolicy(w) for k, w in policies.items()},
    }.items():
        result = evaluate(plant, rule, many)
        results[f"more {name}"] = result.costs, int(result.feasible.sum()), 0
    return results


def ratios(plants, ours, theirs, seeds):
    """Over scenarios and training seeds: each plant's ratio of mean costs, and their average."""

    def each(drawn_seeds, *drawn):
        found = []
        for results, scenarios in zip(plants, drawn, strict=True):
            mine = np.mean([results[ours.format(seed)][0][scenarios] for seed in drawn_seeds])
            found.append(mine / results[theirs][0][scenarios].mean())
        return np.array(found)

    rng, counts = np.random.default_rng(0), [len(results[theirs][0]) for results in plants]
    value = each(range(seeds), *map(np.arange, counts))
    draws = np.array(
        [each(*(rng.integers(n, size=n) for n in (seeds, *counts))) for _ in range(2000)]
    )
    worst = value.argmax()
    spans = np.percentile([draws.mean(axis=1), draws[:, worst]], [2.5, 97.5], axis=1).T
    others = rng.choice(value, (2000, len(value))).mean(axis=1)  # for other plants of these kinds
    print(
        f"{ours.format('*')} over {theirs}: {value.mean():.3f} ({spans[0, 0]:.3f} to "
        f"{spans[0, 1]:.3f}; over plants {np.percentile(others, [2.5, 97.5]).round(3)}); "
        f"worst {value[worst]:.3f} ({spans[1, 0]:.3f} to {spans[1, 1]:.3f}); each {value.round(2)}"
    )


def test_plants(seeds):
    plants = run_all(run_plant, [(design, seeds) for design in [*TEST, None][::-1]])[::-1]
    pairs = [("more learned {}", "more atcs"), ("learned {}", "replan"), ("learned {}", "hedged")]
    pairs += [("lookahead {}", "hedged"), ("lookahead {}", "replan")]
    for pair in [*pairs, ("hedged", "replan"), ("plan", "replan"), ("edd", "replan")]:
        ratios(plants, *pair, len(seeds))
    for number in range(len(seeds)):
        ratios(plants, f"more learned {number}", "more atcs", 1)
    for name in ("learned 0", "atcs", "lookahead 0", "replan", "hedged"):
        print(name, "µs for each order:", np.round([1e6 * each[name][2] for each in plants], 1))
    for slow, quick in (("replan", "learned 0"), ("lookahead 0", "hedged")):
        print(
            f"Time of {slow} over {quick}:", np.round([r[slow][2] / r[quick][2] for r in plants], 2)
        )
    for name in plants[0]:
        failed = sum(len(results[name][0]) - results[name][1] for results in plants)
        print(f"{name}: {failed} infeasible scenarios of {sum(len(r[name][0]) for r in plants)}")


def tails():
    cases = {
        "frequent short breakdowns": Design(40, 4, 0.8, 31, lost_share=0.1, repair=4),
        "rare long breakdowns": Design(40, 4, 0.8, 32, new_share=0, lost_share=0.05, repair=80),
        "both, and new orders": Design(40, 4, 0.9, 33, lost_share=0.08, repair=40),
    }
    for name, design in cases.items():
        plant = plant_of(design)
        scenarios = draw_scenarios(plant, 2000)
        costs = {
            objective: np.array(
                [
                    evaluate(
                        plant,
                        train(plant, policy="priority", objective=objective, seed=seed).policy,
                        scenarios,
                    ).costs
                    for seed in range(3)
                ]
            )
            for objective in ("mean", "cvar")
        }
        costs["shipped"] = np.tile(evaluate(plant, learned, scenarios).costs, (3, 1))
        costs["atcs"] = np.tile(evaluate(plant, batchsched.atcs, scenarios).costs, (3, 1))
        for ours, theirs, worst in [
            ("shipped", "atcs", 2000),
            ("mean", "shipped", 2000),
            ("cvar", "mean", 2000),
            ("cvar", "mean", 400),
        ]:

            def ratio(drawn, seeds, pair=(costs[ours], costs[theirs]), worst=worst):
                a, b = (np.sort(each[seeds][:, drawn])[:, -worst:].mean() for each in pair)
                return a / b

            found = "{:.3f} ({:.3f} to {:.3f})".format(*bootstrap_interval(ratio, 2000, 3))
            print(
                f"{name}: {ours} over {theirs}, in the {'CVaR' if worst < 2000 else 'mean'}: "
                f"{found}",
                flush=True,
            )


def paper():
    ratios = []
    for instance, experiment in E_CASES:
        plant = load_plant(f"instance{instance}", experiment=experiment)
        ratios.append(evaluate(plant, learned).mean / evaluate(plant, batchsched.atcs).mean)
    lost = sum(ratio > 1 for ratio in ratios)
    print(f"learned costs more than atcs in {lost} of 16; on average {np.mean(ratios):.2f} times")


def public(folder):
    found = {}
    with (folder / "reference.csv").open() as file:
        for row in csv.DictReader(file):
            plant = read_instance(folder / row["file"])
            costs = [
                evaluate(plant, rule, draw_scenarios(plant, 1)).mean
                for rule in (learned, batchsched.atcs)
            ]
            found.setdefault(row["file"].split("/")[0], []).append([*costs, float(row["value"])])
    for family, rows in found.items():
        ours, rule, best = np.array([row for row in rows if row[2]]).T
        print(
            f"{family}, {len(best)} instances: over the reference, learned "
            f"{np.median(ours / best):.2f} and atcs "
            f"{np.median(rule / best):.2f} in the median; learned over atcs "
            f"{np.mean(ours / rule):.2f}, at worst {np.max(ours / rule):.2f}"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["plants", "tails", "paper", "public"])
    parser.add_argument("--folder", type=Path, help="of the public instances")
    parser.add_argument("--seeds", type=int, default=1, help="the first is the shipped policy's")
    arguments, began = parser.parse_args(), time.perf_counter()
    warnings.simplefilter("ignore", batchsched.InputWarning)
    if arguments.part == "plants":
        budget = yaml.safe_load((Path(__file__).parents[1] / "studies/params.yaml").read_text())
        budget = budget["reacting"]
        more = [
            train_shared(budget["training_plants"], budget["generations"], seed)
            for seed in range(1, arguments.seeds)
        ]
        test_plants([shipped_weights(), *more])
    elif arguments.part == "tails":
        tails()
    elif arguments.part == "paper":
        paper()
    else:
        public(arguments.folder)
    print(f"{time.perf_counter() - began:.0f} s")


if __name__ == "__main__":
    main()
