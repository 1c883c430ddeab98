"""The paper's experiments, for the studies and figures that also use the tool.

Training imports `batchsched.instances` instead, and so depends on the library alone.
"""

from functools import lru_cache

from batchsched.instances.experiments import D_CASES, E_CASES, FACTORS, MISSPECIFICATION, UNCERTAIN
from batchsched.scenarios import Scenarios, Stream, draw_scenarios
from batchsched.tool.loading import paper_plant

__all__ = [
    "D_CASES",
    "E_CASES",
    "FACTORS",
    "MISSPECIFICATION",
    "UNCERTAIN",
    "paper_plant",
    "paper_scenarios",
]


@lru_cache(maxsize=32)
def paper_scenarios(
    instance: int,
    experiment: str,
    count: int,
    seed: int,
    stream: Stream = "test",
    spread: float | None = None,
) -> Scenarios:
    return draw_scenarios(
        paper_plant(instance, experiment, spread), count, seed=seed, stream=stream
    )
