"""Plans with stages, washes and crews that are small enough to work out by hand."""

from small_plans import plan_of


def mix_and_fill(mix=2, fill=5, orders=({}, {}, {}), *, mixing=(), filling=(), filler=(), **tables):
    """A, B and C are mixed on M and then filled on F. The filler is listed first."""
    recipe = {"product": "White", "batch_size": 1}
    return {
        "settings": {"time_step": 1},
        "units": [{"unit": "F"} | dict(filler), {"unit": "M"}],
        "recipes": [
            recipe | {"stage": "Mix", "unit": "M", "batch_time": mix} | dict(mixing),
            recipe | {"stage": "Fill", "unit": "F", "batch_time": fill} | dict(filling),
        ],
        "orders": [
            {"order": name, "product": "White", "size": 1} | more
            for name, more in zip("ABC", orders, strict=False)
        ],
    } | tables


def in_turn(document, reported=(), now=0):
    """For `mix_and_fill`. A's tasks are 0 and 1, B's are 2 and 3, and so on."""
    begun = {work[0] for work in reported}
    tasks = [task for task in range(2 * len(document["orders"])) if task not in begun]
    sequences = tuple(tuple(task for task in tasks if task % 2 == side) for side in (1, 0))
    return plan_of(document, sequences, reported, now)


def one_crew(work, cleaning, size=1, due=None):
    """Each of three units is cleaned by the crew, and then makes one order."""
    units = ["U1", "U2", "U3"]
    recipe = {"batch_size": 1, "batch_time": work}
    document = {
        "settings": {"time_step": 1},
        "units": [{"unit": unit, "crew": "Day", "last_product": "Black"} for unit in units],
        "crews": [{"crew": "Day", "size": size}],
        "recipes": [recipe | {"product": p, "unit": u} for p in ("White", "Black") for u in units],
        "orders": [{"order": name, "product": "White", "size": 1, "due": due} for name in "ABC"],
        "cleaning": [{"from": "Black", "to": "White", "time": cleaning}],
    }
    return plan_of(document, ((0,), (1,), (2,)))
