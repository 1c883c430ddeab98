"""The benchmark's suites: which plants each holds, and the scenarios in which they are judged.

A suite is frozen. To change a plant or a count of scenarios, add the next version beside it, with
a folder of its own under `plants/`. A test holds each version to its digest. If a rule of the
engine changes what a suite means, the next version replaces the old one.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from batchsched.instances.experiments import E_CASES, PLANT_NAMES, UNCERTAIN, experiment_plant
from batchsched.instances.solved import SOLVED_PLANTS, generated_tables
from batchsched.scenarios import Scenarios, draw_scenarios
from batchsched.support.errors import InputError
from batchsched_planner.files.plants.plant_file import read_plant
from batchsched_planner.plant import Plant, for_the_planner

PLANT_FILES = Path(__file__).with_name("plants")
SEED = 0  # of the test scenarios, as in the paper's tables


@dataclass(frozen=True, eq=False)
class Suite:
    name: str
    version: int
    scenario_counts: Mapping[str, int]  # by plant

    @property
    def label(self) -> str:
        return f"{self.name}-v{self.version}"

    def file_of(self, plant: str) -> Path | None:
        """None for the plants that the library holds, in `instances/`."""
        self.check_has(plant)
        in_the_library = self.name in ("paper", "solved")
        return None if in_the_library else PLANT_FILES / self.label / f"{plant}.yaml"

    def plant(self, name: str) -> Plant:
        return _read(self, name)

    def scenarios(self, plant: str, at_most: int | None = None) -> Scenarios:
        """Fewer scenarios are the first of the whole set."""
        count = self.scenario_counts[plant]
        return draw_scenarios(self.plant(plant), min(count, at_most or count), seed=SEED)

    def check_has(self, plant: str) -> None:
        if plant not in self.scenario_counts:
            raise InputError(
                f'The suite {self.name} has no plant "{plant}". '
                f"Choose from {', '.join(self.scenario_counts)}."
            )


@cache
def _read(suite: Suite, name: str) -> Plant:
    if file := suite.file_of(name):
        return read_plant(file)
    if name in SOLVED_PLANTS:
        return read_plant(generated_tables(SOLVED_PLANTS[name]))
    instance, _, experiment = name.partition("-")
    return for_the_planner(experiment_plant(PLANT_NAMES[instance], experiment))


# The counts are what the slowest methods can run in a few minutes.
SUITES = (
    Suite("paper", 1, {f"instance{i}-{e}": 100 if e in UNCERTAIN else 1 for i, e in E_CASES}),
    Suite(
        "disrupted",
        1,
        {
            "cerda": 100,
            "paint": 40,
            "kopanos": 40,
            "tablets": 40,
            "calm-40": 40,
            "shifts-60": 30,
            "busy-200": 10,
            "busy-400": 6,
        },
    ),
    Suite(
        "risky",
        1,
        {
            "cerda": 100,
            "tablets": 100,
            "paint": 40,
            "kopanos": 40,
            "fast-or-safe": 60,
            "mixed-50": 40,
        },
    ),
    # Version 1 had the same plants, but a crew stayed with a unit that had failed.
    Suite("stages", 2, {"skewed": 30, "shifts": 30, "breakdowns": 30, "rush": 30}),
    Suite("solved", 1, dict.fromkeys(SOLVED_PLANTS, 300)),
)
# A name without a version means the latest.
_BY_NAME = {name: suite for suite in SUITES for name in (suite.name, suite.label)}


def suite_named(name: str) -> Suite:
    if not isinstance(name, str) or name not in _BY_NAME:
        raise InputError(f"There is no suite {name!r}. Choose from {', '.join(_BY_NAME)}.")
    return _BY_NAME[name]


def suite_and_plant(source: object) -> tuple[Suite, str] | None:
    """What a name such as "risky/paint" stands for. A file or folder of that name comes first."""
    if not isinstance(source, str):
        return None
    suite, _, plant = source.partition("/")
    if suite not in _BY_NAME or not plant or Path(plant).suffix or Path(source).exists():
        return None
    return _BY_NAME[suite], plant
