"""At first use, the engine is compiled on a second core while the search is compiled on the first.

numba compiles one thing at a time in a process. So another process does it, and leaves the result
in the compile cache. Nothing waits for it: should it fail or be late, the engine is compiled here.
"""

import gc
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from tempfile import TemporaryFile

from batchsched.scenarios import nominal_scenario
from batchsched.support.compiled import on_compiling, thread_count
from batchsched_planner.engine.evaluation import evaluate
from batchsched_planner.engine.plans.fixed_plan import FixedPlan
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.model.plant import ExtendedPlant
from batchsched_planner.search.multi_stage.first_plan import completed
from batchsched_planner.search.problem import PlanningProblem

# Compiling makes millions of objects, and to keep looking for garbage takes a tenth of its time.
OBJECTS_BETWEEN_COLLECTIONS = 1_000_000
HELPER = f"""
import gc, pickle, sys
gc.disable()
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import run_the_engine
run_the_engine(*pickle.load(sys.stdin.buffer))
"""


@contextmanager
def compiling_side_by_side(plant: ExtendedPlant, done: Progress) -> Iterator[None]:
    """It does nothing unless something has to be compiled."""

    def begin() -> None:
        afterwards.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
        if thread_count() > 1:
            with suppress(OSError), TemporaryFile() as task:
                task.write(pickle.dumps(sys.path) + pickle.dumps((plant, done)))
                task.seek(0)
                silent = subprocess.DEVNULL
                command = [sys.executable, "-P", "-c", HELPER]
                helper = subprocess.Popen(command, stdin=task, stdout=silent, stderr=silent)
                afterwards.enter_context(helper)
                afterwards.callback(helper.kill)

    with ExitStack() as afterwards, on_compiling(begin):
        yield


def run_the_engine(plant: ExtendedPlant, done: Progress) -> None:
    any_plan = completed(PlanningProblem.remaining(plant, done), ())
    evaluate(plant, FixedPlan(plant, any_plan, done), nominal_scenario(plant))
