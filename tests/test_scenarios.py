import numpy as np
import pytest

from batchsched import InputError
from batchsched.earliest_due_date import edd
from batchsched.evaluation import evaluate
from batchsched.instances.experiments import experiment_plant, experiment_scenarios
from batchsched.instances.loading import load_plant
from batchsched.scenarios import draw_scenarios, nominal_scenario

PLANT = load_plant("instance1")


def test_batch_times_are_uniform_within_one_step():
    shifts = draw_scenarios(PLANT, 2000).batch_times - nominal_scenario(PLANT).batch_times
    values, counts = np.unique(shifts, return_counts=True)
    assert values.tolist() == [-1, 0, 1]
    assert counts / counts.sum() == pytest.approx([1 / 3] * 3, abs=0.005)


def test_due_dates_are_poisson_in_days():
    days = draw_scenarios(PLANT, 20_000).due / 2
    assert (days % 1 == 0).all()
    for moment in (days.mean(axis=0), days.var(axis=0)):
        assert moment == pytest.approx([10, 22, 25, 20, 28, 30, 17, 23], rel=0.04)


def test_streams_differ_and_a_larger_count_extends_a_smaller():
    test = draw_scenarios(PLANT, 10)
    assert (draw_scenarios(PLANT, 20).due[:10] == test.due).all()
    for stream in ("training", "selection"):
        assert (draw_scenarios(PLANT, 10, stream=stream).due != test.due).any()


def test_misspecification_widens_batch_times_and_due_dates():
    wrong = experiment_scenarios(1, "M8", 20_000, 0)
    assert (wrong.batch_times - nominal_scenario(PLANT).batch_times).max() == 3
    shortest = wrong.batch_times[:, nominal_scenario(PLANT).batch_times[0] == 2]
    assert shortest.min() == 1 and (shortest == 1).mean() == pytest.approx(3 / 7, rel=0.02)
    assert (wrong.due[:, 0] / 2).var() == pytest.approx(10 + 8 / 3, rel=0.04)


def test_a_count_or_a_path_in_place_of_scenarios_or_a_plant_is_refused():
    with pytest.raises(InputError, match="what draw_scenarios returns, not 100"):
        evaluate(PLANT, edd, 100)
    with pytest.raises(InputError, match="what load_plant returns"):
        evaluate("plant.yaml", edd)


def test_another_plants_scenarios_are_refused():
    with pytest.raises(InputError, match="another plant"):
        evaluate(PLANT, edd, draw_scenarios(load_plant("instance2"), 1))


def test_a_misspecified_plant_is_wider_in_testing_than_in_training():
    usual, wrong = load_plant("instance1"), load_plant("instance1", experiment="M6")
    trained_on = (draw_scenarios(plant, stream="training").batch_times for plant in (usual, wrong))
    assert np.array_equal(*trained_on)
    assert draw_scenarios(wrong).batch_times.max() == usual.batch_time_max.max() + 2


def test_evaluations_on_other_batch_times_are_not_compared_though_the_due_dates_agree():
    plant = load_plant("instance1", experiment="E3")
    one, same, other = (evaluate(plant, edd, draw_scenarios(plant, 5, seed=s)) for s in (0, 0, 1))
    assert one.difference(same) == (0, 0, 0)
    with pytest.raises(InputError, match="same scenarios"):
        one.difference(other)


def test_the_spread_of_batch_times_can_be_changed_and_an_unknown_instance_is_refused():
    plant = experiment_plant(1, "E3", spread=1)
    assert (draw_scenarios(plant).batch_times - nominal_scenario(plant).batch_times).max() == 2
    assert not experiment_plant(1, "E1", spread=1).uncertain
    with pytest.raises(InputError, match="instances 1 and 2, and no 3"):
        experiment_plant(3)
