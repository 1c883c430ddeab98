"""What is known when an episode goes on from progress. Times are in steps."""

import numpy as np

from batchsched.scenarios import nominal_scenario
from batchsched_planner.engine.known import BEGUN, BLOCKED, WAITING, Known, known_at_the_start
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.engine.run_state import CALLING, ENDING
from batchsched_planner.model.packed import PackedPlant
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.model.scenarios import extended


def known_after(plant: ExtendedPlant, packed: PackedPlant, progress: Progress) -> Known:
    """Running work takes its nominal time. Without links, the plant may be `plant_left`."""
    known = known_at_the_start(packed)
    known.clock["now"] = known.clock["began"] = progress.now
    known.tasks["status"][progress.orders] = BEGUN
    ends = progress.ends(plant, nominal_scenario(plant))
    last_product, last_end = progress.last_on_units(plant, ends)
    known.units["last_product"], known.units["last_end"] = last_product, last_end[0]
    for work in progress.work:
        if work.end is None or work.end > progress.now:
            known.units["running"][work.unit] = work.order
    if known.run_state is None:
        return known

    past = progress.past_washes(plant)
    known = known._replace(
        run_state=known.run_state._replace(past_calls=np.array(past.calls, float).reshape(-1, 4))
    )
    runs, links = known.run_state.runs, known.run_state.tasks
    runs["product"], runs["time"], runs["since_wash"] = last_product, last_end[0], past.since_wash
    completion = ends[0] + progress.waits_after(plant)
    for work in progress.work:
        if known.units["running"][work.unit] == work.order:
            run = runs[work.unit : work.unit + 1]
            run["phase"], run["task"], run["start"] = ENDING, work.order, work.start
            run["taken_at"] = progress.now
            continue
        task = packed.tasks[work.order]
        behind = packed.links[task["first_behind"] : task["after_last_behind"]]
        links["waits"][behind] -= 1
        links["ready"][behind] = links["ready"][behind].clip(completion[work.order])
    for running in progress.running(plant):
        if running.needs_its_crew:
            run, wash = runs[running.unit : running.unit + 1], plant.rules.washes[running.unit]
            run["phase"], run["calls_for"] = CALLING, wash.time
            run["time"] = running.next_wash(extended(nominal_scenario(running.plant)))
            # The engine counts the whole task, of which parts may have been made before.
            whole, rest = (
                int(each.batches[running.order, running.unit])
                * int(each.batch_time[running.order, running.unit])
                for each in (plant, running.plant)
            )
            marks = [whole - rest + made for made in (*running.washes_to_come, rest)]
            run["made"], run["next_wash"] = marks[:2]
    known.tasks["release"] = known.tasks["release"].clip(links["ready"])
    known.tasks["status"][(known.tasks["status"] == BLOCKED) & (links["waits"] == 0)] = WAITING
    return known
