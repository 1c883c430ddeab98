"""Generated plants of any size, in the style of a paint plant."""

import numpy as np

from batchsched import load_plant


def generated_document(orders, units, seed=0, uncertain=False):
    """Each product suits about half of the units. About a tenth of the sequences are forbidden."""
    rng = np.random.default_rng(seed)
    products = [f"P{n}" for n in range(min(max(orders // 3, 2), 60))]
    names = [f"U{n}" for n in range(units)]
    span = 11 * orders / units  # about the makespan of a good schedule

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    return {
        "settings": {"time_step": 1, "batch_time_spread": 2 * uncertain},
        "units": [{"unit": name, "release": draw(0, 5)} for name in names],
        "recipes": [
            {"product": product, "unit": unit, "batch_size": draw(8, 14), "batch_time": draw(3, 6)}
            for product in products
            for unit in rng.permutation(names).tolist()[: max(2, units // 2)]
        ],
        "orders": [
            {
                "order": f"O{n}",
                "product": products[draw(0, len(products) - 1)],
                "size": draw(10, 35),
                "due": (due := draw(0.2 * span, 1.1 * span)),
                "release": max(0, due - draw(0.3 * span, 1.2 * span)),
                "weight": draw(1, 3),
            }
            for n in range(orders)
        ],
        "cleaning": [
            {"from": before, "to": after, "time": draw(1, 6) if draw(0, 9) else "forbidden"}
            for before in products
            for after in products
            if before != after
        ],
    }


def generated_plant(orders, units, seed=0, uncertain=False):
    return load_plant(generated_document(orders, units, seed, uncertain))


SIZES = [(30, 4), (60, 6), (200, 12)]  # orders and units
