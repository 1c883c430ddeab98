"""Generated plants on which a plan matters, which `mixed_designs` has few of: small ones, and those
with dear cleaning, a dear makespan, skewed times, uncertain due dates or one unreliable unit."""

from typing import Any

import numpy as np

from batchsched_planner.benchmark.generated_plants import Design, document_of
from batchsched_planner.files.plants.plant_file import read_plant
from batchsched_planner.model.plant import ExtendedPlant


def varied_plant(seed: int) -> ExtendedPlant:
    """Something is uncertain in each. Count the seeds from TRAINING, or from TUNING."""
    rng = np.random.default_rng([seed, 1])

    def one_of(*values: Any) -> Any:
        return values[rng.integers(len(values))]

    units = one_of(2, 3, 3, 4, 4, 5, 6)
    design = Design(
        orders=round(units * rng.uniform(2.5, 10)),
        units=units,
        load=round(rng.uniform(0.6, 1.25), 2),
        seed=seed,
        new_share=one_of(0, 0, 0, 0.1, 0.25, 0.4),
        lost_share=one_of(0, 0, 0.03, 0.08, 0.15),
        repair=one_of(4, 10, 30),
        shifts=rng.random() < 0.2,
        cleaning=one_of(0, 3, 6, 6, 12),
        spread=one_of(1, 1, 2),
        suited=one_of(0.3, 0.5, 0.7, 1),
        alike=rng.random() < 0.2,
        products=one_of(0, 0, 4, 8),
        makespan_weight=one_of(0, 1, 1, 1, 5, 20),
        cleaning_weight=one_of(0, 0, 0, 1, 4, 15),
        released=rng.random() < 0.6,
    )
    document = document_of(design)
    if rng.random() < 0.35:
        document["settings"]["time_step"] = 0.5  # Rounding would distort the shortest times.
        for recipe in document["recipes"]:
            recipe["batch_time_std"] = recipe["batch_time"] * one_of(0.1, 0.3, 0.8)
            recipe["off_spec"] = one_of(0, 0, 0.1)
    if rng.random() < 0.25:
        document["units"][0] |= {"time_between_failures": 60, "repair_time": 20}
    if rng.random() < 0.2:
        document["settings"] |= {"due_date_noise": "poisson", "due_date_notice": 15}
    return read_plant(document)
