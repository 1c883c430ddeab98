"""Lengths, rates, zones and empty cells as other programs write them, with values found by hand."""

import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from dateutil import tz
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from plants import two_orders

from batchsched import InputError, load_plant
from batchsched.plant import NO_DUE_DATE, NO_PRODUCT

pytestmark = pytest.mark.filterwarnings("ignore::batchsched.InputWarning")


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        ("PT2H", 2),
        ("P1DT1H30M", 25.5),
        ("PT0.5H", 0.5),
        ("0 days 02:00:00", 2),
        ("1 day, 2:30:00", 26.5),
        ("1.02:00:00", 26),
        ("1h30", 1.5),
        ("1:30 h", 1.5),
        (pd.Timedelta(minutes=90), 1.5),
        (np.timedelta64(90, "m"), 1.5),
    ],
)
def test_lengths(cell, hours):
    document = two_orders(time_unit="minutes")
    document["cleaning"][0]["time"] = cell
    assert load_plant(document).cleaning(0)[0, 1] == 60 * hours


def at_a_rate(header, cell):
    document = two_orders()
    document["recipes"] = [{"product": p, "unit": "U", header: cell} for p in ("White", "Black")]
    document["orders"][0]["size"] = 600
    return document | {"columns": [{"table": "recipes", "column": "rate", "header": header}]}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Filling speed (jars/min)", 2),
        ("sachets_per_minute", 2),
        ("Speed per min, nominal", 2),
        ("Speed BPM", 2),
        ("Daily output", 2880),
        ("Speed", "2 tubs/min"),
        ("Speed", "2 cups per minute"),
    ],
)
def test_a_rate_keeps_its_unit_of_time(header, cell):
    assert load_plant(at_a_rate(header, cell)).duration[0, 0] == 5


@pytest.mark.parametrize("header", ["Output (kg/shift)", "Speed (1000 jars/h)", "min per jar"])
def test_a_rate_in_an_unknown_unit_is_refused(header):
    with pytest.raises(InputError, match="is not known"):
        load_plant(at_a_rate(header, 2))


@pytest.mark.parametrize("nothing", [pd.NaT, np.nan, pd.NA, np.datetime64("NaT"), "-"])
def test_empty_cells_of_pandas_and_of_people(nothing):
    document = two_orders()
    document["orders"][0] |= {"due": nothing, "unit": nothing}
    document["units"][0]["last_product"] = nothing
    plant = load_plant(document)
    assert (plant.due[0], plant.last_product[0]) == (NO_DUE_DATE, NO_PRODUCT)


def test_the_settings_may_name_the_unit_of_bare_sizes():
    document = {
        "settings": {"size_unit": "t"},
        "units": [{"unit": "U"}],
        "recipes": [{"product": "P", "unit": "U", "batch_size": "500 kg", "batch_time": 1}],
        "orders": [{"order": "A", "product": "P", "size": 2}],
    }
    plant = load_plant(document)
    assert (plant.size_unit, plant.size[0], plant.batches[0, 0]) == ("t", 2, 4)
    with pytest.raises(InputError, match='size_unit "hours" must be'):
        load_plant(document | {"settings": {"size_unit": "hours"}})


def test_a_clean_unit_needs_no_cleaning_from_any_product():
    document = two_orders() | {"cleaning": [{"from": "*", "to": "*", "time": 2}]}
    document["units"][0]["last_product"] = "CLEAN"
    assert load_plant(document).last_product[0] == NO_PRODUCT


@pytest.mark.parametrize("mark", [-1, "n/a", 9999])
def test_a_struck_out_diagonal(mark):
    grid = {"White": {"White": mark, "Black": 2}, "Black": {"White": 4, "Black": mark}}
    assert load_plant(two_orders() | {"cleaning": grid}).cleaning(0)[:2].tolist() == [
        [0, 2],
        [4, 0],
    ]


def test_a_list_may_name_other_products():
    document = two_orders()
    document["cleaning"] += [{"from": "White", "to": "Hazelnut", "time": 9}]
    with pytest.warns(UserWarning, match='left out "Hazelnut"'):
        assert load_plant(document).cleaning(0).max() == 2


class FixedLikePytz(tz.tzoffset):
    """pytz gives each date one offset, and keeps the zone's name beside it."""

    zone = "Europe/Berlin"


@pytest.mark.parametrize(
    "start",
    [
        "2027-03-27 22:00 Europe/Berlin",
        datetime(2027, 3, 27, 22, tzinfo=tz.gettz("Europe/Berlin")),
        datetime(2027, 3, 27, 22, tzinfo=FixedLikePytz("CET", 3600)),
        pd.Timestamp("2027-03-27 22:00", tz="Europe/Berlin"),
    ],
)
def test_the_hour_that_summer_time_skips(start):
    document = two_orders(start=start, time_step=0.5)
    document["shifts"] = [{"days": "daily", "from": "10:00:00 PM", "to": "2:00:00 AM"}]
    document["orders"][0] |= {"release": "2027-03-28 02:30", "due": "2027-03-28 12:00"}
    plant = load_plant(document)
    assert plant.rules.calendar(0).breaks(0, 50).tolist() == [[2 * 4, 2 * 23]]
    assert (plant.release[0], plant.due[0]) == (2 * 4.5, 2 * 13)


@pytest.mark.parametrize("start", ["06:00 CET+01:00", "6:00 AM CET +0100", "00:00 EST-05:00"])
def test_an_offset_behind_the_name_of_a_zone(start):
    document = two_orders(start=f"2027-03-01 {start}")
    document["orders"][0]["due"] = "2027-03-01T08:00Z"
    assert load_plant(document).due[0] == 3


def workbook(document):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in document.items():
        sheet = book.create_sheet(name)
        rows = [rows] if name == "settings" else rows
        for row in [rows[0].keys(), *(row.values() for row in rows)]:
            sheet.append(list(row))
    return book


def test_day_numbers_of_the_1904_system(tmp_path):
    document = two_orders(start="2027-03-04 00:00")
    document["orders"][0]["due"] = 46451.25 - 1462
    book = workbook(document)
    book.epoch = CALENDAR_MAC_1904
    book.save(tmp_path / "p.xlsx")
    assert load_plant(tmp_path / "p.xlsx").due[0] == 30


@pytest.mark.parametrize("shown_as", ['#,##0.0, "t"', '[<1000]0 "kg";0.0,\\ \\t', '#,##0 "kg"'])
def test_a_format_that_divides_by_a_thousand(tmp_path, shown_as):
    document = two_orders(time_unit="hours")
    for recipe in document["recipes"]:
        recipe["batch_size"] = "500 kg"
    document["orders"][0]["size"], document["orders"][1]["size"] = 2500, "1 kg"
    book = workbook(document)
    book["orders"]["C2"].number_format = shown_as
    book.save(tmp_path / "p.xlsx")
    assert load_plant(tmp_path / "p.xlsx").batches[0, 0] == 5


YAML = """
settings: {start: 2027-03-06 06:00}
units: [{unit: Ö}]
recipes: [{product: P, unit: Ö, batch_size: 500 kg, batch_time: 4}]
orders: [{order: W1, product: P, size: 1,500 kg, due: , release}]
shifts: [{unit: Ö, days: Sat, Sun, from: 06:00, to: 14:00}]
"""


def test_a_comma_does_not_cut_a_value_in_braces(tmp_path):
    (tmp_path / "p.yaml").write_text(YAML, encoding="utf-8")
    plant = load_plant(tmp_path / "p.yaml")
    assert (plant.size[0], plant.rules.calendar(0).hours_a_week) == (1500, 16)


@pytest.mark.parametrize("link", ["[*a{}]", "{{of: *a{}}}"])
def test_a_chain_of_aliases_is_refused(tmp_path, link):
    chain = [f"a{n}: &a{n} {link.format(n - 1)}" for n in range(1, 2000)]
    (tmp_path / "p.yaml").write_text("\n".join(["a0: &a0 x", *chain, "units: [{unit: *a1999}]"]))
    with pytest.raises(InputError, match="line 11: too deep"):
        load_plant(tmp_path / "p.yaml")


def due_at(cell, start="2027-03-16 06:00 Europe/Berlin"):
    document = two_orders(start=start, due_time="17:00", time_step=0.5)
    document["orders"][0]["due"] = cell
    return load_plant(document).due[0] / 2


@pytest.mark.parametrize("day", ["2027-03-16", "16/03/2027", "16-MAR-2027", "Tue 16 Mar 2027"])
def test_due_time_holds_only_for_a_day_alone(day):
    assert due_at(day) == 11
    assert due_at(f"{day} 2pm") == due_at(f"{day} 14h") == 8
    for clock in ("14h30", "1430", "14.30", "14.30h", "2.30 pm", "14:30:00.400", "14:30 CET"):
        assert due_at(f"{day} {clock}") == 8.5, clock


@pytest.mark.parametrize(
    "window",
    [
        "14:00-22:00",
        "08:00-12:00",
        "06:00-10:00",
        "22:00-06:00",
        "9:00-5:00",
        "8-11",
        "0800-1000",
        "08.00-10.00",
        "14:00/22:00",
        "2pm/4pm",
        "8h-10h",
        "08:00:00-10:00:00",
    ],
)
@pytest.mark.parametrize("zone", ["", " Europe/Berlin", " America/New_York"])
def test_a_window_is_no_offset(window, zone):
    with pytest.raises(InputError, match=r"span of time|is not a date"):
        due_at(f"2027-03-16 {window}", f"2027-03-16 06:00{zone}")


@pytest.mark.parametrize(
    ("cell", "zone", "hours"),
    [
        ("2027-03-16T06:00-10:00", "UTC", 10),
        ("2027-03-16 06:00:00-10:00", "UTC", 10),
        ("2027-03-16 06:00 UTC-10:00", "UTC", 10),
        ("2027-03-16 14:00-05:00", "UTC", 13),
        ("2027-03-16 08:00-10:00", "Pacific/Honolulu", 2),
        ("2027-03-17 02:00-04:00", "America/New_York", 20),
        ("2027-03-17 02:00 EDT", "America/New_York", 20),
    ],
)
def test_true_offsets(cell, zone, hours):
    assert due_at(cell, f"2027-03-16 06:00 {zone}") == hours


@pytest.mark.parametrize("zone", ["", " Europe/Berlin"])
def test_the_abbreviation_of_another_zone_is_refused(zone):
    with pytest.raises(InputError, match='"EST", which does not tell the time zone'):
        due_at("2027-03-16 14:00 EST", f"2027-03-16 06:00{zone}")


@pytest.mark.parametrize("cell", ["12.03", "5.04", "15.11"])
def test_a_day_and_month_is_not_read_as_hours(cell):
    with pytest.raises(InputError, match=f"or write {cell} hours"):
        due_at(cell)
    document = two_orders(start="2027-03-16 06:00", time_step=0.01)
    document["orders"][0]["due"] = f"{cell} hours"
    assert load_plant(document).due[0] == round(100 * float(cell))


@pytest.mark.parametrize("clock", ["14:30:00.400", "14:30:00,4", "2:30:00.400 PM"])
def test_a_time_of_day_with_fractions_of_a_second(clock):
    document = two_orders(start="2027-03-16 06:30", due_time=clock)
    document["orders"][0]["due"] = "2027-03-16"
    assert load_plant(document).due[0] == 8


@pytest.mark.parametrize("header", ["Zeit (Minuten)", "Zeit [Sek]", "Dauer in Tagen"])
def test_a_unit_in_another_language_is_refused(header):
    document = two_orders()
    for recipe in document["recipes"]:
        recipe[header] = recipe.pop("batch_time")
    document["columns"] = [{"table": "recipes", "column": "batch_time", "header": header}]
    with pytest.raises(InputError, match="is not known"):
        load_plant(document)


def test_an_unknown_unit_above_due_dates_matters_only_for_numbers():
    document = two_orders(start="2027-03-16 06:00")
    document["orders"] = [{"order": "A", "product": "White", "size": 1, "Frist (Tage)": 2}]
    document["columns"] = [{"table": "orders", "column": "due", "header": "Frist (Tage)"}]
    with pytest.raises(InputError, match='"tage" is not known'):
        load_plant(document)
    document["orders"][0]["Frist (Tage)"] = "2027-03-16 09:00"
    assert load_plant(document).due[0] == 3


def with_a_format(path, column, value, shown_as):
    document = two_orders(time_unit="hours")
    document["recipes"] = [{column: None} | recipe for recipe in document["recipes"]]
    book = workbook(document)
    book["recipes"]["A2"].value, book["recipes"]["A2"].number_format = value, shown_as
    book.save(path / "p.xlsx")
    return load_plant(path / "p.xlsx")


@pytest.mark.parametrize(
    ("value", "shown_as"),
    [(150, "0\\%"), (150, '0.0"%"'), (1.5, "0%"), (1.5, "0.0%_);[Red](0.0%)")],
)
def test_only_a_bare_percent_sign_scales(tmp_path, value, shown_as):
    with pytest.raises(InputError, match='off_spec "150%" is not a chance'):
        with_a_format(tmp_path, "off_spec", value, shown_as)


@pytest.mark.parametrize(
    ("shown_as", "shown"),
    [('0 "min/batch"', "90 min/batch"), ('General" Std"', "90 Std"), ('"ca. "0', "ca. 90")],
)
def test_unknown_letters_in_a_format_are_refused(tmp_path, shown_as, shown):
    with pytest.raises(InputError, match=f'batch_time "{shown}" is not a number'):
        with_a_format(tmp_path, "batch_time", 90, shown_as)


@pytest.mark.parametrize("shown_as", ["0.00E+00", "#,##0.00_);[Red](#,##0.00)", "# ?/?", "@"])
def test_a_format_without_words_changes_nothing(tmp_path, shown_as):
    plant = with_a_format(tmp_path, "batch_time", 90, shown_as)
    assert plant.duration[0, 0] == 2 * 90  # The order takes two batches.


def test_a_workbook_with_an_empty_fill_and_a_carriage_return(tmp_path):
    document = two_orders(time_unit="hours")
    document["orders"][0]["product"] += "_x000D_\n"
    workbook(document).save(tmp_path / "a.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "p.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</fills>", b"<fill/></fills>"))
    assert list(load_plant(tmp_path / "p.xlsx").products) == ["White", "Black"]


COMMENTED = """
settings:
  time_unit: hours #or minutes
units:
  - unit: U # 2000 litres
recipes: #1 of 1
  - {{product: "Red #40", unit: U, batch_size: 1, batch_time: 4}} #slow
orders:
  - order: A
    size: 3 #3 drums
    product: {}
"""


@pytest.mark.parametrize("name", ["Red #40", "Red # 40", "Red #B", "#40"])
def test_a_hash_does_not_cut_a_name(tmp_path, name):
    (tmp_path / "p.yaml").write_text(COMMENTED.format(name))
    with pytest.raises(InputError, match=f'line 11: .* cuts "{name}" short'):
        load_plant(tmp_path / "p.yaml")


def test_true_comments(tmp_path):
    (tmp_path / "p.yaml").write_text(COMMENTED.format('"Red #40" #2'))
    assert load_plant(tmp_path / "p.yaml").batches[0, 0] == 3
