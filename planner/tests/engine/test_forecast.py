"""The end of running work allows for how long it has run."""

import numpy as np
import pytest
from scipy import stats

from batchsched import draw_scenarios, load_plant
from batchsched_planner.engine.forecast import forecast_units
from batchsched_planner.engine.known import assign_from_python, known_at_the_start
from batchsched_planner.engine.reported.progress import Progress, Reported
from batchsched_planner.model.packed import pack

TIME = stats.lognorm(s=np.sqrt(np.log(1.25)), scale=100 / np.sqrt(1.25))  # 100 ± 50


@pytest.fixture(scope="module")
def plant():
    recipe = {"product": "P", "unit": "U", "batch_size": 1, "batch_time": 100, "batch_time_std": 50}
    return load_plant(
        {
            "settings": {"time_step": 1},
            "units": [{"unit": "U"}],
            "recipes": [recipe],
            "orders": [{"order": "A", "product": "P", "size": 1}],
        }
    )


@pytest.mark.parametrize("now", [0, 80, 150, 450])
def test_reported_work_and_the_engine_expect_the_conditional_mean(plant, now):
    expected = TIME.expect(lb=now, conditional=True)
    ends = Progress((Reported(0, 0, 0, None),), now).ends(plant, draw_scenarios(plant, 2000))
    assert ends.min() > now and ends.mean() == pytest.approx(expected, rel=0.04)

    packed, forecast = pack(plant), np.zeros(1)
    known = known_at_the_start(packed)
    assign_from_python(packed, known, 0, 0)
    known.clock["now"] = now
    forecast_units(packed, known, forecast)
    assert forecast[0] == pytest.approx(expected, rel=0.005)


def test_work_that_has_outlasted_every_draw_still_takes_time(plant):
    ends = Progress((Reported(0, 0, 0, None),), 5000).ends(plant, draw_scenarios(plant, 100))
    assert ends.min() > 5000 and ends.std() > 10
