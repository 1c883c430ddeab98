"""`plan` and the rules at their defaults, on generated plants with uncertain times."""

import sys
import time

from generated import SIZES, generated_plant

from batchsched import atcs, draw_scenarios, edd, evaluate, learned, load_plant, plan, train


def main():
    plan(load_plant("instance1"))  # compiles
    for orders, units in SIZES:
        plant = generated_plant(orders, units, uncertain=True)
        scenarios, began = draw_scenarios(plant, 100), time.perf_counter()
        schedule = plan(plant).schedule
        seconds, ours = time.perf_counter() - began, evaluate(plant, schedule, scenarios)
        print(f"{orders} orders, {units} units: plan {ours.mean:.0f} in {seconds:.0f} s")
        rivals = {"learned": learned, "atcs": atcs, "edd": edd}
        if "--network" in sys.argv:  # it takes minutes on the largest plant
            rivals["rl_masked"] = train(plant).policy
        for name, scheduler in rivals.items():
            rival = evaluate(plant, scheduler, scenarios)
            ratio, low, high = (1 + each / ours.mean for each in rival.difference(ours))
            finished = f"{rival.finished.sum()}/{len(scenarios)} finished"
            print(
                f"  {name}: {ratio:.2f} times that ({low:.2f} to {high:.2f}), {finished}",
                flush=True,
            )


if __name__ == "__main__":
    main()
