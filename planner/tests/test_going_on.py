"""Each file that `plan` writes can be the next command's input, and its moves are explained."""

import csv
import re
import warnings

import openpyxl
import pytest

from batchsched import InputError, InputWarning, load_plant, load_schedule, plan, promise

pytestmark = pytest.mark.effort(0.05)

DUE = {"A": 2, "B": 5, "C": 7}


def mixers(*orders, downtime=(), **more):
    """White takes 2 hours on either mixer, and Black 2 on M1 alone."""
    recipes = ("White", "M1"), ("White", "M2"), ("Black", "M1")
    return load_plant(
        {
            "settings": {"time_step": 1, "makespan_weight": 0} | more,
            "units": [{"unit": "M1"}, {"unit": "M2"}],
            "recipes": [
                {"product": product, "unit": unit, "batch_size": 1, "batch_time": 2}
                for product, unit in recipes
            ],
            "orders": [{"product": "White", "size": 1} | order for order in orders],
        }
        | ({"downtime": downtime} if downtime else {})
    )


def written(path, *lines):
    path.write_text("\n".join(lines) + "\n")
    return path


def starts(result):
    return {row["order"]: row["start"] for row in result.schedule.rows()}


@pytest.fixture
def plant():
    return mixers(*({"order": name, "product": "Black", "due": due} for name, due in DUE.items()))


@pytest.fixture
def replanned(plant, tmp_path):
    """C was made first, out of turn, so A is 3 late and B 2."""
    log = written(tmp_path / "log.csv", "order,unit,start,end", "C,M1,0,2")
    result = plan(plant, progress=log, now=3)
    result.schedule.save(tmp_path / "replanned.csv")
    return result


@pytest.mark.parametrize("as_file", [True, False])
def test_a_kept_schedule_brings_its_progress(plant, replanned, tmp_path, as_file):
    keep = tmp_path / "replanned.csv" if as_file else replanned.schedule
    with pytest.warns(InputWarning, match="records, as of 3"):
        again = plan(plant, keep=keep, freeze=100)
    assert (starts(again), again.moved, again.nominal_cost) == ({"C": 0, "A": 3, "B": 5}, 0, 5)


def test_recorded_progress_holds_at_a_later_time_and_not_at_an_earlier(plant, replanned, tmp_path):
    with pytest.warns(InputWarning) as caught:
        later = plan(plant, keep=tmp_path / "replanned.csv", now=4)
    assert starts(later) == {"C": 0, "A": 4, "B": 6}
    assert '"A" should have begun by 4' in str(caught[-1].message)
    assert starts(plan(plant, keep=tmp_path / "replanned.csv", now=0)) == {"A": 0, "B": 2, "C": 4}


def test_progress_from_before_the_plants_start_is_not_brought(tmp_path):
    last_week = mixers({"order": "A"}, {"order": "B"}, start="2027-03-01 06:00")
    log = written(tmp_path / "log.csv", "order,unit,start", "A,M1,0")
    plan(last_week, progress=log, now=1).schedule.save(tmp_path / "old.csv")
    this_week = mixers({"order": "A"}, {"order": "B"}, start="2027-03-08 06:00")
    assert starts(plan(this_week, keep=tmp_path / "old.csv"))["A"].day == 8


def test_a_schedule_given_as_progress_is_one_problem(plant, replanned, tmp_path):
    with pytest.raises(InputError) as refusal:
        plan(plant, progress=tmp_path / "replanned.csv", now=3)
    (problem,) = refusal.value.problems
    assert 'The same goes for "B".' in problem
    assert "only as --keep" in problem


def why_and_page(result, folder):
    result.schedule.save(folder / "new.xlsx")
    result.report(folder / "new.html")
    header, first, *_ = openpyxl.load_workbook(folder / "new.xlsx")["moves"].values
    return first[header.index("why")], (folder / "new.html").read_text("utf-8")


def test_the_rule_that_needs_a_move_is_named(tmp_path):
    kept = written(tmp_path / "kept.csv", "order,unit,start", "A,M1,0", "B,M1,2")
    result = plan(mixers({"order": "A"}, {"order": "B", "deadline": 3}), keep=kept)
    why, page = why_and_page(result, tmp_path)
    assert why.startswith('The kept schedule would break a rule: order "B" ends at 4')
    assert "would break a rule: order" in page


def test_an_order_on_a_unit_without_its_recipe_is_named_and_gains_nothing(tmp_path):
    kept = written(tmp_path / "kept.csv", "order,unit,start", "A,M2,0")
    result = plan(mixers({"order": "A", "product": "Black"}), keep=kept)
    assert (result.moved, result.gain) == (1, None)
    assert '"A" is on "M2", which has no recipe' in why_and_page(result, tmp_path)[0]


def test_a_move_for_a_deadlines_chance_says_so(tmp_path):
    # Behind A, B ends after 4 in 3 of 9 cases. Alone on a unit, it ends by 3.
    kept = written(tmp_path / "kept.csv", "order,unit,start", "A,M1,0", "B,M1,2")
    plant = mixers({"order": "A"}, {"order": "B", "deadline": 4}, batch_time_spread=1)
    why, _ = why_and_page(plan(plant, keep=kept), tmp_path)
    found = re.fullmatch(r'The chance that "B" misses its deadline falls from (.*)% to 0.0%.', why)
    assert float(found[1]) == pytest.approx(100 / 3, abs=6)  # 3 standard errors


def test_the_gain_does_not_count_a_place_that_the_freeze_forbids(tmp_path):
    # Behind the frozen A, the rush order is 2 late at a weight of 10. B is then 4 late, and
    # on M2 it is on time. Without the freeze, the rush order would be on time too.
    kept = written(tmp_path / "kept.csv", "order,unit,start", "A,M1,0", "B,M1,2")
    rush = {"order": "R", "product": "Black", "due": 2, "weight": 10}
    result = plan(mixers({"order": "A"}, {"order": "B", "due": 2}, rush), keep=kept, freeze=1)
    assert (result.nominal_cost, result.moved, result.gain) == (20, 1, 4)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The freeze holds", "ignore:No progress was given")
@pytest.mark.parametrize("keep_as", ["held.csv", "held.xlsx", None])
@pytest.mark.parametrize("settings", [{}, {"start": "2027-03-01 06:00 Europe/Berlin"}])
def test_a_frozen_order_that_slips_stays_frozen_until_time_moves_on(tmp_path, keep_as, settings):
    down = [{"unit": "M1", "start": 0, "end": 10}]
    plant = mixers({"order": "A", "due": 6}, downtime=down, **settings)
    kept = written(tmp_path / "kept.csv", "order,unit,start", "A,M1,3")
    held = plan(plant, keep=kept, now=1, freeze=4)
    assert (held.moved, held.nominal_cost) == (0, 6)
    keep = held.schedule
    if keep_as:
        held.schedule.save(keep := tmp_path / keep_as)
        assert load_schedule(keep, plant).rows() == held.schedule.rows()
    assert plan(plant, keep=keep, now=1, freeze=4).moved == 0
    assert plan(plant, keep=keep, now=1, freeze=1).moved == 1
    assert plan(plant, keep=keep, now=2, freeze=4).moved == 1


def test_a_moved_row_is_told_its_new_place(plant, tmp_path):
    plan(plant).schedule.save(path := tmp_path / "moved.csv")
    header, a, b, c = csv.reader(path.read_text("utf-8-sig").splitlines())
    written(path, *map(",".join, (header, b, c, a)))
    with pytest.warns(InputWarning, match='"A" follows "C" on "M1"'):
        load_schedule(path, plant)


def test_a_promise_does_not_ask_to_replan_a_best_effort(tmp_path):
    plant = mixers({"order": "A", "deadline": 1})
    with pytest.warns(InputWarning):
        plan(plant, best_effort=True).schedule.save(tmp_path / "best.csv")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        promise(plant, keep=tmp_path / "best.csv", product="White", size=1)
    (only,) = (str(each.message) for each in caught)
    assert 'in this best effort, order "A" misses its deadline' in only


@pytest.mark.parametrize("start", [{}, {"start": "2027-03-01 06:00"}])
def test_a_kept_schedule_outlives_a_change_of_clock_and_of_orders(start):
    """A and B were to start at 0 and 2 hours. Only A is frozen, so the rush order goes second."""
    orders = [{"order": name, "product": "Black", "due": due} for name, due in DUE.items()]
    first = plan(mixers(*orders, **start)).schedule
    rush = {"order": "Rush", "product": "Black", "due": 1, "weight": 100}
    in_minutes = mixers(*orders[:2], rush, time_unit="minutes")
    with warnings.catch_warnings(action="error", category=InputWarning):
        again = plan(in_minutes, keep=first, freeze=60)
    assert starts(again) == {"A": 0, "Rush": 2, "B": 4}
