"""The processor time that `promise` takes, once the plant is loaded and the code compiled."""

import time
import warnings

from generated import generated_document

from batchsched import InputWarning, load_plant, plan, promise


def seconds_to_promise(plant):
    schedule = plan(plant, seconds=1).schedule
    began = time.process_time()
    promise(plant, keep=schedule, product=plant.products[plant.product[0]], size=plant.size[0])
    return time.process_time() - began


if __name__ == "__main__":
    warnings.simplefilter("ignore", InputWarning)
    seconds_to_promise(load_plant("disrupted/paint"))  # compiles
    for orders, units in ((60, 6), (200, 10), (1000, 30)):
        plant = load_plant(generated_document(orders, units, uncertain=True))
        print(f"{orders} orders on {units} units: {seconds_to_promise(plant):.1f} s", flush=True)
    for name in ("disrupted/shifts-60", "disrupted/busy-200"):
        print(f"{name}: {seconds_to_promise(load_plant(name)):.1f} s", flush=True)
