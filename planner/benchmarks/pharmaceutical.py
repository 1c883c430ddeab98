"""What planning over scenarios, and reacting, gain on the pharmaceutical plant of Kopanos.

The published plant has certain times and no due dates. The spread of the times is our invention,
and so are the due dates of the second variant.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from public_stages import read_document

from batchsched import adaptive, draw_scenarios, evaluate, load_plant, plan
from batchsched_planner.benchmark.ratios import cvar, mean, ratio
from batchsched_planner.benchmark.tables import with_interval
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.schedule import fixed_plan_of

EARLIEST_DUE, LATEST_DUE = 10, 28  # hours; a good schedule ends at about 25


def with_spread(document, spread):
    recipes = [row | {"batch_time_std": spread * row["batch_time"]} for row in document["recipes"]]
    return document | {"recipes": recipes}


def with_due_dates(document):
    dues = np.linspace(EARLIEST_DUE, LATEST_DUE, len(document["orders"])).round(1)
    shuffled = np.random.default_rng(0).permutation(dues).tolist()
    orders = [row | {"due": due} for row, due in zip(document["orders"], shuffled, strict=True)]
    return document | {"orders": orders}


def compare(document, arguments):
    certain, plant = load_plant(document), load_plant(with_spread(document, arguments.spread))
    scenarios = draw_scenarios(plant, arguments.scenarios)  # Planning draws from other streams.

    def nominal_plan():
        found = plan(certain, seconds=arguments.seconds).schedule
        return FixedPlan(plant, fixed_plan_of(found).sequences)

    methods = {
        "nominal plan": nominal_plan,
        "plan over scenarios": lambda: plan(plant, seconds=arguments.seconds).schedule,
        "adaptive": lambda: adaptive,
    }
    print(f"{'':20}   mean    CVaR  seconds  {'mean over nominal':26}over scenarios' plan")
    earlier = []
    for name, build in methods.items():
        began = time.perf_counter()
        result = evaluate(plant, build(), scenarios)
        seconds, costs = time.perf_counter() - began, result.costs
        if not result.feasible.all():
            raise RuntimeError(f"{name} left orders unmade, so its costs cannot be compared.")
        ratios = [ratio(mean, costs, other) for other in earlier]
        shown = "".join(f"{with_interval(r.value, *r.interval, digits=3):26}" for r in ratios)
        print(f"{name:20}{mean(costs):7.2f} {cvar(costs):7.2f} {seconds:8.0f}  {shown}", flush=True)
        earlier.append(costs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="of the public instances, with kopanos/ in it")
    parser.add_argument("--spread", type=float, default=0.25, help="a time's std over its mean")
    parser.add_argument("--seconds", type=float, default=30, help="for each fixed plan")
    parser.add_argument("--scenarios", type=int, default=30, help="to test in")
    parser.add_argument("--only", choices=["makespan", "due-dates"], help="one of the variants")
    arguments = parser.parse_args()
    document = read_document(arguments.folder / "kopanos" / "ProcessTimes.csv")
    plan(load_plant(with_spread(document, arguments.spread)), seconds=0.5)  # compiles
    print(
        f"Each batch time is lognormal, with a standard deviation of {arguments.spread:.0%} of its "
        f"mean.\nAll meet the same {arguments.scenarios} test scenarios. In brackets are paired "
        "95% intervals."
    )
    if arguments.only != "due-dates":
        print("\nThe published objective: the makespan, in hours.")
        compare(document, arguments)
    if arguments.only != "makespan":
        print(
            f"\nWith invented due dates, from {EARLIEST_DUE} to {LATEST_DUE} h: the makespan plus "
            "the hours late."
        )
        compare(with_due_dates(document), arguments)


if __name__ == "__main__":
    main()
