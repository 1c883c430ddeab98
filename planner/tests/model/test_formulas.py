"""What the searches take a plant's times to be: their spread, their margins and their breaks."""

import numpy as np
import pytest
from risky_plants import one_batch, quietly

from batchsched import load_plant
from batchsched_planner.model.deadline_margins import limits_for_delays, safe_ends
from batchsched_planner.model.disruptions import spell_after
from batchsched_planner.model.durations import expected_durations, work_cumulants


def two_stages(wait_after=0, shifts=()):
    """Each stage has six batches of 4, 5 or 6 h, and so a variance of 4."""
    step = {"product": "P", "batch_size": 1, "batch_time": 5}
    return quietly(
        {
            "settings": {
                "time_step": 1,
                "batch_time_spread": 1,
                "start": "2027-03-01 00:00",
                "horizon": 200,
            },
            "units": [{"unit": "Mixer"}, {"unit": "Filler"}],
            "recipes": [
                step | {"stage": 1, "unit": "Mixer"},
                step | {"stage": 2, "unit": "Filler", "wait_after": wait_after},
            ],
            "orders": [{"order": "A", "product": "P", "size": 6, "deadline": 120}],
        }
        | ({"shifts": list(shifts)} if shifts else {})
    )


def test_the_spread_of_an_earlier_stage_counts():
    plant = two_stages()
    durations = expected_durations(plant)
    assert safe_ends(plant, durations)[1, 1] == pytest.approx(120 - 1.645 * 8**0.5, abs=0.01)
    latest = limits_for_delays(plant, durations)[1]
    assert latest[1, 1] == pytest.approx(120 - 3.090 * 8**0.5, abs=0.01)


def test_the_margin_is_working_time_before_the_last_wait():
    """The wait must begin by Friday 04:00, so the filler must end by Thursday 18:00."""
    days = {"days": "Mon-Sun", "from": "06:00", "to": "18:00"}
    plant = two_stages(20, [days | {"unit": "Mixer"}, days | {"unit": "Filler"}])
    safe = safe_ends(plant, expected_durations(plant))[1, 1]
    assert safe == pytest.approx(90 - 1.645 * 8**0.5 + 20, abs=0.01)


@pytest.mark.parametrize(
    ("recipe", "variance"),
    [
        ({"off_spec": 0.1}, 0),
        ({"off_spec": "10%", "batch_time_min": 3, "batch_time_max": 5}, (21**2 - 1) / 1200),
        ({"off_spec": "10 %", "batch_time_std": 1}, 1),
        ({"off_spec (%)": 10, "batch_size": None, "batch_time": None, "rate": 0.25}, 0),
    ],
    ids=["fixed", "uniform", "lognormal", "rate"],
)
def test_the_mean_and_the_variance_allow_for_batches_that_are_made_again(recipe, variance):
    expected = 4 / 0.9, variance / 0.9 + 16 * 0.1 / 0.9**2  # of a geometric sum
    mean, variance, _ = work_cumulants(load_plant(one_batch(recipe, time_step=0.1)))
    assert (mean.item() / 10, variance.item() / 100) == pytest.approx(expected, rel=0.002)


def test_breakdowns_repeat_after_the_last():
    assert spell_after(np.array([[1, 4], [8, 10], [500, 501]], np.int32), 503) == (502, 505)
