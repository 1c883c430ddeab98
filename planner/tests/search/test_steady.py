"""`keep`: each move pays, a freeze holds, and a result stays as it is."""

import csv
import itertools
import json
import warnings

import numpy as np
import openpyxl
import pytest
from toolkit import Design, document_of, main

from batchsched import InputError, InputWarning, evaluate, load_plant, load_schedule, plan

pytestmark = pytest.mark.effort(0.05)


def two_mixers(**more):
    """Each order takes 2 hours on either mixer."""
    return {
        "settings": {"time_step": 1, "makespan_weight": 0},
        "units": [{"unit": "M1"}, {"unit": "M2"}],
        "recipes": [
            {"product": "White", "unit": unit, "batch_size": 1, "batch_time": 2}
            for unit in ("M1", "M2")
        ],
        "orders": [
            {"order": name, "product": "White", "size": 1, "due": due}
            for name, due in (("A", 2), ("B", 2), ("C", 5))
        ],
    } | more


@pytest.fixture
def all_on_one(tmp_path):
    """B is 2 late, and C 1. With A or B on M2, nothing is."""
    (path := tmp_path / "kept.csv").write_text("order,unit,start\nA,M1,0\nB,M1,2\nC,M1,4\n")
    return path


def test_a_move_is_made_only_if_it_saves_more_than_its_price(all_on_one):
    plant = load_plant(two_mixers())
    cheap, dear = (plan(plant, keep=all_on_one, move_cost=price) for price in (2.9, 3))
    assert (cheap.nominal_cost, cheap.moved, cheap.gain) == (0, 1, 3)
    assert (dear.nominal_cost, dear.moved, dear.gain, dear.moves) == (3, 0, 0, [])


def test_a_freeze_holds_the_orders_that_were_about_to_start(all_on_one):
    plant = load_plant(two_mixers())
    first = plan(plant, keep=all_on_one, freeze=1)
    assert first.moves == [
        {"order": "B", "old_unit": "M1", "unit": "M2", "old_start": 2, "start": 0}
    ]
    second = plan(plant, keep=all_on_one, freeze="150 min")
    assert (second.nominal_cost, [move["order"] for move in second.moves]) == (2, ["C"])


def test_a_rush_order_goes_behind_frozen_ones(all_on_one):
    document = two_mixers()
    document["orders"] += [{"order": "R", "product": "White", "size": 1, "due": 2, "weight": 9}]
    document["orders"][-1]["unit"] = "M1"
    rows = plan(load_plant(document), keep=all_on_one, freeze=1).schedule.rows()
    assert [row["order"] for row in rows][:2] == ["A", "R"]


def test_a_freeze_gives_way_only_as_far_as_a_deadline_needs(all_on_one):
    document = two_mixers()
    document["orders"][1]["deadline"] = 2
    document["orders"][0]["unit"] = "M1"  # Otherwise, to move A would be just as good.
    with pytest.warns(InputWarning, match='could not hold "B": '):
        result = plan(load_plant(document), keep=all_on_one, freeze=10)
    assert [move["order"] for move in result.moves] == ["B"] and result.gain is None


def test_a_freeze_on_a_unit_that_is_down_is_pointed_out(all_on_one):
    plant = load_plant(two_mixers(downtime=[{"unit": "M1", "start": 0, "end": 50}]))
    with pytest.warns(InputWarning, match='holds "A" on a unit that is down'):
        assert plan(plant, keep=all_on_one, freeze=1).moved == 2


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"freeze": -1}, "--freeze"),
        ({"freeze": "soon"}, "--freeze"),
        ({"move_cost": float("nan")}, "move_cost"),
        ({"freeze": 1, "keep": None}, "need a schedule to keep"),
        ({"freeze": 1, "method": "edd"}, "leave out freeze"),
    ],
)
def test_terms_that_make_no_sense_are_refused(all_on_one, options, fault):
    with pytest.raises(InputError, match=fault):
        plan(load_plant(two_mixers()), **{"keep": all_on_one} | options)


@pytest.mark.parametrize("seed", range(4))
def test_the_cost_and_the_price_of_the_moves_are_the_least_of_all_schedules(seed, tmp_path):
    rng = np.random.default_rng(seed)
    document = two_mixers(settings={"time_step": 1})
    document["orders"] = [
        {"order": f"O{n}", "product": "White", "size": int(size), "due": int(due)}
        for n, (size, due) in enumerate(rng.integers(1, [4, 12], (5, 2)))
    ]
    plant, kept, price = load_plant(document), ((0, 1, 2, 3), (4,)), 2.5
    rows = [f"O{o},M{u + 1},{turn}" for u in (0, 1) for turn, o in enumerate(kept[u])]
    (path := tmp_path / "kept.csv").write_text("\n".join(["order,unit,start", *rows]))
    every = [(p[:cut], p[cut:]) for p in itertools.permutations(range(5)) for cut in range(6)]

    def cost(sequences):
        hours = [[2 * document["orders"][order]["size"] for order in each] for each in sequences]
        in_turn = zip(sequences, map(itertools.accumulate, hours), strict=True)
        ends = [pair for orders, times in in_turn for pair in zip(orders, times, strict=True)]
        return max(end for _, end in ends) + sum(max(end - plant.due[o], 0) for o, end in ends)

    def moved(sequences):
        """All but the most that can be said to have kept their unit and their turn."""
        stayed = 0
        for before, after in zip(kept, sequences, strict=True):
            choices = (c for n in range(5) for c in itertools.combinations(before, n))
            stayed += max(len(c) for c in choices if c == tuple(o for o in after if o in c))
        return 5 - stayed

    least = min(cost(each) + price * moved(each) for each in every)
    result = plan(plant, keep=path, move_cost=price)
    assert result.nominal_cost + price * result.moved == least


@pytest.mark.effort(1)
@pytest.mark.slow
@pytest.mark.parametrize("shifts", [False, True])
def test_replanning_a_replanned_schedule_moves_nothing(shifts, tmp_path):
    document = document_of(Design(20, 3, 0.9, 2, new_share=0, lost_share=0, shifts=shifts))
    first = plan(load_plant(document), seconds=0.2)
    for order in document["orders"][-4:]:
        order["due"], order["weight"] = 10, 5
    plant = load_plant(document)
    second = plan(plant, keep=first.schedule)
    second.schedule.save(path := tmp_path / "second.xlsx")
    kept_cost = second.evaluation.mean + second.gain
    assert second.moved > 0 and second.gain > 0.005 * kept_cost * second.moved
    assert plan(plant, keep=path).moved == 0


def test_the_terminal_the_workbook_and_the_page_list_the_moves(all_on_one, capsys, monkeypatch):
    monkeypatch.chdir(all_on_one.parent)
    (all_on_one.parent / "plant.yaml").write_text(json.dumps(two_mixers()))
    words = "plan plant.yaml --keep kept.csv --freeze 1 --out new.xlsx --report new.html"
    assert main(words.split()) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "B M1 M2 2 h 0 h" in lines
    moved = "1 order moved from the earlier schedule. The move lowers the cost by 3.00 hours."
    assert moved in lines
    assert list(openpyxl.load_workbook("new.xlsx")["moves"].values) == [
        ("order", "old_unit", "unit", "old_start", "start", "gain_together"),
        ("B", "M1", "M2", 2, 0, 3),
    ]
    assert "No order moved" not in (all_on_one.parent / "new.html").read_text()
    with warnings.catch_warnings(action="error"):
        load_schedule("new.xlsx", load_plant("plant.yaml"))


def edited(path, edit):
    """The cost of our own file of the schedule at `path`, once its rows are edited."""
    plant = load_plant(two_mixers())
    load_schedule(path, plant).save(path)
    rows = edit(list(csv.DictReader(path.read_text().splitlines())))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(max(rows, key=len)))
        writer.writeheader()
        writer.writerows(rows)
    return evaluate(plant, load_schedule(path, plant)).mean


@pytest.mark.parametrize(
    ("edit", "cost"),
    [
        (lambda rows: rows[::-1], 6),
        (lambda rows: [rows[0], rows[2], rows[1]], 4),
        (lambda rows: [rows[0], rows[1] | {"unit": "M2"}, rows[2]], 0),
        (lambda rows: [*rows[:2], rows[2] | {"unit": "M2"}], 2),
        (lambda rows: [rows[0], rows[1] | {"order": "C"}, rows[2] | {"order": "B"}], 4),
        (lambda rows: [rows[0], rows[2], {"order": "B", "unit": "M2"}], 0),
    ],
)
def test_rows_may_be_moved_without_retiming_them(all_on_one, edit, cost):
    with pytest.warns(InputWarning, match="changed place"):
        assert edited(all_on_one, edit) == cost
    with pytest.warns(InputWarning, match="changed place"):
        assert plan(load_plant(two_mixers()), keep=all_on_one, move_cost=99).nominal_cost == cost


def test_retimed_rows_keep_the_sequence_of_their_times(all_on_one):
    def c_before_b(rows):
        return [rows[0], rows[1] | {"start": 4, "end": 6}, rows[2] | {"start": 2, "end": 4}]

    with pytest.warns(InputWarning, match="not in the order of their starts"):
        assert edited(all_on_one, c_before_b) == 4


def test_a_sort_across_all_units_is_no_new_sequence(all_on_one):
    all_on_one.write_text("order,unit,start\nA,M1,0\nB,M2,0\nC,M1,2\n")
    with pytest.warns(InputWarning, match='sorted by "order"'):
        assert edited(all_on_one, lambda rows: [rows[1], rows[2], rows[0]]) == 0


def test_the_workbook_has_size_batches_cleaning_and_deadline(tmp_path):
    document = two_mixers(cleaning=[{"from": "Red", "to": "White", "time": 3}])
    document["units"] = [{"unit": unit, "last_product": "Red"} for unit in ("M1", "M2")]
    document["orders"] = [{"order": "A", "product": "White", "size": 2.5, "deadline": 40}]
    with warnings.catch_warnings(action="ignore"):  # Red has no recipe.
        plan(load_plant(document)).schedule.save(path := tmp_path / "schedule.xlsx")
    row = dict(zip(*openpyxl.load_workbook(path).active.values, strict=True))
    assert [row[name] for name in ("size", "batches", "cleaning", "deadline")] == [2.5, 3, 3, 40]
