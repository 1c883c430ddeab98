"""The library's plants, by name."""

from batchsched.instances.experiments import PLANT_NAMES, experiment_plant
from batchsched.plant import Plant
from batchsched.support.errors import InputError


def load_plant(source: str, *, experiment: str | None = None) -> Plant:
    """The plant "instance1" or "instance2", in one of the experiments: by default E8."""
    if source not in PLANT_NAMES:
        raise InputError(f"The paper's plants are instance1 and instance2, not {source!r}.")
    return experiment_plant(PLANT_NAMES[source], (experiment or "E8").upper())
