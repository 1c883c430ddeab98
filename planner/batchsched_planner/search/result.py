"""What a search for a plan gives back."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from batchsched_planner.engine.evaluation import ExtendedEvaluation
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.model.clock import shown
from batchsched_planner.model.plant import ExtendedPlant


class Move(NamedTuple):
    """An order that left its place in an earlier schedule. The starts are nominal, in steps."""

    order: int
    old_unit: int
    unit: int
    old_start: float
    start: float


class PlanResult(NamedTuple):
    """As the public `Plan`."""

    schedule: FixedPlan
    nominal_cost: float
    evaluation: ExtendedEvaluation
    interrupted: bool
    moved: int | None
    moves: tuple[Move, ...] = ()
    gain: float | None = None  # of the moves together, over the earlier schedule as it stands
    why_moved: str | None = None  # a sentence, if a rule or a deadline needed moves
    new_orders: frozenset[str] = frozenset()  # that the earlier schedule did not have
    objective: str = "mean"  # in which the gain is measured


def move_rows(plant: ExtendedPlant, moves: Iterable[Move]) -> list[dict[str, Any]]:
    """By name, and in the times that users see."""
    return [
        {
            "order": plant.order_name(move.order),
            **({"stage": plant.stage_name(move.order)} if plant.routes else {}),
            "old_unit": plant.units[move.old_unit],
            "unit": plant.units[move.unit],
            "old_start": shown(plant, move.old_start),
            "start": shown(plant, move.start),
        }
        for move in moves
    ]
