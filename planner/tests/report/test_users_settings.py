"""A picture is the same whatever the user has set in matplotlib."""

import matplotlib
import pytest
from small_plans import DAY_SHIFTS, MONDAY, line

from batchsched import load_plant, plan, plot_fits

pytestmark = pytest.mark.effort(0.05)
USERS_OWN = {
    "text.usetex": True,
    "timezone": "Asia/Tokyo",
    "font.size": 30,
    "font.family": "No such font",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "figure.autolayout": True,
    "axes.facecolor": "black",
    "text.color": "white",
}


@pytest.mark.parametrize("suffix", [".png", ".pdf", ".svg"])
def test_the_users_settings_change_no_picture_and_are_left_as_they_were(tmp_path, suffix):
    history = [{"product": "White", "time": time} for time in (3, 4, 4, 5)]
    plant = load_plant(line(settings={"start": MONDAY}, shifts=DAY_SHIFTS, history=history))
    schedule = plan(plant).schedule

    def pictures():
        schedule.gantt(gantt := tmp_path / f"gantt{suffix}")
        plot_fits(plant, fits := tmp_path / f"fits{suffix}")
        return gantt.read_bytes(), fits.read_bytes()

    with matplotlib.rc_context(USERS_OWN):
        among_the_users_settings = pictures()
        assert matplotlib.rcParams["font.size"] == 30
    assert among_the_users_settings == pictures()
