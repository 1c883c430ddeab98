"""Where hard times cannot all be kept: the fewest missed, by the least time, at the least cost."""

import warnings
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from plants import seeds

from batchsched import InputError, InputWarning, evaluate, load_plant, load_schedule, plan


def one_unit(*orders, settings=None, **tables):
    """Each order takes as many hours as its size, and is its own product."""
    names = "ABCD"[: len(orders)]
    document = {
        "settings": {"time_step": 1} | (settings or {}),
        "units": [{"unit": "U"}],
        "recipes": [{"product": n, "unit": "U", "batch_size": 4, "batch_time": 4} for n in names],
        "orders": [
            {"order": name, "product": name, "size": 4} | order
            for name, order in zip(names, orders, strict=True)
        ],
    }
    return load_plant(document | tables)


def best_effort(plant, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = plan(plant, best_effort=True, seconds=0.1, **options)
    sequence = "".join(row["order"] for row in result.schedule.rows())
    return result, sequence, [str(each.message) for each in caught]


@pytest.mark.parametrize("deadlines", [(3, 20), (4, 6)], ids=["hopeless", "a clash"])
def test_the_refusal_names_the_way_out(deadlines):
    with pytest.raises(InputError, match="--best-effort"):
        plan(one_unit(*({"deadline": each} for each in deadlines)), seconds=0.02)


def test_a_deadline_that_is_lost_anyway_costs_no_other_its_own():
    _, sequence, said = best_effort(one_unit({"deadline": 3}, {"deadline": 15, "size": 12}, {}))
    assert sequence == "BAC"
    assert said == ['Order "A" misses its deadline at 3 by 13 h: it ends at 16.']


@pytest.mark.parametrize(("urgent", "expected"), [(0, "AB"), (1, "BA")])
def test_of_equal_misses_it_takes_the_cheapest(urgent, expected):
    orders = [{"deadline": 5}, {"deadline": 5}]
    orders[urgent]["due"] = 4
    assert best_effort(one_unit(*orders), now=0.1)[1] == expected


def test_a_fixed_start_is_put_off_and_never_brought_forward():
    at = [{"unit": "U", "fixed_start": time} for time in (2, 5)]
    _, _, said = best_effort(one_unit(*at, {"due": 4}))
    assert said == ['Order "B" misses its fixed start at 5 by 1 h: it starts at 6.']


def test_forbidden_sequences_and_the_horizon_stay_hard():
    barred = [{"from": first, "to": "D", "time": "forbidden"} for first in "ABC"]
    orders = [{"deadline": 4}, {"deadline": 8}, {"deadline": 12}, {"size": 400}]
    assert best_effort(one_unit(*orders, cleaning=barred))[1][0] == "D"
    with pytest.raises(InputError, match="after the horizon") as refusal:
        best_effort(one_unit({"deadline": 3}, {}, settings={"horizon": 7}))
    assert "--best-effort" not in str(refusal.value)


def test_it_is_the_usual_plan_where_there_is_one():
    result, sequence, said = best_effort(one_unit({"due": 4}, {"deadline": 4}))
    assert (sequence, said, result.nominal_cost) == ("BA", [], 12)


def test_the_other_deadlines_are_still_kept_by_chance():
    """C before B would be cheaper, and keeps B's deadline at nominal times alone."""
    orders = {"deadline": 2}, {"deadline": 12}, {"due": 8}
    result, sequence, said = best_effort(one_unit(*orders, settings={"batch_time_spread": 1}))
    assert sequence == "ABC" and len(said) == 1
    assert result.evaluation.chance_past_deadline == {"A": 1, "B": 0}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_its_file_loads_with_a_warning(tmp_path, suffix):
    plant = one_unit({"deadline": 3}, {"unit": "U", "fixed_start": 1, "deadline": 4})
    result, _, said = best_effort(plant)
    result.schedule.save(tmp_path / f"s.{suffix}")
    with pytest.warns(InputWarning, match="in this best effort") as caught:
        loaded = load_schedule(tmp_path / f"s.{suffix}", plant)
    assert len(caught) == len(said) == 2
    assert evaluate(plant, loaded).mean == result.nominal_cost


def test_only_the_marked_rows_may_miss(tmp_path):
    (tmp_path / "s.csv").write_text("order,unit,start,end,misses\nA,U,0,4,deadline\nB,U,4,8,")
    with pytest.raises(InputError, match='"B" ends at 8') as refusal, pytest.warns(InputWarning):
        load_schedule(tmp_path / "s.csv", one_unit({"deadline": 3}, {"deadline": 7}))
    assert len(refusal.value.problems) == 1


def score(sequences, hours, cleaning, orders):
    """How many deadlines are missed, by how long, and the cost."""
    ends = {}
    for unit, sequence in enumerate(sequences):
        time = 0
        for place, order in enumerate(sequence):
            time += hours[order, unit] + (cleaning[sequence[place - 1], order] if place else 0)
            ends[order] = time
    delays = [max(end - orders[order].get("deadline", end), 0) for order, end in ends.items()]
    lateness = sum(max(end - orders[order]["due"], 0) for order, end in ends.items())
    return np.count_nonzero(delays), sum(delays), max(ends.values()) + lateness


@pytest.mark.slow
@settings(max_examples=12)
@given(seeds)
def test_it_finds_the_exact_optimum(seed):
    rng, count = np.random.default_rng(seed), 6
    hours, cleaning = rng.integers(1, 9, (count, 2)), rng.integers(0, 4, (count, count))
    orders = [
        {"order": str(n), "product": f"P{n}", "size": 1, "due": int(rng.integers(2, 20))}
        | ({"deadline": int(rng.integers(1, 12))} if n < 4 else {})
        for n in range(count)
    ]
    document = {
        "units": [{"unit": "U0"}, {"unit": "U1"}],
        "recipes": [
            {"product": f"P{n}", "unit": f"U{u}", "batch_size": 1, "batch_time": int(hours[n, u])}
            for n, u in product(range(count), range(2))
        ],
        "orders": orders,
        "cleaning": [
            {"from": f"P{a}", "to": f"P{b}", "time": int(cleaning[a, b])}
            for a, b in permutations(range(count), 2)
        ],
    }
    with warnings.catch_warnings(action="ignore"):
        rows = plan(load_plant(document), best_effort=True, seconds=0.2).schedule.rows()
    found = [[int(row["order"]) for row in rows if row["unit"] == unit] for unit in ("U0", "U1")]
    every = product(permutations(range(count)), range(count + 1))
    best = min(score((row[:cut], row[cut:]), hours, cleaning, orders) for row, cut in every)
    assert score(found, hours, cleaning, orders) == best
