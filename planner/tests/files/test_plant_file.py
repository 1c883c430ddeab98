import csv
import dataclasses

import numpy as np
import openpyxl
import pytest
from hypothesis import given, strategies
from plants import two_orders
from toolkit import write_example

from batchsched import InputError, InputWarning, load_plant


def assert_same(plant, other):
    # `_rows` records the file and row that each value came from, which differ by design.
    for one, two in ((plant, other), (plant.rules, other.rules)):
        for name in {field.name for field in dataclasses.fields(one)} - {"rules", "_rows"}:
            assert np.array_equal(getattr(one, name), getattr(two, name)), name


@pytest.fixture
def folder(tmp_path):
    write_example(tmp_path / "plant")
    return tmp_path / "plant"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def test_the_example_is_the_same_plant_in_all_three_forms(folder):
    for name in ("plant.yaml", "plant.xlsx"):
        write_example(folder.parent / name)
        assert_same(load_plant(folder.parent / name), load_plant(folder))


@pytest.mark.filterwarnings("ignore::batchsched.InputWarning")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_as_a_german_spreadsheet_saves_it(folder, encoding):
    for path in folder.iterdir():
        path.write_text(path.read_text().replace("Ochre", "Ölfarbe"), encoding="utf-8")
    expected = load_plant(folder)

    def german(cell):
        if cell.startswith("2027-"):
            return f"{cell[8:10]}.{cell[5:7]}.2027{cell[10:]}"
        return cell.replace(".", ",")

    for path in folder.iterdir():
        header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
        header = [f" {name.upper().replace('_', ' ')} " for name in header]
        lines = [["Übersicht"], [], [*header[::-1], "Note"]]
        lines += [line for row in rows for line in ([*map(german, row[::-1]), "ok"], [])]
        path.write_bytes("\r\n".join(map(";".join, lines)).encode(encoding))
    assert_same(load_plant(folder), expected)


def test_numbers_stored_as_text_in_a_workbook(folder):
    write_example(path := folder.parent / "plant.xlsx")
    book = openpyxl.load_workbook(path)
    for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row):
        cell.value = None if cell.value is None else str(cell.value)
    book.save(path)
    assert_same(load_plant(path), load_plant(folder))


def test_yaml_names_stay_text(tmp_path):
    (tmp_path / "p.yaml").write_text(
        "units: [{unit: NO}]\nrecipes: [{product: 1e3, unit: NO, batch_size: 1, batch_time: 0.1}]\n"
        "orders: [{order: 007, product: 1e3, size: 3, due: 0.25}]"
    )
    plant = load_plant(tmp_path / "p.yaml")
    assert (plant.units, plant.products, plant.orders) == (("NO",), ("1e3",), ("007",))
    assert (plant.time_step, plant.duration[0, 0], plant.due[0]) == (0.05, 6, 5)


def due_in_hours(text):
    document = two_orders(start="2027-03-01")
    document["orders"][0]["due"] = text
    return load_plant(document).due[0]


@pytest.mark.parametrize(
    "text",
    ["2027-03-14 15:00", "2027-03-14T15:00:00", "14.03.2027 15:00", "14/03/2027 15:00"]
    + ["3/14/2027 3:00 PM", "14 Mar 2027 15:00", "March 14, 2027 15:00", "2027/03/14 15:00"]
    + ["Sun 14.03.2027 15:00", "15:00 14.03.2027", "Sunday, 2027-03-14 15:00", "14.03.27 15:00"],
)
def test_date_spellings(text):
    assert due_in_hours(text) == 13 * 24 + 15


def test_with_dots_the_day_comes_first_whatever_stands_beside_them():
    document = two_orders(start="2027-03-01")
    document["orders"][0]["due"], document["orders"][1]["due"] = "Fri 05.03.2027", "3/14/2027"
    assert load_plant(document).due.tolist() == [5 * 24, 14 * 24]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("03/04/2027", "the day or the month may come first"),
        ("Fri 05/03/2027", "the day or the month may come first"),
        ("27-03-14", "the year may come first or last"),
        ("20270305", "without its dashes"),
        ("22:00", "Write a date as"),
        ("2027-03-02 09:15", "due 2027-03-02 09:15 is not a whole number of time steps of 1 hours"),
    ],
)
def test_a_doubtful_date_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        due_in_hours(text)


def test_a_date_years_away_and_a_lopsided_spread_give_warnings():
    with pytest.warns(InputWarning, match="over five years"):
        due_in_hours("27/03/14")
    with pytest.warns(InputWarning, match="mean is above batch_time"):
        load_plant(two_orders(batch_time_spread=4))


def test_a_merged_cell_holds_for_each_of_its_rows_and_a_percentage_is_no_time(tmp_path):
    write_example(path := tmp_path / "plant.xlsx")
    expected, book = load_plant(path), openpyxl.load_workbook(path)
    assert len(set(expected.due[:3])) == 1
    book["orders"].merge_cells("D2:D4")
    book.save(path)
    assert_same(load_plant(path), expected)
    book["recipes"]["D2"].value, book["recipes"]["D2"].number_format = 0.5, "0%"
    book.save(path)
    with pytest.raises(InputError, match='row 2: batch_time "50%" is not a number'):
        load_plant(path)


def test_settings_side_by_side(folder):
    (folder / "settings.csv").write_text("Start,Batch time spread\n2027-03-01,1\n")
    assert load_plant(folder).uncertain_batch_times
    (folder / "settings.csv").write_text("start,time_unit,spread\n2027-03-01,hours,1\n")
    with pytest.raises(InputError, match='unknown setting "spread"'):
        load_plant(folder)


def test_a_point_that_may_group_thousands_is_refused(folder):
    edit(folder / "orders.csv", ",", ";")
    edit(folder / "orders.csv", ";3000;", ";3.000;")
    with pytest.raises(InputError, match='row 2: size "3.000" is ambiguous'):
        load_plant(folder)


def test_a_no_break_space_is_a_space(folder):
    expected = load_plant(folder)
    edit(folder / "recipes.csv", "White matt,Mixer 1", "White\xa0matt,Mixer\xa01")
    assert_same(load_plant(folder), expected)


def test_an_empty_file_is_not_passed_over_in_silence(folder):
    (folder / "cleaning.csv").write_text("")
    with pytest.warns(InputWarning, match="cleaning.csv: is empty"):
        load_plant(folder)


def test_a_bad_start_is_not_buried_under_every_date_that_needs_it(folder):
    edit(folder / "settings.csv", "2027-03-01", "01/03/2027")
    with pytest.raises(InputError, match="ambiguous") as error:
        load_plant(folder)
    assert len(error.value.problems) == 2


def test_nothing_is_rounded_to_the_time_step():
    with pytest.raises(InputError, match="orders, row 1: due 2.5 is not a whole number"):
        due_in_hours(2.5)


def test_every_problem_is_reported_at_once_with_its_place(folder):
    with (folder / "orders.csv").open("a") as file:
        file.write("B1,Whtie matt,5\nA101,Ivory,5\nB2,Ivory,-5\nB3,Ivory,\nB4,Teal,5\n")
    with (folder / "recipes.csv").open("a") as file:
        file.write("Teal,Mixer 9,1,1\n")
    edit(folder / "settings.csv", "makespan_weight", "makespan_wieght")
    with pytest.raises(InputError) as error:
        load_plant(folder)
    for message in [
        'orders.csv, row 32: product "Whtie matt" has no recipe. Did you mean "White matt"?',
        'orders.csv, row 33: order "A101" is already in row 2',
        'orders.csv, row 34: size "-5" must be more than 0',
        "orders.csv, row 35: size is missing",
        'orders.csv, row 36: no unit can make order "B4"',
        'unit "Mixer 9" is not among the units',
        'Did you mean "makespan_weight"?',
    ]:
        assert message in str(error.value)


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("orders", {"size": 10**12}, "limit of 2,000,000 batches"),
        ("recipes", {"batch_time": 10**7}, "limit of 2,000,000 time steps"),
        ("orders", {"due": 10**12}, "limit of 100,000,000 time steps"),
    ],
)
def test_limits(table, change, message):
    document = two_orders()
    document[table][0] |= change
    with pytest.raises(InputError, match=message):
        load_plant(document)


@pytest.mark.filterwarnings("ignore::batchsched.InputWarning")
@given(
    strategies.sampled_from(["units", "recipes", "orders", "cleaning"]),
    strategies.integers(0, 9),
    strategies.one_of(strategies.text(), strategies.floats(), strategies.none()),
)
def test_any_cell_gives_a_plant_or_an_input_error(table, column, value):
    document = two_orders()
    row = document[table][0]
    row[list(row)[column % len(row)]] = value
    try:
        assert len(load_plant(document).orders) == 2
    except InputError as error:
        assert error.problems
