"""At first use, a second process compiles the engine."""

import subprocess

import numba
import pytest
from small_plans import DAY_SHIFTS, MONDAY, line

from batchsched import load_plant
from batchsched.support.compiled import thread_count
from batchsched_planner.engine.reported.progress import Progress
from batchsched_planner.search.compiling import compiling_side_by_side

pytestmark = pytest.mark.skipif(thread_count() < 2, reason="needs a second core")
PLANT = load_plant(line(settings={"start": MONDAY}, shifts=DAY_SHIFTS))  # which needs the engine


@pytest.fixture
def started(monkeypatch):
    processes, start = [], subprocess.Popen

    def recorded(*arguments, **options):
        processes.append(start(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", recorded)
    return processes


def compile_something():
    numba.njit(lambda: 1)()


def test_no_process_is_started_unless_something_is_compiled(started):
    with compiling_side_by_side(PLANT, Progress()):
        pass
    assert not started


@pytest.mark.slow
def test_it_leaves_the_engine_in_the_cache(started, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with compiling_side_by_side(PLANT, Progress()):
        compile_something()
        assert started[0].wait() == 0
    assert list(tmp_path.glob("_play-*.nbc"))


def test_it_does_not_outlive_a_plan_that_is_cut_short(started, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    with pytest.raises(KeyboardInterrupt), compiling_side_by_side(PLANT, Progress()):
        compile_something()
        raise KeyboardInterrupt
    assert started[0].returncode not in (None, 0)
