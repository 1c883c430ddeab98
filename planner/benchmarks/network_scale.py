"""The paper's network against `plan`, on generated plants that are larger than the paper's."""

from generated import SIZES, generated_plant

from batchsched import draw_scenarios, evaluate, plan, train
from batchsched_planner.benchmark.ratios import mean, ratio
from batchsched_planner.benchmark.tables import with_interval


def main():
    for orders, units in SIZES[:2]:  # The largest would take very long.
        plant = generated_plant(orders, units, uncertain=True)
        scenarios = draw_scenarios(plant, 100)
        planned = evaluate(plant, plan(plant).schedule, scenarios)
        network = evaluate(plant, train(plant).policy, scenarios)
        found = ratio(mean, network.costs, planned.costs)
        print(
            f"{orders} orders, {units} units: {with_interval(found.value, *found.interval)} times "
            f"the cost of plan, with {network.finished.sum()}/{len(scenarios)} finished",
            flush=True,
        )


if __name__ == "__main__":
    main()
