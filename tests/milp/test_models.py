from concurrent.futures import ThreadPoolExecutor
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from plants import (
    broken_rules,
    brute_force,
    library_plant,
    random_document,
    random_plant,
    seeds,
)

from batchsched import InputError
from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
from batchsched.milp import highs, online
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.milp.columns import Columns
from batchsched.milp.highs import Solution
from batchsched.milp.online import Milp
from batchsched.milp.precedence import solve_precedence
from batchsched.milp.problem import Problem
from batchsched.milp.selection import solve_selection
from batchsched.milp.tie_break import first_in_dictionary_order
from batchsched.scenarios import draw_scenarios
from batchsched.simulator import Simulator, simulate
from paper.study.ties import tied_optima


@pytest.mark.parametrize(
    ("plant", "experiment", "cost"),
    [
        ("instance1", "E1", 62),
        ("instance1", "E2", 65),
        ("instance2", "E1", 107),
        ("instance2", "E2", 137),
    ],
)
@pytest.mark.slow
def test_reaches_the_papers_optima(plant, experiment, cost):
    solution = solve_precedence(Problem.nominal(load_plant(plant, experiment=experiment)))
    assert (solution.cost, solution.gap) == (cost, 0)


def all_three_optima(problem):
    columns = Columns(problem)
    selection = solve_selection(problem, columns.within(columns.optimum[0]))
    return [solve_precedence(problem).cost, selection.cost, columns.optimum[0]]


@settings(max_examples=80)
@given(seeds)
@pytest.mark.slow
def test_every_model_equals_brute_force(seed):
    document = random_document(seed, most_orders=6)
    optima = all_three_optima(Problem.nominal(library_plant(document)))
    assert optima == pytest.approx([brute_force(document)] * 3)


@given(seeds)
def test_the_reformulation_equals_the_precedence_model_in_mid_episode(seed):
    plant = random_plant(seed, most_orders=6, least_orders=4, uncertain=True)
    simulator = Simulator(plant, draw_scenarios(plant, 1, seed=seed))
    for _ in range(seed % 12):
        simulator.step(edd(simulator.observe()))
    if (seen := simulator.observe()).waiting.any():
        optima = all_three_optima(Problem.observed(seen))
        assert optima == pytest.approx([optima[0]] * 3)


@pytest.mark.slow
def test_feedback_breaks_no_rule_and_stays_behind_the_clairvoyant():
    plant = load_plant("instance2", experiment="E8")
    milp, scenarios = Milp(plant), draw_scenarios(plant, 30)
    online = evaluate(plant, milp, scenarios)
    assert online.feasible.all() and milp.resolves and milp._solved
    assert (online.costs >= clairvoyant(plant, scenarios).costs).all()
    assert broken_rules(plant, simulate(plant, milp, scenarios[0]).campaigns) == []
    assert np.array_equal(evaluate(plant, milp, scenarios[10:]).costs, online.costs[10:])


def test_a_time_limit_leaves_a_valid_schedule_and_a_gap():
    plant = random_plant(1, least_orders=40, most_orders=40)
    milp = Milp(plant, time_limit=0.5)
    assert 0 < milp.gap <= 1 and not milp.resolves
    scenarios = draw_scenarios(plant, 3)
    stepped = evaluate(plant, lambda seen: milp(seen), scenarios)
    assert stepped.feasible.all()
    assert np.array_equal(evaluate(plant, milp, scenarios).costs, stepped.costs)


def test_says_when_there_is_no_schedule():
    document = random_document(0, least_orders=7) | {"cleaning": [], "units": [{"unit": "U0"}]}
    document["recipes"] = list(
        {r["product"]: r | {"unit": "U0"} for r in document["recipes"]}.values()
    )
    document["settings"]["unlisted_cleaning"] = "forbidden"
    with pytest.raises(InputError, match="forbidden sequence"):
        Milp(library_plant(document))


@given(seeds)
def test_ties_go_to_the_first_optimum_in_dictionary_order(seed):
    problem = Problem.nominal(random_plant(seed, most_orders=5))
    if ties := [tie for tie in tied_optima(problem) if problem.cost(tie) < np.inf]:
        assert first_in_dictionary_order(problem, problem.cost(ties[0])) == min(ties)


def test_the_result_does_not_depend_on_which_optimum_the_solver_returns(monkeypatch):
    plant, costs = load_plant("instance1"), set()
    for tie in tied_optima(Problem.nominal(plant)):
        monkeypatch.setattr(online, "solve_precedence", lambda *_, tie=tie: Solution(tie, 65, 65))
        costs.add(evaluate(plant, Milp(plant), draw_scenarios(plant, 30)).mean)
    assert len(costs) == 1


def test_threads_can_make_and_share_a_milp():
    plant = load_plant("instance1", experiment="E7")
    scenarios = draw_scenarios(plant, 20)
    with ThreadPoolExecutor(3) as pool:
        milps = list(pool.map(lambda _: Milp(plant), range(3), timeout=120))
        runs = pool.map(lambda _: evaluate(plant, milps[0], scenarios), range(3), timeout=120)
        assert {run.mean for run in runs} == {evaluate(plant, milps[1], scenarios).mean}


def test_building_the_model_counts_against_the_time_limit(monkeypatch):
    """On a clock that ticks a second whenever it is read, HiGHS is never reached."""
    problem = Problem.nominal(load_plant("instance2"))
    start = Columns(problem).optimum[1]
    monkeypatch.setattr(highs, "time", SimpleNamespace(perf_counter=count().__next__))
    monkeypatch.setattr(highs, "Highs", None)
    assert solve_precedence(problem, 20, start) == Solution(start, 137, 0)
