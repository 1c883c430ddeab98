import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from plants import broken_rules, library_plant, random_plant, seeds, two_orders

from batchsched import InputError
from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.instances.loading import load_plant
from batchsched.layers import weight_count
from batchsched.milp.online import Milp
from batchsched.policy import policy_for
from batchsched.scenarios import Scenarios, draw_scenarios, nominal_scenario
from batchsched.simulator import Simulator, cost_in_steps, simulate

TRACES = (Path(__file__).parent / "data" / "traces.jsonl").read_text().splitlines()


@pytest.mark.parametrize("trace", [json.loads(line) for line in TRACES])
def test_replays_the_authors_simulator(trace):
    experiment = "E8" if trace["release_times"] else "E7"
    plant = load_plant(f"instance{trace['instance']}", experiment=experiment)
    times, decisions, expected = nominal_scenario(plant).batch_times, {}, set()
    for row in trace["campaigns"]:
        order, unit = plant.orders.index(row["order"]), plant.units.index(row["unit"])
        assert len(row["batch_times"]) == plant.batches[order, unit]
        times[0, plant.first_batch[order, unit] :][: plant.batches[order, unit]] = row[
            "batch_times"
        ]
        decisions[row["assigned"], unit] = order
        expected.add((order, unit, row["start"], row["end"]))
    due = np.array([[trace["due"][order] for order in plant.orders]])

    def recorded(seen):
        return [decisions.get((seen.time, unit), held) for unit, held in enumerate(seen.running)]

    episode = simulate(plant, recorded, Scenarios(times, due))
    assert {(c.order, c.unit, c.start, c.end) for c in episode.campaigns} == expected
    assert episode.time == trace["makespan"]
    assert -cost_in_steps(plant, episode.completion, due[0]) == trace["return"]


def run(plant, controls):
    simulator = Simulator(plant, nominal_scenario(plant))
    for control in controls:
        simulator.step(control)
    return simulator


def test_cleaning_runs_while_the_unit_idles():
    simulator = run(library_plant(two_orders()), [[0]] * 4 + [[2]] * 2 + [[1]] * 3)
    assert [(c.start, c.end) for c in simulator.campaigns] == [(0, 4), (6, 9)]


def test_the_state_by_hand():
    state = run(library_plant(two_orders()), [[0]] * 3).observe().state()
    assert state.tolist() == [10, 0, 0, 1, 0, 17, 3]


def test_an_order_on_two_units_costs_250_a_step_and_ends_with_the_first():
    plant = load_plant("instance1", experiment="E1")
    simulator = run(plant, [[2, 8, 2, 8]] * 12)  # T3 takes 14 steps on U1 and 12 on U3
    assert (simulator.penalty, simulator.completion[2]) == (250 * 12, 12)


def test_an_unfinished_order_is_tardy_up_to_the_horizon():
    result = evaluate(library_plant(two_orders(horizon=30)), lambda seen: [2])
    assert result.mean == 30 + 2 * 27 + 10
    assert not result.feasible.any()


@pytest.mark.parametrize("control", [[1, 8, 8, 8], [0], [0.0, 8, 8, 8], [-1, 8, 8, 8], None])
def test_an_infeasible_control_is_refused(control):
    with pytest.raises(InputError, match="Step 0"):
        run(load_plant("instance1"), [control])


@given(seeds)
def test_the_checker_finds_no_broken_rule_in_what_edd_finishes(seed):
    plant = random_plant(seed, uncertain=True)
    episode = simulate(plant, edd, draw_scenarios(plant, 1, seed=seed))
    assert episode.penalty == 0
    assert bool(broken_rules(plant, episode.campaigns)) != episode.finished


@pytest.mark.parametrize("name", ["edd", "milp", "policy", "masked policy"])
@pytest.mark.parametrize("until", [5, 21, 36])
def test_changing_what_is_not_yet_revealed_changes_no_decision(name, until):
    plant = load_plant("instance1")
    weights = np.random.default_rng(until).uniform(-1, 1, weight_count(plant))
    scheduler = {"edd": edd, "milp": Milp(plant)}.get(name) or policy_for(
        plant, weights, " " in name
    )
    scenario = draw_scenarios(plant, 1, seed=until)

    def history(scenario):
        simulator, seen = Simulator(plant, scenario), []
        while simulator.time <= until:
            observation = simulator.observe()
            seen.append([*observation.state(), *(control := scheduler(observation))])
            simulator.step(control)
        return seen, simulator.campaigns

    before, campaigns = history(scenario)
    hidden = np.ones(scenario.batch_times.shape[1], dtype=bool)
    for campaign in campaigns:
        at = campaign.order, campaign.unit
        batches = plant.first_batch[at] + np.arange(plant.batches[at])
        hidden[batches] = campaign.start + scenario.batch_times[0, batches].cumsum() > until
    unconfirmed = np.minimum(scenario.due - 2, plant.due) > until
    assert hidden.any() and unconfirmed.any()
    changed = replace(
        scenario, batch_times=scenario.batch_times + 3 * hidden, due=scenario.due + 9 * unconfirmed
    )
    assert history(changed)[0] == before
