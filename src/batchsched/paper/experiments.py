"""The paper's two plants, and the factors that its experiments switch on and off."""

from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from batchsched.files.plant_file import read_plant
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
D_CASES = [(1, f"D{number}") for number in range(3, 9)]


@cache
def paper_plant(instance: int, experiment: str = "E8") -> Plant:
    """D3 is E3's plant. Every M looks like E8's, but is tested in wider scenarios."""
    same_as = {d: "E" + d[1] for _, d in D_CASES} | dict.fromkeys(MISSPECIFICATION, "E8")
    factors = FACTORS.get(same_as.get(experiment, experiment))
    if factors is None:
        raise InputError(
            f'There is no experiment "{experiment}". Choose from E1 to E8, D3 to D8, or M1 to M8.'
        )
    plant = read_plant(Path(__file__).with_name(f"instance{instance}.yaml"))
    if not factors.batch_times:
        plant = replace(plant, batch_time_min=plant.batch_time, batch_time_max=plant.batch_time)
    if not factors.release_times:
        plant = replace(plant, release=0 * plant.release, unit_release=0 * plant.unit_release)
    truth = MISSPECIFICATION.get(experiment, (0, 0))
    return replace(plant, uncertain_due_dates=factors.due_dates, _misspecification=truth)


@lru_cache(maxsize=32)
def paper_scenarios(
    instance: int, experiment: str, count: int, seed: int, stream: Stream = "test"
) -> Scenarios:
    return draw_scenarios(paper_plant(instance, experiment), count, seed=seed, stream=stream)
