"""Files as planners keep them. Each must give the plant of its plain form, or be refused."""

import csv
import re
import warnings
from datetime import date, time, timedelta
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest
from plants import two_orders

from batchsched import InputError, InputWarning, load_plant, load_schedule, plan
from batchsched.plant import FORBIDDEN, NO_DUE_DATE

pytestmark = pytest.mark.effort(0.05)

PLAIN = {
    "units": "unit\nU",
    "recipes": "product,unit,batch_size,batch_time\nWhite,U,1000,2\nBlack,U,1000,1.5",
    "orders": "order,product,size,due\nA,White,4500,14\nB,Black,1000,30",
    "cleaning": "from,to,time\nWhite,Black,2\nBlack,White,4",
    "settings": "setting,value\nstart,2027-03-04 00:00",
}
RECIPES, ORDERS = "product,unit,batch_size,", "order,product,size,"


@pytest.fixture
def read(tmp_path_factory):
    """The plain plant with some tables changed, and its warnings."""

    def read(**changes):
        folder = tmp_path_factory.mktemp("plant")
        for name, text in (PLAIN | changes).items():
            if text is not None:
                (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        return with_warnings(folder)

    return read


def with_warnings(source, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return load_plant(source, **options), " ".join(str(each.message) for each in caught)


def facts(plant):
    times = plant.duration, plant.due, plant.cleaning_tables
    return plant.orders, plant.batches.tolist(), *((t * plant.time_step).tolist() for t in times)


def dues(first, second, header="due"):
    return {"orders": f"{ORDERS}{header}\nA,White,4500,{first}\nB,Black,1000,{second}"}


def batch_times(first, second, header="batch_time"):
    return {"recipes": f"{RECIPES}{header}\nWhite,U,1000,{first}\nBlack,U,1000,{second}"}


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        (batch_times("120 min", "1h 30min"), ""),
        (batch_times("2 hours", "1:30"), ""),
        (batch_times(120, 90, "Batch time (min)"), ""),
        (batch_times(120, 90, "Processing time in minutes"), ""),
        (batch_times(7200, "1.5 h", "batch_time [s]"), ""),
        (
            {"recipes": f"{RECIPES}batch_time\n,,kg,min\nWhite,U,1000,120\nBlack,U,1 t,90"},
            "read in kg",
        ),
        ({"orders": 'order,product,size,due\nA,White,"4,500",14\nB,Black,1000,30'}, "as 4500"),
        ({"orders": PLAIN["orders"] + "\nTotal,,5500,"}, "row 4, as a total"),
        ({"orders": PLAIN["orders"] + "\n,,5500,"}, "row 4, as a total"),
        ({"orders": "Order No.,Item,Qty,Due date\nA,White,4500,14\nB,Black,1000,30"}, ""),
        (dues("14,kg", "30,kg", "due,unit"), 'holds "kg"'),
        (dues("2027-03-04 14:00", "2027-03-05 06:00", "Needed by"), ""),
        (dues(46450.58333, 46451.25), "as the date 2027-03-04 14:00"),
        (
            dues("2027-03-04 14:00", "2027-03-05")
            | {"settings": PLAIN["settings"] + "\ndue_time,6:00"},
            "",
        ),
        (
            dues("2027-03-04 15:00 UTC+1", "2027-03-05 01:30 GMT-4:30")
            | {"settings": PLAIN["settings"] + " UTC"},
            "",
        ),
        (dues(14, 30, "Basic end") | {"columns": "table,column,header\norders,due,Basic end"}, ""),
        ({"cleaning": None, "Changeovers": PLAIN["cleaning"]}, ""),
        (
            {
                "cleaning": None,
                "CIP": PLAIN["cleaning"],
                "columns": "table,column,header\ncleaning,,CIP",
            },
            "",
        ),
        ({"cleaning": ",White,Black\nWhite,-,2\nBlack,4,-"}, ""),
        (
            {"cleaning": "(min);Black;Teal;White\nWhite;120;9;\nBlack;;9;240\nTeal;9;;9"},
            '"Teal"',
        ),
        ({"cleaning": "to \\ from,White,Black\nWhite,,4\nBlack,2,"}, "from column to row"),
        ({"cleaning": '"To\nFrom",White,Black\nWhite,,4\nBlack,2,'}, "from column to row"),
        ({"cleaning": '"Cleaning\n(min)",White,Black\nWhite,,120\nBlack,240,'}, ""),
        ({"cleaning": "from,to,time\n*,*,2\nBlack,*,4\n*,White,9"}, ""),
        (
            {"cleaning": "In minutes (v3)\nfrom,to,time\nWhite,Black,120\nBlack,White,240"},
            "",
        ),
        ({"cleaning": ",White,Black\nWhite,,120\nBlack,240,\nAll times in minutes,,"}, ""),
        ({"cleaning": "Next / Previous,White,Black\nWhite,,4\nBlack,2,"}, "from column to row"),
        ({"cleaning": ",,To,\n,,White,Black\nFrom,White,,2\n,Black,4,"}, ""),
        ({"cleaning": ",White,Black\nWhite,,2\n*,4,"}, ""),
        ({"recipes": ",,,min\n" + batch_times(120, 90)["recipes"]}, ""),
        (batch_times("120,120", "90,90", "Batch time (min),Batch time max (min)"), ""),
        (
            batch_times(120, 90, "Minutes per batch")
            | {"columns": "table,column,header\nrecipes,batch_time,Minutes per batch"},
            "",
        ),
        (
            {"recipes": PLAIN["recipes"].replace("batch_size", "batch_size (kg)")}
            | {"orders": f"{ORDERS}UoM,due\nA,White,4.5,t,14\nB,Black,1000,kg,30"},
            "",
        ),
        ({"orders": PLAIN["orders"].replace("\nB", f"\n{ORDERS}due\nB")}, ""),
        ({"orders": PLAIN["orders"] + "\nTotal,Black,1000,\nTotal,2 orders,5500,"}, "rows 4, 5"),
        (dues("14,1200", "30,900", "due,Weight"), "If it is a mass"),
        ({"notes": "Ask about the pump"}, ""),
    ],
)
def test_the_same_plant_in_other_words(read, changes, warning):
    plant, warned = read(**changes)
    assert facts(plant) == facts(read()[0])
    assert warning in warned and bool(warning) == bool(warned)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            dues("2027-03-04 14:00", "", "Basic end"),
            "orders,ignore,Basic end",
        ),
        (dues("14,U", "30,U", "due,Where"), "names of units"),
        (dues("14,1", "30,2", "Needed by,Delivery date"), "could each be due"),
        ({"orders": "Nr,product,size\nA,White,1"}, "orders,ignore,Nr"),
        ({"columns": "table,column,header\norders,release,Ready"}, 'no header "Ready"'),
        (
            {"cleaning": None, "CIP": ",White,Black\nWhite,,2\nBlack,4,"},
            "ignore,,CIP",
        ),
        ({"Stops": "unit,start,end\nU,1,2"}, "ignore,,Stops"),
        ({"cleaning": ",White,Blak\nWhite,,2\nBlak,4,"}, 'Did you mean "Black"'),
        ({"orders": ORDERS + "due\nA,White,4 kg,1\nB,Black,4 l,1"}, "other sizes are in"),
        ({"orders": PLAIN["orders"] + "\n,,700,"}, "order is missing"),
        ({"orders": "Job,Item,Qty\nC,White,1\n" + PLAIN["orders"]}, "row 3: a second header"),
        ({"orders": ORDERS + "due\nA,White,2 t,1\nB,Black,2000 kg,1"}, "batch_size has no unit"),
        ({"orders": ORDERS + "due\nA,White,2000,1\nB,Black,2 t,1"}, "row 2: size has no unit"),
        (dues("14,U", "30,V", "due,line"), 'unit "V" is not among'),
        (dues("14,1", "30,1", "due,line") | {"units": "unit\nU\n1"}, "line may hold units"),
        (dues("14,", "30,2027-03-05", "due,Must finish by"), '"Must finish by": 2027'),
        (dues("2027-03-05", "", "Receive by"), '"Receive by": 2027'),
        ({"Summer holiday": "Day\n2027-08-01"}, "ignore,,Summer holiday"),
        ({"downtime": "date,start,end\n2027-03-05,8,10"}, '"date": 2027'),
        ({"holidays": "start,end\n1,2", "outages": "start,end (min)\n3,400"}, "another unit"),
        (batch_times("2 kg", 1), "is not a number"),
        ({"shifts": "days,from,to\nMon-Fry,6:00,25:00"}, "no set of days"),
        ({"recipes": "Zeiten in Tagen\n" + PLAIN["recipes"]}, '"tagen" is not known'),
        (
            {"history": "product,start,end\nWhite,2027-03-01 06:00-14:00,2027-03-01 14:00"},
            "06:00-14",
        ),
    ],
)
def test_what_may_be_misread_is_refused_with_the_cure(read, changes, message):
    with pytest.raises(InputError) as error:
        read(**changes)
    assert message in str(error.value)


def test_the_most_specific_cleaning_rule_wins():
    document = two_orders()
    document["units"].append({"unit": "V"})
    document["recipes"].append(document["recipes"][1] | {"product": "Grey"})
    for recipe in document["recipes"][1:]:
        recipe["family"] = "Dark"
    rules = [
        ("Dark", "Dark", 1),
        ("*", "*", 2),
        ("Grey", "*", 3),
        ("Dark", "White", 4),
        ("Grey", "Grey", 5),
    ]
    document["cleaning"] = [{"from": a, "to": b, "time": time} for a, b, time in rules]
    document["cleaning"].append({"from": "*", "to": "White", "time": 6, "unit": "V"})
    plant = load_plant(document)  # White, Black, Grey
    assert plant.cleaning(0)[:3].tolist() == [[0, 2, 2], [4, 0, 1], [3, 3, 5]]
    assert plant.cleaning(1)[:3, 0].tolist() == [0, 6, 6]


def test_yes_takes_the_unlisted_cleaning_and_no_forbids(read):
    settings = PLAIN["settings"] + "\nunlisted_cleaning,0.5"
    plant, _ = read(cleaning=",White,Black\nWhite,Yes,yes\nBlack,NO,Y", settings=settings)
    assert plant.cleaning(0)[:2].tolist() == [[0, 1], [-1, 0]]


def test_an_exports_midnight_is_no_time_of_day_and_its_year_9999_is_no_date(read):
    settings = PLAIN["settings"] + "\ndue_time,24:00"
    plant, warned = read(**dues("2027-03-05 00:00:00", "9999-12-31 00:00:00"), settings=settings)
    assert plant.due.tolist() == [48 / plant.time_step, NO_DUE_DATE]
    assert "due_time holds" in warned and "as none" in warned


@pytest.mark.parametrize(
    ("rows", "hours"),
    [
        ("date\n2027-03-05", (24, 48)),
        ("date\n46451", (24, 48)),
        ("date\n2027-03-05 00:00:00", (24, 48)),
        ("date\n2027-03-28", (576, 599)),  # when summer time begins
        ("start,duration\n2027-03-05 08:00,90 min", (32, 33.5)),
    ],
)
def test_downtime_without_an_end(read, rows, hours):
    plant, _ = read(downtime=rows, settings=PLAIN["settings"] + " Europe/Berlin")
    assert [step * plant.time_step for step in plant.rules.calendar(0).downtime[0]] == [*hours]


def test_a_grid_for_one_machine_leaves_the_others_alone(read):
    grid = "Machine,,White,Black\nV,White,,2\nV,Black,4,"
    settings = PLAIN["settings"] + "\nunlisted_cleaning,0"
    plant, _ = read(units="unit\nU\nV", cleaning=grid, settings=settings)
    assert [plant.cleaning(unit).max() * plant.time_step for unit in (0, 1)] == [0, 4]


@pytest.mark.parametrize("seed", range(5))
def test_a_step_is_chosen_for_rates_and_long_decimals(seed):
    rate, hours = np.random.default_rng(seed).uniform(1, 9, 2).tolist()
    document = two_orders() | {"settings": {}}
    document["recipes"] = [
        {"product": "White", "unit": "U", "rate": f"{rate / 60:.12f} per min"},
        document["recipes"][1] | {"batch_time": hours},
    ]
    plant, warned = with_warnings(document)
    a_first = 15 / rate + 2 + hours + 2 * max(15 / rate - 3, 0) + max(15 / rate + hours - 18, 0)
    exact = min(a_first, hours + 15 / rate + 2 * max(hours + 15 / rate - 3, 0))
    assert plan(plant).nominal_cost == pytest.approx(exact, rel=0.005)
    assert "the time step is" in warned


def test_an_export_with_lines_and_its_own_headers(tmp_path):
    (tmp_path / "o.csv").write_text(
        "Doc;Pos;Material;Qty\nSO-7;1;White;5\nSO-7;2;Black;5\nSO-8;1;Black;5"
    )
    document = two_orders() | {"orders": None}
    document["columns"] = [
        {"table": "orders", "column": ours, "header": theirs}
        for ours, theirs in [("order", "Doc"), ("line", "Pos")]
    ]
    plant = load_plant(document, orders=tmp_path / "o.csv")
    assert plant.orders == ("SO-7/1", "SO-7/2", "SO-8/1")
    (tmp_path / "s.csv").write_text("order,line,unit,start\nSO-7,2,U,0\nSO-8,,U,3\nSO-7/1,,U,6")
    assert len(load_schedule(tmp_path / "s.csv", plant).rows()) == 3


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in PLAIN.items():
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append(row)
    return book


def test_cells_that_a_spreadsheet_has_typed(book, tmp_path):
    book["orders"]["D3"], book["orders"].row_dimensions[2].hidden = date(2027, 3, 4), True
    book["settings"].append(["due_time", timedelta(hours=24)])
    book.create_sheet("Shifts").append(["Days", "Start", "End"])
    book["Shifts"].append(["Mo, Tu", time(22), time(6)])
    book.save(tmp_path / "p.xlsx")
    plant, warned = with_warnings(tmp_path / "p.xlsx")
    assert plant.due[1] * plant.time_step == 24 and "hidden row 2" in warned
    assert plant.rules.calendar(0).hours_a_week == 16


def test_what_a_cell_shows_is_what_it_means(book, tmp_path):
    book["recipes"]["D2"], book["recipes"]["D2"].number_format = 90, '0 "min"'
    book["orders"]["D2"] = date(2027, 3, 4)
    book["orders"]["D2"].number_format = "[$-de-CH]dd.mm.yyyy"
    book["settings"].append(["due_time", "17:00"])
    book.remove(book["cleaning"])
    grid = book.create_sheet("cleaning")
    for row in [None, "White", "Black"], ["White", 0, 1], ["Black", "forbidden"]:
        grid.append(row)
    grid.merge_cells("B3:C3")
    book.save(tmp_path / "p.xlsx")
    plant, _ = with_warnings(tmp_path / "p.xlsx")
    assert [plant.batch_time[0, 0] * plant.time_step, plant.due[0] * plant.time_step] == [1.5, 17]
    assert plant.cleaning(0)[1].tolist() == [FORBIDDEN, FORBIDDEN]


def test_a_hidden_sheet_does_not_win_over_a_visible_one(book, tmp_path):
    book.copy_worksheet(book["orders"]).title = "Order book"
    book["orders"].sheet_state = "hidden"
    book.save(tmp_path / "p.xlsx")
    with pytest.raises(InputError, match='"Order book": order'):
        with_warnings(tmp_path / "p.xlsx")


def test_work_that_is_done_needs_its_end(tmp_path):
    (tmp_path / "p.csv").write_text("order,unit,start,status\nA,U,0,Done")
    with pytest.raises(InputError, match="row 2: is .done., but has no end"):
        plan(load_plant(two_orders()), progress=tmp_path / "p.csv", now=6)


def test_a_formula_that_was_saved_as_zero_is_refused(book, tmp_path):
    book["orders"]["D2"] = "=7*2"
    book.save(tmp_path / "plain.xlsx")
    with ZipFile(tmp_path / "plain.xlsx") as plain, ZipFile(tmp_path / "p.xlsx", "w") as copy:
        for name in plain.namelist():  # as XlsxWriter does
            copy.writestr(name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>0</v>", plain.read(name)))
    assert openpyxl.load_workbook(tmp_path / "p.xlsx", data_only=True)["orders"]["D2"].value == 0
    with pytest.raises(InputError, match="row 2: due .a formula that was never calculated"):
        load_plant(tmp_path / "p.xlsx")


def test_progress_is_read_from_the_visible_sheet(tmp_path):
    book = openpyxl.Workbook()
    for sheet, end in ((book.active, 4), (book.create_sheet("Now"), 5)):
        sheet.append(["order", "unit", "start", "end"])
        sheet.append(["A", "U", 0, end])
    book.active = 1
    book["Sheet"].sheet_state = "hidden"
    book.save(tmp_path / "p.xlsx")
    with pytest.warns(InputWarning, match='read the sheet "Now", and not "Sheet"'):
        result = plan(load_plant(two_orders()), progress=tmp_path / "p.xlsx", now=6)
    assert result.schedule.rows()[0]["end"] == 5
