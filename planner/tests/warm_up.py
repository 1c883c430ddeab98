"""Fills the compile cache before the tests: `python planner/tests/warm_up.py`.

Workers that begin with an empty cache compile the same kernels at the same time. Here one process
takes those for plants of one stage, and another those for plants of several.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor

from hour_by_hour import mixed_document
from multi_stage_hours import multi_stage_document

import batchsched


def use_every_scheduler(document):
    warnings.simplefilter("ignore", batchsched.InputWarning)
    plant = batchsched.load_plant(document)
    scenario = batchsched.draw_scenarios(plant, 1)
    schedule = batchsched.plan(plant, seconds=0.05, best_effort=True).schedule
    for scheduler in schedule, batchsched.learned, batchsched.lookahead, batchsched.replan:
        batchsched.evaluate(plant, scheduler, scenario)
        batchsched.evaluate(plant, scheduler.__call__, scenario)


def one_stage():
    use_every_scheduler(mixed_document(2, hard=False, uncertain=True, disrupted=True))
    batchsched.train(batchsched.load_plant("instance1"), iterations=1)


def several_stages():
    use_every_scheduler(multi_stage_document(0))


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for job in [pool.submit(one_stage), pool.submit(several_stages)]:
            job.result()
