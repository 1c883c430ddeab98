"""Tabu search on the critical path, for a plant where only the makespan counts.

A task's head is its start, and its tail is the time from its end to the end of all work. Each
step takes a task off one critical path, and puts it where the longest path through it is shortest.
That is estimated from the heads and tails, after Mastrolilli and Gambardella (2000). A task that
has moved may not move again for some steps.
"""

from typing import Any, NamedTuple

import numpy as np

from batchsched.support.arrays import FloatArray, IntArray
from batchsched.support.compiled import hot, index, inlined, inner, record
from batchsched_planner.engine.known import NO_TASK
from batchsched_planner.engine.run_state import FREE
from batchsched_planner.model.by_reference import by_reference
from batchsched_planner.model.packed import cleaning_of, tasks_before, tasks_behind
from batchsched_planner.search.annealing.draws import random_below
from batchsched_planner.search.multi_stage.network import ListedPlan, TaskNetwork

NODE = record(
    [
        ("unit", "i8"),  # or NOT_PLANNED
        ("ahead", "i8"),  # on that unit, or NO_TASK
        ("behind", "i8"),
        ("waits", "i8"),
        ("duration", "f8"),
        ("wait_after", "f8"),
        ("cleaning", "f8"),  # before it
        ("head", "f8"),
        ("tail", "f8"),
        ("ready", "f8"),  # its head by the tasks that it waits for, whatever its unit
        ("rest", "f8"),  # from its completion, by the tasks that wait for it
        ("tabu_until", "i8"),
    ]
)
NOT_PLANNED = -1
STEP_EFFORT = 3.0  # for each task, in tasks placed
TENURE = 0.7  # The longest tabu tenure grows by this for each task on the critical path.
WORK_SAVED = 0.25  # the price of a step of work, in steps of the longest path


@by_reference
class Graph(NamedTuple):
    nodes: Any  # (T,) NODE
    firsts: IntArray  # (U,) each unit's first task
    in_turn: IntArray  # (n,) each task behind all that it waits for
    path: IntArray  # (n,) The rest is room to work in.
    ends: FloatArray  # (T,) along one unit, once the moving task has left it
    tails: FloatArray  # (T,) likewise
    random: IntArray  # (1,)
    steps: IntArray  # (1,) taken so far


class TabuMove(NamedTuple):
    value: float
    task: int
    unit: int
    ahead: int  # the task that it goes behind, or NO_TASK


def graph_of(network: TaskNetwork, plan: ListedPlan, seed: int) -> Graph:
    nodes, units = np.zeros(len(plan.unit_of), NODE), len(network.origin.runs)
    nodes["unit"], firsts = NOT_PLANNED, np.full(units, NO_TASK)
    for unit, sequence in enumerate(plan.sequences(units)):
        if tasks := list(sequence):
            firsts[unit], nodes["unit"][tasks] = tasks[0], unit
            nodes["ahead"][tasks] = [NO_TASK, *tasks[:-1]]
            nodes["behind"][tasks] = [*tasks[1:], NO_TASK]
    ends, tails = np.zeros((2, len(nodes)))
    for unit, run in enumerate(network.origin.runs):
        if run["phase"] != FREE:  # Its completion is all that counts of running work.
            nodes["head"][run["task"]] = (
                run["time"] + network.options["wait_after"][run["task"], unit]
            )
    lists, random = (plan.listed.copy(), plan.listed.copy()), np.array([seed], np.uint64)
    return Graph(nodes, firsts, *lists, ends, tails, random, np.zeros(1, np.int64))


@hot
def tabu_search(
    network: TaskNetwork, graph: Graph, best: ListedPlan, to_beat: float, effort: float
) -> float:
    """Returns the least makespan. If that is `to_beat` or less, `best` holds its plan."""
    spent = 0.0
    while spent < effort:
        makespan = _heads_and_tails(network, graph)
        if makespan <= to_beat:
            to_beat = makespan
            for place in range(len(best.listed)):
                task = best.listed[place] = graph.in_turn[place]
                best.unit_of[task] = graph.nodes[task].unit
        length = _critical_path(network, graph, makespan)
        chosen = TabuMove(np.inf, NO_TASK, NO_TASK, NO_TASK)
        for task in graph.path[:length]:
            is_tabu = graph.nodes[task].tabu_until > graph.steps[0]
            for choice in range(network.unit_count[task]):
                unit = network.units_of[task, choice]
                move, path, tried = _best_place(network, graph, task, unit)
                spent += tried
                if move.value < chosen.value and (path < to_beat or not is_tabu):
                    chosen = move
        if chosen.task != NO_TASK:
            _make(graph, chosen)
            tenure = 2 + random_below(graph.random, 4 + int(TENURE * length))
            graph.nodes[chosen.task].tabu_until = graph.steps[0] + tenure
        graph.steps[0] += 1
        spent += STEP_EFFORT * len(best.listed)
    return to_beat


@inlined
def _cleaning(network: TaskNetwork, unit: int, ahead: int, task: int) -> int:
    if task == NO_TASK:
        return 0
    plant = network.plant
    product = network.origin.runs[unit].product if ahead == NO_TASK else plant.tasks[ahead].product
    return cleaning_of(plant, unit, product, task)


@inner
def _heads_and_tails(network: TaskNetwork, graph: Graph) -> float:
    """Returns the makespan."""
    plant, nodes, in_turn, count, makespan = network.plant, graph.nodes, graph.in_turn, 0, 0.0
    for task in in_turn:
        node = nodes[index(task)]
        node.waits = node.ahead != NO_TASK
        for before in tasks_before(plant, task):
            node.waits += nodes[index(before)].unit != NOT_PLANNED
    for task in graph.firsts:
        if task != NO_TASK and not nodes[task].waits:
            in_turn[count] = task
            count += 1
    for place in range(len(in_turn)):
        task = in_turn[place]
        node = nodes[index(task)]
        option = network.options[index(task), index(node.unit)]
        node.duration, node.wait_after, node.ready = option.duration, option.wait_after, 0.0
        for before in tasks_before(plant, task):
            other = nodes[index(before)]
            node.ready = max(node.ready, other.head + other.duration + other.wait_after)
        free = network.origin.runs[node.unit].time
        if node.ahead != NO_TASK:
            free = nodes[index(node.ahead)].head + nodes[index(node.ahead)].duration
        node.cleaning = max(_cleaning(network, node.unit, node.ahead, task), 0)
        node.head = max(max(node.ready, option.earliest), free + node.cleaning)
        makespan = max(makespan, node.head + node.duration + node.wait_after)
        for behind in tasks_behind(plant, task):
            if nodes[index(behind)].unit != NOT_PLANNED:
                count = _release(graph, behind, count)
        if node.behind != NO_TASK:
            count = _release(graph, node.behind, count)
    for task in in_turn[::-1]:
        node = nodes[index(task)]
        node.rest = 0.0
        for behind in tasks_behind(plant, task):
            node.rest = max(node.rest, nodes[index(behind)].duration + nodes[index(behind)].tail)
        node.tail = node.wait_after + node.rest
        if node.behind != NO_TASK:
            other = nodes[index(node.behind)]
            node.tail = max(node.tail, other.cleaning + other.duration + other.tail)
    return makespan


@inlined
def _release(graph: Graph, task: int, count: int) -> int:
    graph.nodes[index(task)].waits -= 1
    if graph.nodes[index(task)].waits:
        return count
    graph.in_turn[index(count)] = task
    return count + 1


@inner
def _critical_path(network: TaskNetwork, graph: Graph, makespan: float) -> int:
    """One at random, from its end back, in `graph.path`. Returns its length."""
    nodes, task, found, length = graph.nodes, NO_TASK, 0, 0
    for each in graph.in_turn:
        if nodes[each].head + nodes[each].duration + nodes[each].wait_after >= makespan - 1e-9:
            found += 1
            task = each if random_below(graph.random, found) == 0 else task
    while task != NO_TASK:
        node, graph.path[length] = nodes[task], task
        before_it, task, found, length = tasks_before(network.plant, task), NO_TASK, 0, length + 1
        if node.ahead != NO_TASK:
            other = nodes[node.ahead]
            if other.head + other.duration + node.cleaning >= node.head - 1e-9:
                task, found = node.ahead, 1
        for before in before_it:
            other = nodes[before]
            is_critical = other.head + other.duration + other.wait_after >= node.head - 1e-9
            if is_critical and other.unit != NOT_PLANNED:
                found += 1
                task = before if random_below(graph.random, found) == 0 else task
    return length


@inlined
def _best_place(
    network: TaskNetwork, graph: Graph, task: int, unit: int
) -> tuple[TabuMove, float, int]:
    """On this unit. Also the longest path through the task there, and the effort spent."""
    nodes, node, option = graph.nodes, graph.nodes[task], network.options[task, unit]
    best, shortest, tried = TabuMove(np.inf, task, unit, NO_TASK), np.inf, 1
    closing_up = _cleaning(network, node.unit, node.ahead, node.behind)
    if closing_up < 0:
        return best, shortest, tried
    # To go behind a task that starts at `too_late` or later might close a circle. So might to go
    # ahead of one that ends by `too_soon`.
    too_soon, too_late = -np.inf, np.inf
    for other in tasks_before(network.plant, task):
        if nodes[other].unit != NOT_PLANNED:
            too_soon = max(
                too_soon, nodes[other].head + nodes[other].duration * (nodes[other].unit == unit)
            )
    for other in tasks_behind(network.plant, task):
        too_late = min(
            too_late, nodes[other].head + nodes[other].duration * (nodes[other].unit != unit)
        )
    is_own_unit = unit == node.unit
    if is_own_unit:
        tried += _close_up(network, graph, task, too_soon, too_late)
    saved = node.duration + node.cleaning - closing_up
    saved += nodes[node.behind].cleaning if node.behind != NO_TASK else 0.0

    ahead, behind, ready = NO_TASK, graph.firsts[unit], max(node.ready, option.earliest)
    while ahead == NO_TASK or nodes[index(ahead)].head < too_late:
        if behind == task:
            behind = node.behind
        is_in_reach = (
            behind == NO_TASK
            or nodes[index(behind)].head + nodes[index(behind)].duration > too_soon
        )
        if is_in_reach and not (is_own_unit and ahead == node.ahead):
            before, after = (
                _cleaning(network, unit, ahead, task),
                _cleaning(network, unit, task, behind),
            )
            free, tail = network.origin.runs[unit].time, option.wait_after + node.rest
            if ahead != NO_TASK:
                is_moved_up = is_own_unit and nodes[ahead].head > node.head
                free = (
                    graph.ends[ahead] if is_moved_up else nodes[ahead].head + nodes[ahead].duration
                )
            added = option.duration + before + after
            if behind != NO_TASK:
                is_moved_up = is_own_unit and nodes[behind].head < node.head
                following = graph.tails[behind] if is_moved_up else nodes[behind].tail
                tail = max(tail, after + nodes[behind].duration + following)
                added -= max(_cleaning(network, unit, ahead, behind), 0)
            path = max(ready, free + before) + option.duration + tail
            value = path + WORK_SAVED * (added - saved) + 1e-6 * random_below(graph.random, 1000)
            if min(before, after) >= 0 and value < best.value:
                best, shortest = TabuMove(value, task, unit, ahead), path
            tried += 1
        if behind == NO_TASK:
            break
        ahead, behind = behind, nodes[index(behind)].behind
    return best, shortest, tried + len(graph.in_turn) // len(graph.firsts) // 6


@inlined
def _close_up(
    network: TaskNetwork, graph: Graph, task: int, too_soon: float, too_late: float
) -> int:
    """Without the task, those behind it on its unit end sooner, and those ahead have shorter
    tails. Returns how many were looked at."""
    nodes, node, unit, count = graph.nodes, graph.nodes[task], graph.nodes[task].unit, 0
    ahead, each, free = node.ahead, node.behind, network.origin.runs[unit].time
    if ahead != NO_TASK:
        free = nodes[ahead].head + nodes[ahead].duration
    while each != NO_TASK and nodes[each].head < too_late:
        ready = max(nodes[each].ready, network.options[each, unit].earliest)
        free = (
            max(ready, free + max(_cleaning(network, unit, ahead, each), 0)) + nodes[each].duration
        )
        graph.ends[each], ahead, each, count = free, each, nodes[each].behind, count + 1
    behind, each, following = node.behind, node.ahead, 0.0
    if behind != NO_TASK:
        following = nodes[behind].duration + nodes[behind].tail
    while each != NO_TASK and nodes[each].head + nodes[each].duration > too_soon:
        following += max(_cleaning(network, unit, each, behind), 0)
        graph.tails[each] = max(nodes[each].wait_after + nodes[each].rest, following)
        following = graph.tails[each] + nodes[each].duration
        behind, each, count = each, nodes[each].ahead, count + 1
    return count


@inlined
def _make(graph: Graph, move: TabuMove) -> None:
    node = graph.nodes[move.task]
    _join(graph, node.unit, node.ahead, node.behind)
    behind = graph.firsts[move.unit] if move.ahead == NO_TASK else graph.nodes[move.ahead].behind
    node.unit = move.unit
    _join(graph, move.unit, move.ahead, move.task)
    _join(graph, move.unit, move.task, behind)


@inlined
def _join(graph: Graph, unit: int, ahead: int, behind: int) -> None:
    if ahead == NO_TASK:
        graph.firsts[unit] = behind
    else:
        graph.nodes[ahead].behind = behind
    if behind != NO_TASK:
        graph.nodes[behind].ahead = ahead
