"""A plan as one list of tasks, in which each stands behind all that it waits for."""

import heapq
from collections.abc import Collection, Mapping
from itertools import groupby, pairwise

from batchsched.milp.problem import Sequences
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.task_names import quoted_task


def in_one_list(
    plant: ExtendedPlant, sequences: Sequences, rank: Mapping[int, float] | None = None
) -> list[int]:
    """Where there is a choice, the lowest rank goes first, which is by default the place in the
    unit's sequence. Tasks that wait in a circle, or behind one, are left out."""
    before = _waits(plant, sequences)
    if rank is None:
        rank = {task: place for sequence in sequences for place, task in enumerate(sequence)}
    return sorted_by_links(before, rank)


def sorted_by_links(before: Mapping[int, Collection[int]], rank: Mapping[int, float]) -> list[int]:
    """Kahn's topological sort of the keys of `before`."""
    waits = {task: len(others) for task, others in before.items()}
    behind: dict[int, list[int]] = {task: [] for task in before}
    for task, others in before.items():
        for other in others:
            behind[other].append(task)
    ready, listed = sorted((rank[task], task) for task in waits if not waits[task]), []
    while ready:
        listed.append(heapq.heappop(ready)[1])
        for task in behind[listed[-1]]:
            waits[task] -= 1
            if not waits[task]:
                heapq.heappush(ready, (rank[task], task))
    return listed


def circle_of(plant: ExtendedPlant, sequences: Sequences) -> list[int]:
    """Tasks of which each waits for the next, and the last for the first. It is empty if there
    are none."""
    before = _waits(plant, sequences)
    stuck = set(before) - set(in_one_list(plant, sequences))
    if not stuck:
        return []
    task, place_of = min(stuck), dict[int, int]()
    while task not in place_of:
        place_of[task] = len(place_of)
        task = next(other for other in before[task] if other in stuck)
    return list(place_of)[place_of[task] :]


def circle_in_words(plant: ExtendedPlant, sequences: Sequences, circle: list[int]) -> str:
    unit_of = {task: unit for unit, sequence in enumerate(sequences) for task in sequence}

    def is_a_wait(step: tuple[int, int]) -> bool:
        return step[1] in plant.rules.waits_for.get(step[0], ())

    links = []
    for waits, steps in groupby(pairwise([*circle, circle[0]]), key=is_a_wait):
        for task, other in _ends_of(list(steps), waits):
            one, two = quoted_task(plant, task), quoted_task(plant, other)
            unit = plant.units[unit_of[task]]
            links.append(
                f"{one} waits for {two}" if waits else f'{one} stands behind {two} on "{unit}"'
            )
    return (
        f"The units wait for each other, and would never start: {'; '.join(links)}. "
        "Change the sequence on one of these units."
    )


def _ends_of(steps: list[tuple[int, int]], waits: bool) -> list[tuple[int, int]]:
    """Of steps along one unit's sequence, only the first task and the last need be named."""
    return steps if waits else [(steps[0][0], steps[-1][1])]


def _waits(plant: ExtendedPlant, sequences: Sequences) -> dict[int, list[int]]:
    """For each task, the planned ones that it waits for, with the one ahead on its unit."""
    planned, links = {task for sequence in sequences for task in sequence}, plant.rules.waits_for
    before = {task: [t for t in links.get(task, ()) if t in planned] for task in sorted(planned)}
    for sequence in sequences:
        for ahead, task in pairwise(sequence):
            before[task].append(ahead)
    return before
