"""`promise`, against values worked out by hand and against trying every place."""

import json

import pytest
import yaml
from toolkit import main

from batchsched import (
    InputError,
    InputWarning,
    load_plant,
    load_schedule,
    plan,
    promise,
)

pytestmark = pytest.mark.effort(0.05)

KEPT = "order,unit,start\nA,U,0\nB,U,4\n"


def document(a=(), b=(), **more):
    """A runs from 0 to 4 and B from 4 to 8. No order is for Red, which takes 3 h a batch."""
    return {
        "settings": {"time_step": 1},
        "units": [{"unit": "U"}],
        "recipes": [
            {"product": "White", "unit": "U", "batch_size": "2000 kg", "batch_time": 2},
            {"product": "Red", "unit": "U", "batch_size": "4000 kg", "batch_time": 3},
        ],
        "orders": [
            {"order": "A", "product": "White", "size": "4 t", "due": 4} | dict(a),
            {"order": "B", "product": "White", "size": "4 t", "due": 9} | dict(b),
        ],
    } | more


@pytest.fixture
def ask(tmp_path):
    def options(source, kept=KEPT, progress=None, product="Red", size="8 t", **named):
        (tmp_path / "kept.csv").write_text(kept)
        if progress:
            named["progress"] = tmp_path / "progress.csv"
            named["progress"].write_text(progress)
        keep = tmp_path / "kept.csv"
        answer = promise(load_plant(source), keep=keep, product=product, size=size, **named)
        return [(o.end, o.unit, o.after, o.added_cost, o.delayed) for o in answer.options]

    return options


def test_from_the_soonest_to_the_one_that_delays_nothing(ask):
    # It takes 6 h, which the makespan gains. First, it makes A 6 h late and B 5 h.
    assert ask(document()) == [
        (6, "U", None, 17, ["A", "B"]),
        (10, "U", "A", 11, ["B"]),
        (14, "U", "B", 6, []),
    ]


@pytest.mark.parametrize("size", [8000, 8000.0, "8000", "8000 kg", "7.5 t"])
def test_a_size_is_read_as_a_cell_is(ask, size):
    assert ask(document(), size=size)[0][0] == 6


def test_to_wait_for_nothing_is_no_option(ask):
    assert ask(document({"due": 99}, {"due": 99})) == [(6, "U", None, 6, [])]


def test_an_order_that_is_late_already_shows_in_the_cost(ask):
    late = document({"due": 1}, {"due": 1})
    assert ask(late) == [(6, "U", None, 18, []), (10, "U", "A", 12, []), (14, "U", "B", 6, [])]


def test_it_keeps_to_deadlines_fixed_starts_and_forbidden_sequences(ask):
    last = [(14, "U", "B", 6, [])]
    assert ask(document(b={"deadline": 13})) == last
    assert [option[0] for option in ask(document(b={"deadline": 14}))] == [6, 10, 14]
    assert ask(document(b={"unit": "U", "fixed_start": 4})) == last
    barred = {"from": "Red", "to": "White", "time": "forbidden"}
    assert ask(document(cleaning=[barred])) == last
    with pytest.raises(InputError, match="forbidden sequence"):
        ask(document(cleaning=[barred, {"from": "White", "to": "Red", "time": "forbidden"}]))
    with pytest.raises(InputError, match="horizon"):
        ask(document(settings={"time_step": 1, "horizon": 13}))


def test_a_run_at_a_rate_is_not_rounded_to_the_step_of_the_other_orders(ask):
    source = document(settings={})
    source["recipes"][1] = {"product": "Red", "unit": "U", "rate": "2000 kg/h"}
    assert [option[0] for option in ask(source, size="2.5 t")] == [1.25, 5.25, 9.25]


def uncertain(b=(), **settings):
    """A batch of Red takes from 1 to 10 h, all equally likely."""
    source = document(b=b, settings={"time_step": 1} | settings)
    source["recipes"][1] |= {"batch_time_min": 1, "batch_time_max": 10}
    return source


@pytest.mark.parametrize(("chance", "hours"), [(0.95, 10), ("85%", 9), (0.45, 5), (1, 10)])
def test_the_date_holds_with_the_chance_that_was_asked_for(ask, chance, hours):
    options = ask(uncertain(), size=4000, chance=chance)
    assert [option[0] for option in options] == [hours, hours + 4, hours + 8]
    assert options[-1][3] == pytest.approx(5.5, abs=0.2)


def test_a_deadline_keeps_its_chance(ask):
    # Behind the new order, B ends by 16 in 8 of 10 scenarios.
    b = {"deadline": 16, "due": 99}
    assert [option[2] for option in ask(uncertain(b), size=4000)] == ["B"]
    options = ask(uncertain(b, deadline_chance=0.7), size=4000)
    assert [option[4] for option in options] == [["A", "B"], ["B"], []]


def test_a_product_without_an_order_draws_from_its_history(ask):
    times = [3] * 80 + [9] * 20
    source = document(history=[{"product": "Red", "unit": "U", "time": time} for time in times])
    assert ask(source, size=4000, chance=0.5)[0][0] == 3
    assert 8 <= ask(source, size=4000)[0][0] <= 10


def test_orders_yet_to_come_leave_the_date_standing(ask):
    coming = {"product": "White", "size": "2 t", "every": 4, "lead_time": 4}
    source = document(demand=[coming], settings={"time_step": 1, "demand_until": 40})
    options = ask(source)
    assert options[0][0] == 6 and 14 in [option[0] for option in options]
    # To give way to them costs less, and takes longer.
    assert options[-1][0] > 20 and not options[-1][4]


def test_progress_is_given_or_recorded_in_the_schedule(ask):
    # A ended at 5, and B runs on to 9.
    expected = [(15, "U", "B", 6, [])]
    assert ask(document(), progress="order,unit,start,end\nA,U,0,5\nB,U,5,\n", now=6) == expected
    recorded = "order,unit,start,end,status,now\nA,U,0,5,fixed,6\nB,U,5,9,running,6\n"
    assert ask(document(), recorded) == expected
    assert ask(document(), recorded, now=8) == expected
    with pytest.warns(InputWarning, match='"A" should have begun by 2'):
        assert ask(document(), now=2)[0][0] == 8


def test_only_the_rest_of_a_part_made_order_is_in_the_way(ask):
    # One batch of A is left at 3, so A ends at 5 and B at 9.
    options = ask(document(), progress="order,unit,start,end,batches_done\nA,U,0,2,1\n", now=3)
    assert options == [(9, "U", None, 18, ["B"]), (11, "U", "A", 12, ["B"]), (15, "U", "B", 6, [])]
    recorded = "order,unit,start,end,status,now,batches_done\nA,U,0,2,fixed,3,1\n"
    assert ask(document(), recorded + "A,U,3,5,planned,3,\nB,U,5,9,planned,3,\n") == options


def test_a_finished_order_that_has_left_the_book_still_needs_its_cleaning(ask):
    recorded = "order,unit,start,end,status,now,product\nOld,U,0,1,fixed,1,White\n"
    recorded += "A,U,1,5,planned,1,White\nB,U,5,9,planned,1,White\n"
    assert ask(document(cleaning=[{"from": "White", "to": "Red", "time": 2}]), recorded)[0][0] == 9


def test_a_deadline_that_is_lost_already_gets_no_worse(ask):
    with pytest.warns(InputWarning, match='"A" ends at 4 on "U", after its deadline at 3'):
        assert [option[0] for option in ask(document({"deadline": 3}))] == [10, 14]


def test_the_schedule_may_be_older_than_the_plant(ask):
    with pytest.warns(InputWarning) as warned:
        assert ask(document(), "order,unit,start\nGone,U,0\nA,U,4\n") == ask(document())
    assert 'has no place for "B"' in str(warned[-1].message)


def test_a_schedule_serves_as_its_file_does(tmp_path):
    (tmp_path / "kept.csv").write_text(KEPT)
    plant, asked = load_plant(document()), {"product": "Red", "size": 1}
    schedule = load_schedule(tmp_path / "kept.csv", plant)
    assert promise(plant, keep=schedule, **asked) == promise(
        plant, keep=tmp_path / "kept.csv", **asked
    )


def test_the_papers_plant_takes_a_new_order_too():
    plant = load_plant("instance1", experiment="E1")
    schedule = plan(plant).schedule
    answer = promise(plant, keep=schedule, product=plant.products[0], size=plant.size[0])
    option = answer.options[0]
    steps = plant.duration[0, plant.units.index(option.unit)]
    assert option.end - option.nominal_start == steps * plant.time_step


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"product": "Whtie"}, 'has no recipe. Did you mean "White"'),
        ({"size": 0}, "must be more than 0"),
        ({"size": "much"}, "is not a number"),
        ({"size": "8 l"}, "other sizes are in kg"),
        ({"size": 1e15}, "limit"),
        ({"chance": 95}, "is not a chance"),
        ({"chance": 0}, "must be more than 0"),
    ],
)
def test_bad_questions_are_refused(ask, asked, message):
    with pytest.raises(InputError, match=message):
        ask(document(), **asked)


def test_a_unit_is_not_guessed_for_a_plant_that_names_none(ask):
    source = json.loads(json.dumps(document()).replace(" kg", "").replace("4 t", "4000"))
    with pytest.raises(InputError, match="the plant names none"):
        ask(source)


def test_the_command(tmp_path, capsys):
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(document()))
    (tmp_path / "kept.csv").write_text(KEPT)
    words = ["promise", str(tmp_path / "plant.yaml"), "--keep", str(tmp_path / "kept.csv")]
    words += ["--product", "Red", "--size", "8 t"]
    assert main([*words, "--json"]) == 0
    option = json.loads(capsys.readouterr().out)["options"][1]
    expected = {"end": 10, "unit": "U", "added_cost": 11, "delayed": ["B"], "after": "A"}
    assert option == expected | {"nominal_start": 4, "nominal_end": 10}
    assert main(words) == 0
    said = capsys.readouterr().out
    assert "8,000 kg of Red" in said and "Option 1 delays A, B." in said
