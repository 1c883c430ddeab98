import numpy as np
import pytest
from toolkit import TUNING, Design, plant_of

from batchsched import InputError, draw_scenarios, evaluate, learned, load_plant, train

PLANT = load_plant("instance1")
BOTH = pytest.mark.parametrize("policy", ["network", "priority"])


def two_units(first_recipe=None, first_unit=None):
    recipe = {"product": "Resin", "batch_size": 1}
    return load_plant(
        {
            "settings": {"time_step": 1, "horizon": 100},
            "units": [{"unit": "Fast"} | (first_unit or {}), {"unit": "Slow"}],
            "recipes": [
                recipe | {"unit": "Fast", "batch_time": 10} | (first_recipe or {}),
                recipe | {"unit": "Slow", "batch_time": 12},
            ],
            "orders": [{"order": "A", "product": "Resin", "size": 1}],
        }
    )


def test_the_network_given_its_own_training_scenarios_is_the_same_network():
    given = draw_scenarios(PLANT, 7, seed=3, stream="training")
    ours, usual = (
        train(PLANT, iterations=5, seed=3, **how) for how in ({"scenarios": given}, {"samples": 7})
    )
    assert np.array_equal(ours.history, usual.history) and ours.episodes == usual.episodes


def test_the_network_learns_of_a_delay_that_only_the_scenarios_hold():
    plant = two_units()
    delayed = draw_scenarios(two_units({"batch_time_min": 10, "batch_time_max": 40}), 40)
    told, untold = (train(plant, iterations=10, scenarios=each).policy for each in (delayed, None))
    assert not plant.uncertain
    assert evaluate(plant, told, delayed).mean == 12 < evaluate(plant, untold, delayed).mean


def test_a_priority_policy_learns_from_scenarios_of_a_plant_that_states_no_uncertainty():
    design = Design(12, 3, 0.9, TUNING, new_share=0, lost_share=0, spread=0)
    plant, given = plant_of(design), draw_scenarios(plant_of(design._replace(spread=2)), 80)
    result = train(plant, policy="priority", scenarios=given, iterations=10)
    assert not plant.uncertain and result.episodes > 10 * 20 * 60
    assert evaluate(plant, result.policy, given).mean < evaluate(plant, learned, given).mean


@BOTH
def test_one_scenario_is_enough(policy):
    train(PLANT, policy=policy, scenarios=draw_scenarios(PLANT, 1), iterations=1)


@BOTH
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scenarios": 50}, "Expected what draw_scenarios returns"),
        ({"scenarios": draw_scenarios(load_plant("instance2"), 4)}, "for another plant"),
        ({"scenarios": draw_scenarios(PLANT, 4)[:0]}, "no scenarios"),
        ({"scenarios": draw_scenarios(PLANT, 4), "samples": 5}, "Leave samples out"),
        ({"scenarios": draw_scenarios(PLANT, 4), "samples": 0}, "samples"),
    ],
)
def test_what_is_refused(policy, options, message):
    with pytest.raises(InputError, match=message):
        train(PLANT, policy=policy, **options)


def test_the_network_refuses_scenarios_with_breakdowns():
    failing = two_units(first_unit={"time_between_failures": 20, "repair_time": 5})
    with pytest.raises(InputError, match="scenarios with breakdowns"):
        train(two_units(), scenarios=draw_scenarios(failing, 4))
