import numpy as np
import pytest
from hypothesis import given, settings
from plants import brute_force, random_document, random_plant, seeds

from batchsched import InputError, Milp, draw_scenarios, edd, evaluate, load_plant
from batchsched.files.example import write_example
from batchsched.milp.clairvoyant import clairvoyant
from batchsched.milp.columns import Columns
from batchsched.milp.precedence import solve_precedence
from batchsched.milp.selection import solve_selection
from batchsched.planner.problem import Problem
from batchsched.simulator import Simulator, simulate
from batchsched.timing.checker import broken_rules


@pytest.mark.parametrize(
    ("plant", "experiment", "cost"),
    [
        ("instance1", "E1", 62),
        ("instance1", "E2", 65),
        ("instance2", "E1", 107),
        ("instance2", "E2", 137),
    ],
)
def test_reaches_the_papers_optima(plant, experiment, cost):
    solution = solve_precedence(Problem.nominal(load_plant(plant, experiment=experiment)))
    assert (solution.cost, solution.gap) == (cost, 0)


def all_three_optima(problem):
    columns = Columns(problem)
    selection = solve_selection(problem, columns.within(columns.optimum[0]))
    return [solve_precedence(problem).cost, selection.cost, columns.optimum[0]]


@settings(max_examples=80)
@given(seeds)
def test_every_model_equals_brute_force(seed):
    document = random_document(seed, most_orders=6)
    optima = all_three_optima(Problem.nominal(load_plant(document)))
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


def test_feedback_breaks_no_rule_and_stays_behind_the_clairvoyant():
    plant = load_plant("instance2", experiment="E8")
    milp, scenarios = Milp(plant), draw_scenarios(plant, 30)
    online = evaluate(plant, milp, scenarios)
    assert online.feasible.all() and milp.resolves and milp._solved
    assert (online.costs >= clairvoyant(plant, scenarios).costs).all()
    assert broken_rules(plant, simulate(plant, milp, scenarios[0]).campaigns) == []
    assert np.array_equal(evaluate(plant, milp, scenarios[10:]).costs, online.costs[10:])


def test_a_time_limit_leaves_a_valid_schedule_and_a_gap(tmp_path):
    write_example(tmp_path / "plant.yaml")
    plant = load_plant(tmp_path / "plant.yaml")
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
        Milp(load_plant(document))
