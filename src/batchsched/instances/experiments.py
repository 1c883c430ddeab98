"""The factors that the paper's experiments switch on and off."""

from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from batchsched.instances.reading import read_instance
from batchsched.plant import Plant
from batchsched.scenarios import Scenarios, Stream, draw_scenarios
from batchsched.support.errors import InputError


class Factors(NamedTuple):
    batch_times: bool
    due_dates: bool
    release_times: bool


# Labelled as the paper's results are: its Table 1 swaps the first two factors.
FACTORS = {
    "E1": Factors(False, False, False),
    "E2": Factors(False, False, True),
    "E3": Factors(True, False, False),
    "E4": Factors(True, False, True),
    "E5": Factors(False, True, False),
    "E6": Factors(False, True, True),
    "E7": Factors(True, True, False),
    "E8": Factors(True, True, True),
}
# k_pt in steps and k_dd in days (Table 6)
MISSPECIFICATION = {f"M{number}": divmod(number, 3) for number in range(1, 9)}
UNCERTAIN = [f"E{number}" for number in range(3, 9)]
E_CASES = [(instance, experiment) for instance in (1, 2) for experiment in FACTORS]
PLANT_NAMES = {"instance1": 1, "instance2": 2}
D_CASES = [(1, f"D{number}") for number in range(3, 9)]


@cache
def experiment_plant(instance: int, experiment: str = "E8", spread: float | None = None) -> Plant:
    """D3 is E3's plant. Every M looks like E8's, but is tested in wider scenarios.

    `spread` is by how many days a batch time varies either way, if not by the paper's half day.
    """
    if instance not in PLANT_NAMES.values():
        raise InputError(
            f"The paper has the instances 1 and 2, and no {instance!r}. To train on a plant of "
            "your own, give the training notebook its path as plant_file."
        )
    same_as = {d: "E" + d[1] for _, d in D_CASES} | dict.fromkeys(MISSPECIFICATION, "E8")
    factors = FACTORS.get(same_as.get(experiment, experiment))
    if factors is None:
        raise InputError(
            f'There is no experiment "{experiment}". Choose from E1 to E8, D3 to D8, or M1 to M8.'
        )
    plant = read_instance(instance, spread)
    if not factors.batch_times:
        plant = replace(plant, batch_time_min=plant.batch_time, batch_time_max=plant.batch_time)
    if not factors.release_times:
        plant = replace(plant, release=0 * plant.release, unit_release=0 * plant.unit_release)
    truth = MISSPECIFICATION.get(experiment, (0, 0))
    return replace(plant, uncertain_due_dates=factors.due_dates, _misspecification=truth)


@lru_cache(maxsize=32)
def experiment_scenarios(
    instance: int,
    experiment: str,
    count: int,
    seed: int,
    stream: Stream = "test",
    spread: float | None = None,
) -> Scenarios:
    return draw_scenarios(
        experiment_plant(instance, experiment, spread), count, seed=seed, stream=stream
    )
