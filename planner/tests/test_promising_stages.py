"""`promise` for an order of several stages, against values worked out by hand."""

import json

import pytest
import yaml
from toolkit import main

from batchsched import InputError, InputWarning, evaluate, load_plant, load_schedule, promise

KEPT = "order,stage,unit,start\nA,mix,Mixer,0\nB,mix,Mixer,4\nA,fill,Filler,5\nB,fill,Filler,9\n"


def document(a=(), b=(), **settings):
    """Each order mixes for 4 h, cools for 1 h, fills for 2 h and is tested for 3 h. So A is
    complete at 10, and B at 14."""
    step = {"product": "P", "batch_size": 10}
    return {
        "settings": {"time_step": 1} | settings,
        "units": [{"unit": "Mixer"}, {"unit": "Filler"}],
        "recipes": [
            step | {"stage": "mix", "unit": "Mixer", "batch_time": 4, "wait_after": 1},
            step | {"stage": "fill", "unit": "Filler", "batch_time": 2, "wait_after": 3},
        ],
        "orders": [
            {"order": "A", "product": "P", "size": 10, "due": 10} | dict(a),
            {"order": "B", "product": "P", "size": 10, "due": 15} | dict(b),
        ],
    }


@pytest.fixture
def ask(tmp_path):
    def options(source, kept=KEPT, progress=None, **named):
        (tmp_path / "kept.csv").write_text(kept)
        if progress:
            named["progress"] = tmp_path / "progress.csv"
            named["progress"].write_text(progress)
        keep = tmp_path / "kept.csv"
        return promise(load_plant(source), keep=keep, product="P", size=10, **named).options

    return options


def figures(options):
    return [(option.end, option.added_cost, option.delayed) for option in options]


def test_each_turn_gives_an_option(ask):
    """The makespan grows by 4 h. A would be 4 h late, and B 3 h."""
    assert figures(ask(document())) == [(10, 11, ["A", "B"]), (14, 7, ["B"]), (18, 4, [])]


@pytest.mark.parametrize("hard_time", [{"deadline": 13}, {"fixed_start": 0, "unit": "Mixer"}])
def test_no_option_breaks_a_hard_time(ask, hard_time):
    assert figures(ask(document(a=hard_time))) == [(14, 7, ["B"]), (18, 4, [])]


def test_it_goes_on_from_progress(ask):
    progress = "order,stage,unit,start,end\nA,mix,Mixer,0,4\nB,mix,Mixer,4,\n"
    (option,) = ask(document(), progress=progress, now=5)
    assert figures([option]) == [(18, 4, [])]
    assert [place.after for place in option.route] == ["B", "B"]


def test_an_order_that_the_schedule_lacks_is_named_once(ask):
    with pytest.warns(InputWarning) as said:
        ask(document(), kept="order,stage,unit,start\nA,mix,Mixer,0\nA,fill,Filler,5\n")
    assert any('has no place for "B", so' in str(each.message) for each in said)


def test_a_schedule_whose_units_wait_in_a_circle_is_refused(ask):
    with pytest.raises(InputError, match="wait for each other"):
        ask(document(a={"after": "B"}))


def test_a_horizon_that_leaves_no_room_is_named(ask):
    with pytest.raises(InputError, match="work ends after the horizon"):
        ask(document(horizon=17))


def test_an_option_can_be_booked_saved_and_evaluated(ask, tmp_path):
    source = document()
    booked = load_plant(
        source | {"orders": [*source["orders"], {"order": "N", "product": "P", "size": 10}]}
    )
    (tmp_path / "kept.csv").write_text(KEPT)
    before = evaluate(plant := load_plant(source), load_schedule(tmp_path / "kept.csv", plant))
    for option, turns in zip(ask(source), ["NAB", "ANB", "ABN"], strict=True):
        rows = [f"{order},mix,Mixer,{4 * at}" for at, order in enumerate(turns)]
        rows += [f"{order},fill,Filler,{4 * at + 5}" for at, order in enumerate(turns)]
        assert all(f"N,{p.stage},{p.unit},{p.nominal_start:g}" in rows for p in option.route)
        (tmp_path / "by_hand.csv").write_text("\n".join(["order,stage,unit,start", *rows]))
        load_schedule(tmp_path / "by_hand.csv", booked).save(tmp_path / "saved.csv")
        after = evaluate(booked, load_schedule(tmp_path / "saved.csv", booked))
        assert (after.completion[0, -1], after.mean - before.mean) == (
            option.end,
            option.added_cost,
        )


def test_the_command(tmp_path, capsys):
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(document()))
    (tmp_path / "kept.csv").write_text(KEPT)
    words = ["promise", str(tmp_path / "plant.yaml"), "--keep", str(tmp_path / "kept.csv")]
    words += ["--product", "P", "--size", "10"]
    assert main([*words, "--json"]) == 0
    option = json.loads(capsys.readouterr().out)["options"][1]
    assert option.pop("route") == [
        {"stage": "mix", "unit": "Mixer", "after": "A", "nominal_start": 4, "nominal_end": 8},
        {"stage": "fill", "unit": "Filler", "after": "A", "nominal_start": 9, "nominal_end": 11},
    ]
    expected = {"end": 14, "unit": "Filler", "added_cost": 7, "delayed": ["B"], "after": "A"}
    assert option == expected | {"nominal_start": 4, "nominal_end": 14}
    assert main(words) == 0
    route = "Mixer (stage mix) after A, then on Filler (stage fill) after A"
    assert f"Option 2 goes on {route}." in capsys.readouterr().out
