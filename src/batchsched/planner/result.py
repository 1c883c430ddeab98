"""What planning gives back."""

from dataclasses import dataclass
from pathlib import Path

from batchsched.evaluation import Evaluation
from batchsched.planner.schedule import Schedule
from batchsched.support import outputs


@dataclass(frozen=True, eq=False)
class Plan:
    """A schedule, its cost at nominal times, and how it fares in the test scenarios."""

    schedule: Schedule
    nominal_cost: float
    evaluation: Evaluation
    interrupted: bool
    moved: int | None = None  # orders that left their place in the schedule to keep

    def report(self, path: str | Path, beta: float = 0.2) -> None:
        """Write one .html page with the schedule and its risk. It works offline."""
        outputs.report(self, Path(path), beta)
