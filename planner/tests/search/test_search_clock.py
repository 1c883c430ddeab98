"""`seconds` bounds a whole plan. These tests run on a clock that only work moves on."""

import warnings

import numba.core.event
import pytest
from deadline_plants import TRUCK, risky_document
from numba.core.compiler_lock import global_compiler_lock

from batchsched import InputWarning, load_plant, plan, what_if
from batchsched_planner.search import planner, search_clock
from batchsched_planner.search.hard_times import best_effort, deadlines
from batchsched_planner.search.search import search

pytestmark = pytest.mark.effort(0.01)
SECONDS_PER_SCENARIO = 3e-5  # as on a small plant with stages and breakdowns


class Work:
    """A search takes the seconds that it is given, and a trial takes time for each scenario."""

    def __init__(self):
        self.seconds, self.searches, self.trials = 0.0, 0, []

    def search(self, problem, samples, rng, seconds, **how):
        self.seconds, self.searches = self.seconds + (seconds or 0), self.searches + 1
        return search(problem, samples, rng, **how)

    def evaluate(self, plant, schedule, scenarios, real=deadlines.evaluate):
        self.seconds += SECONDS_PER_SCENARIO * len(scenarios)
        self.trials.append(len(scenarios))
        return real(plant, schedule, scenarios)


@pytest.fixture
def work(monkeypatch):
    work = Work()
    monkeypatch.setattr(search_clock, "time_at_work", lambda: work.seconds)
    monkeypatch.setattr(deadlines, "evaluate", work.evaluate)
    for module in planner, best_effort:
        monkeypatch.setattr(module, "search", work.search)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        yield work


def with_deadlines(*times):
    document = risky_document(0, orders=8, deadlines=len(times))
    for order, time in zip(document["orders"], times, strict=False):
        order |= {"deadline": time, "size": 1, "product": "P"}
    return load_plant(document)


@pytest.mark.parametrize("seconds", [1, 3])
@pytest.mark.parametrize("keeps", [False, True])
@pytest.mark.parametrize("times", [(13, 13, 26), (13, 13, 13)], ids=["at risk", "lost"])
def test_all_searches_and_trials_share_the_seconds(work, seconds, keeps, times):
    terms = {"keep": plan(with_deadlines(200, 200, 200)).schedule, "freeze": 1} if keeps else {}
    work.__init__()
    plan(with_deadlines(*times), seconds=seconds, best_effort=True, **terms)
    assert work.searches > 2
    assert 0.7 * seconds < work.seconds < 1.1 * seconds


def test_the_plants_of_a_what_if_share_the_seconds(work):
    what_if(*(with_deadlines(time, 60) for time in (30, 40, 50)), seconds=10)
    assert 7 < work.seconds < 11


def test_a_very_short_search_tries_its_deadlines_in_few_scenarios(work):
    result = plan(load_plant(TRUCK), seconds=0.05)
    assert set(work.trials) == {500} and work.seconds < 0.5
    assert result.evaluation.chance_past_deadline == {"Truck": 0}


@pytest.mark.parametrize("seconds", [None, 10])
def test_with_ample_time_deadlines_are_tried_in_all_scenarios(work, seconds):
    plan(load_plant(TRUCK), seconds=seconds)
    assert set(work.trials) == {10_000}


def test_compiling_does_not_count(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(search_clock, "perf_counter", lambda: now[0])
    monkeypatch.setattr(numba.core.event, "timer", lambda: now[0])
    clock = search_clock.SearchClock(10)
    with global_compiler_lock:
        now[0] += 60
    now[0] += 4
    assert clock.seconds_for(1) == pytest.approx(6)
