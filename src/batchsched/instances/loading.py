"""The library's plants, by name."""

from batchsched.instances.experiments import PLANT_NAMES, experiment_plant
from batchsched.instances.solved import SOLVED_PLANTS, generated_plant
from batchsched.plant import Plant
from batchsched.support.errors import InputError

NAMES = (*PLANT_NAMES, *SOLVED_PLANTS)


def load_plant(source: str, *, experiment: str | None = None) -> Plant:
    """The paper's "instance1" or "instance2", in one of its experiments: by default E8.

    Or one of our plants whose optimum is known, "solved1" to "solved12".
    """
    if source in PLANT_NAMES:
        return experiment_plant(PLANT_NAMES[source], (experiment or "E8").upper())
    if source not in SOLVED_PLANTS:
        raise InputError(f"There is no plant {source!r}. Choose from {', '.join(NAMES)}.")
    if experiment is not None:
        raise InputError("An experiment can only be chosen for instance1 and instance2.")
    return generated_plant(SOLVED_PLANTS[source])
