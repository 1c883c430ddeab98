"""A fixed plan of multi-stage work at nominal times, in plain code. `timer.py` is its twin."""

from collections import deque
from typing import NamedTuple

from batchsched.milp.problem import Sequences
from batchsched.scenarios import nominal_scenario
from batchsched.simulator import Campaign
from batchsched_planner.engine.plain.plain_run_state import PlainRunState, Stop
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant


class Timetable(NamedTuple):
    """A task that waits in a circle, or for one that the plan lacks, is in none of these."""

    campaigns: dict[int, Campaign]  # of planned tasks, and of running ones that need their crew
    stops: list[Stop]  # of the same
    completion: dict[int, float]  # of reported tasks too


def timetable(plant: ExtendedPlant, sequences: Sequences, progress: Progress) -> Timetable:
    run_state, free_since = run_state_after(plant, progress)
    queues, campaigns = [deque(sequence) for sequence in sequences], {}

    def advance(unit: int) -> bool:
        """As far as it can go, and say whether any task has ended."""
        has_ended = False
        while True:
            if run_state.runs[unit] is None and queues[unit]:
                run_state.take(queues[unit].popleft(), unit, free_since[unit], progress.now)
            run_state.go_on(unit)
            if (run := run_state.runs[unit]) is None or run.to_do:
                return has_ended
            has_ended, free_since[unit] = True, float(max(run.time, progress.now))
            campaigns[run.task] = Campaign(run.task, unit, float(run.start), free_since[unit])
            run_state.end(unit, free_since[unit])

    while True:
        while sum(advance(unit) for unit in range(len(queues))):
            pass
        # No unit can ask before this one any more, since all others wait for a crew in the end.
        if (call := run_state.first_call()) is None:
            return Timetable(campaigns, run_state.stops, run_state.completion)
        run_state.serve(call[1])


def run_state_after(plant: ExtendedPlant, progress: Progress) -> tuple[PlainRunState, list[float]]:
    """The run state as the reported work leaves it at nominal times, and when each unit is free."""
    run_state, nominal = PlainRunState(progress.plant_left(plant)), nominal_scenario(plant)
    past, ends = progress.past_washes(plant), progress.ends(plant, nominal)
    products, last_ends = progress.last_on_units(plant, ends)
    run_state.product, run_state.since_wash = products.tolist(), past.since_wash
    run_state.past_calls += past.calls
    completion = ends[0] + progress.waits_after(plant)
    run_state.completion = {task: float(completion[task]) for task in progress.orders}
    for work in progress.running(plant):
        if work.needs_its_crew:
            run_state.runs[work.unit] = work.run_from_next_wash()
            del run_state.completion[work.order]
    return run_state, last_ends[0].tolist()
