import math

import pytest
from toolkit import main

from batchsched_planner.schedulers import adaptive_choice
from batchsched_planner.schedulers.priority import tuning
from batchsched_planner.schedulers.replanners import multi_stage_search, one_stage_search
from batchsched_planner.search import search

# How long each search goes on, when nobody says how many seconds it may take.
EFFORTS = [
    (search, "EFFORT_PER_PAIR"),
    (search, "LEAST_EFFORT"),
    (tuning, "ATCS_GENERATIONS"),
    (adaptive_choice, "TUNING_ITERATIONS"),
    (one_stage_search, "EFFORT_PER_ORDER"),
    (one_stage_search, "SCENARIO_EFFORT_PER_ORDER"),
    (multi_stage_search, "EFFORT_PER_TASK"),
]


def pytest_configure(config):
    config.addinivalue_line("markers", "effort(share): searches get this share of their effort")


@pytest.fixture(autouse=True)
def shorter_searches(request, monkeypatch):
    """Most tests have a plant of a few orders, on which a short search finds what a long one does.

    Schedulers remember their plan for a plant, and a plant that is loaded by name is shared with
    other tests. So run no scheduler that plans on such a plant under this mark.
    """
    if mark := request.node.get_closest_marker("effort"):
        for module, name in EFFORTS:
            monkeypatch.setattr(module, name, math.ceil(mark.args[0] * getattr(module, name)))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command line in a new folder. It gives the exit status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split(" ")), *capsys.readouterr())
