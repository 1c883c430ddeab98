"""Plants whose batch times have a distribution or a history, for tests."""

import warnings

from plants import two_orders

from batchsched import InputWarning, draw_scenarios, load_plant


def one_batch(recipe=(), history=None, **settings):
    """One order of one batch of "P" on "U", listed at 4 hours."""
    return {
        "settings": settings,
        "units": [{"unit": "U"}],
        "recipes": [{"product": "P", "unit": "U", "batch_size": 1, "batch_time": 4} | dict(recipe)],
        "orders": [{"order": "A", "product": "P", "size": 1}],
    } | ({} if history is None else {"history": history})


def rows_of(times, product="P", unit="U", **more):
    return [{"product": product, "unit": unit, "time": time} | more for time in times]


def every_kind():
    """White is lognormal and may be off spec, and Black has a history."""
    document = two_orders(time_step=0.25)
    document["recipes"][0] |= {"batch_time_std": 1, "off_spec": 0.2}
    times = [2.5 + n / 10 for n in range(12)]
    history = rows_of(times, "Black", off_spec="no") + rows_of([3], "Black", off_spec="yes")
    return document | {"history": history}


def quietly(source, **options):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return load_plant(source, **options)


def hours_drawn(document, count=20_000):
    """Of the first campaign."""
    plant = quietly(document)
    return draw_scenarios(plant, count).duration(plant, 0, 0) * plant.time_step
