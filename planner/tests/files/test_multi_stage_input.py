"""Stages, waits, washes and crews in a plant's file, and routings as systems export them."""

import warnings

import numpy as np
import pytest

from batchsched import InputError, build_scenarios, evaluate, load_plant, plan

pytestmark = pytest.mark.effort(0.05)

PLAIN = {
    "units": "unit\nM\nF",
    "recipes": "product,stage,unit,batch_size,batch_time\nP,Mix,M,1,4\nP,Fill,F,1,2",
    "orders": "order,product,size\nA,P,1\nB,P,1\nC,P,1",
}


@pytest.fixture
def read(tmp_path_factory):
    def read(**tables):
        folder = tmp_path_factory.mktemp("plant")
        for name, text in (PLAIN | tables).items():
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as caught:
            return load_plant(folder), " ".join(str(each.message) for each in caught)

    return read


def with_columns(table, *cells):
    lines = zip(PLAIN[table].splitlines(), cells, strict=True)
    return {table: "\n".join(f"{line},{cell}" for line, cell in lines)}


def routing(header, fill, mix):
    """Filling stands first."""
    return f"product,unit,rate,{header}\nP,F,1,{fill}\nP,M,1,{mix}"


def units_in_turn(plant):
    return [plant.units[plant.can_make[task].argmax()] for task in plant.route(0)]


def waited_for(plant, order):
    first = plant.route(plant.orders.index(order)).start
    return [plant.orders[task] for task in plant.rules.waits_for.get(first, ())]


@pytest.mark.parametrize(
    "columns",
    [
        *((name, "0020", "0010") for name in ("Op", "Operation No.", "Step", "Sequence")),
        ("Operation", 100, 20),
        ("OpSeq", "20.0", "10.0"),
        ("stage", "Op 100", "Op 20"),
        ("Step name", "20 Filling", "10 Mixing"),
        ("Operation name,Op No", "Filling,20", "Mixing,10"),
        ("Operation,Description", "20,Filling", "10,Mixing"),
    ],
)
def test_a_routing_is_read_in_the_order_of_its_numbers(read, columns):
    assert units_in_turn(read(recipes=routing(*columns))[0]) == ["M", "F"]


def test_named_steps_are_in_the_order_of_their_rows(read):
    plant, _ = read(recipes=routing("Operation", "Rinse", "Blend"))
    assert units_in_turn(plant) == ["F", "M"]
    _, warned = read(recipes=routing("stage", "Fill", "Mix") + "\nQ,M,1,mix\nQ,F,1,Fill")
    assert '"Q" passes "Mix" before "Fill", and "P" the other way round' in warned


def test_a_slip_in_a_product_does_not_shorten_its_route_unseen(read):
    _, warned = read(recipes=PLAIN["recipes"].replace("P,Fill", "p.,Fill"))
    assert 'row 3: "p." and "P" are two products' in warned


def test_a_plant_without_such_rules_is_not_asked_about_them(read):
    plant, _ = read(recipes=routing("Operation", "10", "10"), crews="Team,Leader\nA,Kim")
    assert not plant.rules.is_multi_stage


@pytest.mark.parametrize("cell", ['"A, B"', "A;B", "A | B", "A and B", "A B", '"A\nB"', '"A,B,A,"'])
def test_after_takes_several_orders(read, cell):
    plant, _ = read(**with_columns("orders", "Predecessors", "-", "", cell))
    assert waited_for(plant, "C") == ["A", "B"]


def test_after_takes_lists_lines_and_names_with_commas():
    orders = [
        {"order": "Smith, J"},
        {"order": 7, "line": 1},
        {"order": 7, "line": 2},
        {"order": "X", "after": [7, "Smith, J"]},
        {"order": "Y", "after": "Smith, J, 7/2"},
    ]
    document = {
        "units": [{"unit": "M"}],
        "recipes": [{"product": "P", "unit": "M", "rate": 1}],
        "orders": [order | {"product": "P", "size": 1} for order in orders],
    }
    plant = load_plant(document)
    assert waited_for(plant, "X") == ["7/1", "7/2", "Smith, J"]
    assert waited_for(plant, "Y") == ["Smith, J", "7/2"]


def test_nothing_waits_for_a_closed_order(read):
    plant, warned = read(**with_columns("orders", "status,after", "closed,", "open,", "open,A;B"))
    assert waited_for(plant, "C") == ["B"] and 'after names the closed "A"' in warned


def test_an_order_may_have_the_name_of_a_task(read):
    plant, _ = read(orders="order,product,size,after\nA,P,1,\nA (stage Mix),P,1,A")
    assert len(set(plant.orders)) == 4 and waited_for(plant, "A (stage Mix)") == ["A"]


def test_a_unit_binds_its_stage_and_a_fixed_start_the_first(read):
    recipes = PLAIN["recipes"] + "\nP,Mix,N,1,4\nP,Fill,N,1,2"
    orders = "order,product,size,unit,fixed_start\nA,P,1,F,6"
    plant, warned = read(units="unit\nM\nF\nN", recipes=recipes, orders=orders)
    assert plant.can_make.tolist() == [[True, False, True], [False, True, False]]
    assert plant.rules.fixed_starts == {0: 6 / plant.time_step}
    assert 'is that of its first stage, "Mix"' in warned


CREWED = with_columns("units", "crew", "Day", "Day")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (with_columns("orders", "after", "", "", "b"), 'row 4: after "b" .* Did you mean "B"'),
        (with_columns("orders", "after", "", "", "Z9"), "has left the order book, take it out"),
        (with_columns("orders", "after", "", "", "2027-03-01"), "is a date"),
        (with_columns("orders", "after", "A", "", ""), 'order "A" is after itself'),
        (
            with_columns("orders", "after", "B", "C", "B"),
            'row 3: .* circle.*: "B" is after "C", which is after "B"',
        ),
        (with_columns("units", "wash_every", 8, ""), "row 2: wash_every and wash_time go together"),
        (with_columns("units", "wash_time", "", 1), "row 3: wash_every and wash_time go together"),
        (with_columns("units", "wash_every,wash_time", "8,0", ","), 'wash_time "0" must be more'),
        (with_columns("units", "wash_every,wash_time", "0,0", ","), "leave both empty"),
        (
            with_columns("units", "wash_every,wash_time", "3,1", "2,1"),
            'row 2: a batch of "P" takes 4 hours, but "M" must be washed after 3,[^\n]*$',
        ),
        (
            with_columns("units", "wash_every,wash_time", "8,0.5", ",")
            | {"settings": "setting,value\ntime_step,1"},
            "wash_time 0.5 is not a whole number of time steps",
        ),
        (with_columns("units", "CIP interval", 8, 8), '"CIP interval": 8'),
        (with_columns("recipes", "Wait time", 8, 0), '"Wait time": 8'),
        (CREWED | {"crews": "crew\nDays"}, 'crew "Day" is not among the crews. Did you mean'),
        (CREWED | {"crews": "crew,size\nDay,0"}, "Give 1, 2 or more"),
        (CREWED | {"crews": "crew,size\nDay,1.5"}, "Give 1, 2 or more"),
        (CREWED | {"crews": "crew\nDay\nDay"}, 'crew "Day" is already in row 2'),
        (with_columns("units", "crew", "Day", "day"), "Spell them alike"),
        ({"recipes": routing("stage", "", "Mix")}, "row 2: stage is missing"),
        ({"recipes": routing("stage", "MIX", "Mix")}, 'has the stages "MIX" and "Mix"'),
        ({"recipes": routing("stage", "010", "10.0")}, 'has the stages "010" and "10.0"'),
        ({"recipes": PLAIN["recipes"] + "\nP,Mix,M,2,5"}, 'at stage "Mix" is already in row 2'),
        ({"recipes": routing("stage,Op", "Make,20", "Make,10")}, '"Op": 20 | 10'),
        ({"recipes": routing("Sequence,Operation", "0,20", "0,10")}, "could each be stage"),
        ({"recipes": routing("Task", 20, 10)}, '"Task": 20 | 10'),
    ],
)
def test_a_fault_is_named(read, tables, message):
    with pytest.raises(InputError, match=message):
        read(**tables)


def test_a_crew_has_the_size_one_unless_its_table_says_more(read):
    assert [crew[:3] for crew in read(**CREWED)[0].rules.crews] == [("Day", 1, (0, 1))]
    plant, warned = read(**CREWED, crews="crew,size\nDay,2\nNight,")
    assert [crew[:3] for crew in plant.rules.crews] == [("Day", 2, (0, 1))]
    assert 'no unit has the crew "Night"' in warned


def test_the_time_step_fits_washes_and_waits(read):
    washed = with_columns("units", "wash_every,wash_time", "7.5,20 min", ",")
    plant, _ = read(**washed, **with_columns("recipes", "wait_after", "15 min", ""))
    assert plant.time_step * 60 == pytest.approx(5)
    assert plant.rules.washes == {0: (90, 4)} and plant.wait_after[0, 0] == 3


def test_the_horizon_allows_for_waits_and_for_units_that_work_on_other_days(read):
    """Each order takes a week, since it passes from Monday's unit to Friday's."""
    chain = "order,product,size,after\nO0,P,1," + "".join(f"\nO{n + 1},P,1,O{n}" for n in range(11))
    plant, _ = read(
        orders=chain,
        shifts="days,from,to,unit\nMon,00:00,24:00,M\nFri,00:00,24:00,F",
        settings="setting,value\nstart,2027-03-01 00:00\npause,anywhere\ntime_step,1",
        **with_columns("recipes", "wait_after", 0, 3),
    )
    end = plan(plant).evaluation.completion.max()
    assert end == 11 * 168 + 4 * 24 + 5 <= plant.horizon


TWICE = "product,stage,unit,batch_size,batch_time\nP,10,M,1,4\nP,20,F,1,2\nP,30,M,1,9"


def test_a_history_is_fitted_to_each_stage(read):
    log = "product,unit,Operation,time\nP,M,0010,5\nP,M,30,8\nP,,20,3\nP,F,40,1"
    plant, warned = read(recipes=TWICE, history=log)
    medians = [
        plant.distributions.each[plant.distributions.of_campaign[task].max()].median
        for task in plant.route(0)
    ]
    assert np.multiply(medians, plant.time_step) == pytest.approx([5, 3, 8])
    assert "row 5, at a stage that" in warned
    with pytest.raises(InputError, match="row 6, with no stage"):
        read(recipes=TWICE, history=f"{log}\nP,M,,6")


def test_own_draws_name_the_stage_where_the_unit_serves_several(read):
    plant, _ = read(recipes=TWICE, orders="order,product,size\nA,P,1")
    draws = {"recipes": {("P", "M", "30"): [5, 6]}, "orders": {("A", "F"): [1, 3]}}
    result = evaluate(plant, plan(plant).schedule, build_scenarios(plant, **draws))
    assert result.mean == (4 + 1 + 5 + 4 + 3 + 6) / 2
    with pytest.raises(InputError, match='serves the stages "10", "30"'):
        build_scenarios(plant, orders={("A", "M"): [1]})
