"""`what-if`, against costs worked out on paper, and with searches that are made unlucky."""

import json
from copy import deepcopy

import pytest
import yaml
from deadline_plants import risky_document
from plants import two_orders

from batchsched import InputError, InputWarning, load_plant, plan, what_if
from batchsched_planner.search import planner
from batchsched_planner.search.search import Found, search

pytestmark = pytest.mark.effort(0.02)


def changed(document, table, row, **cells):
    document = deepcopy(document)
    document[table][row] |= cells
    return document


def compared(*documents, **options):
    return what_if(*map(load_plant, documents), **options).results


@pytest.fixture
def run(run, tmp_path):
    """In two.yaml, A ends at 4 and is 1 late with a weight of 2, and B ends at 9. That costs 11."""
    plants = {
        "two": two_orders(),
        "twin": changed(two_orders(), "units", 0, count=2),
        "later": changed(two_orders(), "orders", 0, due=4),
        "slower": changed(two_orders(), "recipes", 1, batch_time=4),
        "hopeless": changed(two_orders(), "orders", 0, deadline=3),
        "days": two_orders(time_unit="days"),
    }
    for name, document in plants.items():
        (tmp_path / f"{name}.yaml").write_text(yaml.safe_dump(document))
    return run


def test_each_change_is_set_beside_the_first_plant(run):
    status, out, _ = run("what-if two.yaml twin.yaml later.yaml slower.yaml two.yaml --json")
    first, *others = rows = json.loads(out)["results"]
    assert status == 0 and first["name"] == "two.yaml" and "difference" not in first
    assert [row["mean"] for row in rows] == [11, 6, 9, 12, 11]
    assert [row["expected_late_orders"] for row in rows] == [1, 1, 0, 1, 1]
    assert [row["difference"] for row in others] == [
        {"mean": each, "low": each, "high": each} for each in (-5, -2, 1, 0)
    ]


def test_a_sentence_says_whether_each_change_pays(run):
    out = run("what-if two.yaml later.yaml slower.yaml two.yaml")[1]
    assert (
        "later.yaml pays: it saves 2.00 hours, with fewer late orders to expect: 0.00 against "
        '1.00. The chance of being late goes from 100% to 0% for "A".\n'
    ) in out
    assert "slower.yaml does not pay: it adds 1.00 hours to the cost, with about as many" in out
    assert "two.yaml makes no difference to the cost" in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("two.yaml", "CHANGED"),
        ("two.yaml days.yaml", "days.yaml: its time_unit is days, and that of two.yaml is hours"),
        ("two.yaml hopeless.yaml", "hopeless.yaml: has no valid schedule"),
        ("gone.yaml missing.yaml", "missing.yaml"),
        ("two.yaml later.yaml --seconds 0", "more than 0"),
        ("two.yaml later.yaml --seed -1", "0 or more"),
        ("two.yaml twin.yaml --progress log.csv --now 5", "For twin.yaml: log.csv"),
    ],
)
def test_what_cannot_be_compared_is_refused_before_any_search(
    run, tmp_path, monkeypatch, line, message
):
    monkeypatch.setattr(planner, "search", None)
    (tmp_path / "log.csv").write_text("order,unit,start,end\nA,U,0,4\n")
    status, _, err = run(f"what-if {line}")
    assert status == 2 and message in err


def test_other_starts_are_refused_and_other_prices_get_a_warning():
    with pytest.raises(InputError, match="Change 1: it starts at 2027-03-02"):
        compared(two_orders(start="2027-03-01"), two_orders(start="2027-03-02"))
    with pytest.warns(InputWarning, match="makespan_weight"):
        compared(two_orders(), two_orders(makespan_weight=2))
    with pytest.raises(InputError, match="Give a changed plant"):
        compared(two_orders())


def test_a_plant_whose_deadlines_clash_is_named():
    tight = changed(changed(two_orders(), "orders", 0, deadline=4), "orders", 1, deadline=4)
    with pytest.raises(InputError, match="Change 1: has no valid schedule.*\nNo schedule was"):
        compared(two_orders(), tight)


def test_reported_work_stays_fixed_in_every_plant(run, tmp_path):
    """B has gone first, so A ends at 7."""
    (tmp_path / "log.csv").write_text("order,unit,start,end\nB,U,0,3\n")
    rest = "--progress log.csv --now 3"
    assert run(f"plan two.yaml {rest} --out kept.csv")[0] == 0
    (tmp_path / "all.csv").write_text("order,unit,start,end\nB,U,0,3\nA,U,3,7\n")
    for options in rest, "--keep kept.csv", "--progress all.csv --now 8 --keep kept.csv":
        rows = json.loads(run(f"what-if two.yaml later.yaml {options} --json")[1])["results"]
        assert [row["mean"] for row in rows] == [7 + 2 * 4, 7 + 2 * 3]


def test_the_interval_holds_the_true_difference_and_pairing_makes_it_narrow():
    """A takes 2 to 6 hours, with chances of 1, 2, 3, 2 and 1 in 9. It is more than 3 in 6 of 9."""
    document = two_orders(batch_time_spread=1)
    _, later = compared(document, changed(document, "orders", 0, due=4))
    _, low, high = later.difference
    assert low < -2 * 6 / 9 < high and high - low < 0.1
    assert f"on average (95% interval {-high:.2f} to {-low:.2f})" in later.verdict


def test_with_the_cvar_as_objective_the_verdict_is_on_the_cvar():
    """In the worst fifth of the scenarios, A takes at least 4 hours."""
    document = two_orders(batch_time_spread=1)
    _, later = compared(document, changed(document, "orders", 0, due=4), objective="cvar")
    assert later.cvar_difference == pytest.approx((-2, -2, -2))
    assert "saves 2.00 hours in the worst 20%" in later.verdict


def test_a_saving_that_puts_a_deadline_at_risk_is_not_said_to_pay():
    """A goes first, and takes 6 hours with a chance of 1 in 9."""
    document = changed(two_orders(batch_time_spread=1), "orders", 0, deadline=6)
    _, result = compared(document, changed(document, "orders", 0, deadline=5, due=5))
    assert result.difference.high < 0 and "pays" not in result.verdict
    assert result.evaluation.chance_past_deadline["A"] == pytest.approx(1 / 9, abs=0.02)
    assert 'But the deadline of "A" is missed' in result.verdict


def test_safety_that_the_first_plant_cannot_have_is_not_counted_as_a_cost_of_the_change():
    """A misses its deadline in 1 of 9 scenarios on U. The new unit never does, but makes it later
    on average, so the first plant's schedule is the cheapest for both."""
    document = two_orders(batch_time_spread=1)
    document["orders"] = [document["orders"][0] | {"deadline": 5}]
    steady = document["recipes"][0] | {"unit": "V", "batch_size": 100, "batch_time": 5}
    more = document | {"units": [*document["units"], {"unit": "V"}]}
    more["recipes"] = [*document["recipes"], steady | {"batch_time_min": 5, "batch_time_max": 5}]
    assert compared(document, more)[1].difference == (0, 0, 0)


def test_a_cost_that_is_low_for_work_left_undone_gets_no_verdict():
    document = two_orders(batch_time_spread=1)
    _, cut_short = compared(document, two_orders(batch_time_spread=1, horizon=9))
    assert cut_short.difference.high < 0 and "cannot be judged" in cut_short.verdict


@pytest.mark.parametrize("wait_after", [0, 1], ids=["one stage", "multi-stage"])
@pytest.mark.parametrize("seconds", [None, 0.05])
def test_the_same_plant_with_its_rows_in_another_order_differs_by_nothing(seconds, wait_after):
    document = risky_document(1, orders=14)
    document["recipes"][0]["wait_after"] = wait_after
    shuffled = document | {name: document[name][::-1] for name in ("units", "orders", "recipes")}
    first, same = compared(document, shuffled, seconds=seconds)
    assert same.difference == (0, 0, 0)
    assert same.expected_late_orders == first.expected_late_orders


@pytest.mark.parametrize("unlucky", [0, 1])
def test_a_search_that_fails_on_one_plant_is_not_taken_for_the_effect(monkeypatch, unlucky):
    document = risky_document(2, orders=10, deadlines=0)
    later = changed(document, "orders", 0, due=document["orders"][0]["due"] + 5)
    plants = [load_plant(document), load_plant(later)]

    def lucky_on_one(problem, *arguments, **how):
        if problem.plant is plants[unlucky]:
            return Found((tuple(range(10)), ()), interrupted=False)
        return search(problem, *arguments, **how)

    monkeypatch.setattr(planner, "search", lucky_on_one)
    _, result = what_if(*plants).results
    assert -5 * document["orders"][0]["weight"] <= result.difference.mean <= 0


def test_a_kept_schedule_counts_among_those_to_plan_from(monkeypatch):
    plant = load_plant(two_orders())
    best = plan(plant).schedule
    monkeypatch.setattr(planner, "search", lambda *_, **__: Found(((1, 0),), interrupted=False))
    assert [what_if(plant, plant, keep=keep).results[0].mean for keep in (None, best)] == [15, 11]


def test_another_order_costs_its_own_time_and_the_verdict_says_what_is_left_out():
    more = two_orders()
    more["orders"].insert(0, {"order": "C", "product": "Black", "size": 10})
    _, result = compared(two_orders(), more)
    assert result.difference.mean == 3 and "It makes 1 order more" in result.verdict


def test_a_change_that_only_leads_to_another_time_step_differs_by_nothing():
    document = two_orders(batch_time_spread=1, time_step=None)
    later = changed(document, "orders", 1, due=20.1)  # B is never late.
    assert load_plant(later).time_step < load_plant(document).time_step
    assert compared(document, later)[1].difference == (0, 0, 0)
    with pytest.warns(InputWarning, match="different time steps"):
        compared(two_orders(batch_time_spread=1), later)


@pytest.mark.parametrize("searches", [0, 1, 2])
def test_ctrl_c_gives_no_verdict_from_half_a_search(run, monkeypatch, searches):
    finished = iter(range(searches))

    def cut_short(*arguments, **how):
        return search(*arguments, **how)._replace(interrupted=next(finished, None) is None)

    monkeypatch.setattr(planner, "search", cut_short)
    assert run("what-if two.yaml later.yaml") == (130, "", "Interrupted.\n")


def test_evaluate_says_that_a_dearer_schedule_saves_a_customer(run, tmp_path):
    """To make B first keeps its date, and puts A off from 4 to 7, which is late in any case."""
    (tmp_path / "due.yaml").write_text(yaml.safe_dump(changed(two_orders(), "orders", 1, due=8)))
    (tmp_path / "old.csv").write_text("order,unit,start\nA,U,0\nB,U,6\n")
    (tmp_path / "swap.csv").write_text("order,unit,start\nB,U,0\nA,U,3\n")
    line = "evaluate due.yaml old.csv swap.csv --scenarios 2"
    assert (
        "swap.csv costs more than old.csv: +3.00, but with "
        "fewer late orders to expect: 1.00 against 2.00. The chance of being late goes from 100% "
        'to 0% for "B".'
    ) in run(line)[1]
    rows = json.loads(run(f"{line} --json")[1])["results"]
    assert [row["expected_late_orders"] for row in rows] == [2, 1]
