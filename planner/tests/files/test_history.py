"""A history of past batches: how it is read and fitted, and what `check` says of it."""

import csv
import json
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml
from pytest import approx
from risky_plants import every_kind, hours_drawn, one_batch, quietly, rows_of

from batchsched import InputError, InputWarning, load_plant, plot_fits

pytestmark = pytest.mark.effort(0.05)

TEN = [3.0, 3.4, 3.6, 3.8, 3.9, 4.1, 4.2, 4.4, 4.6, 5.0]
WEEKDAYS = [{"days": "Mon-Fri", "from": "06:00", "to": "22:00"}]


def as_a_table(rows):
    header = list(dict.fromkeys(name for row in rows for name in row))
    return [header, *([row.get(name) for name in header] for row in rows)]


def write_csv(path, rows):
    path.parent.mkdir(exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(as_a_table(rows))


def write_workbook(path, tables):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in as_a_table(rows):
            sheet.append(row)
    book.save(path)


@pytest.fixture
def run(run):
    def with_a_plant(line, document=None):
        if document:
            Path("plant.yaml").write_text(yaml.safe_dump(document))
        return run(line)

    return with_a_plant


def fit_of(document, recipe=("P", "U"), **options):
    return quietly(document, **options).history.fits[recipe]


def dated(*spans):
    return [{"product": "P", "start": start, "end": end} for start, end in spans]


def with_recipes(document, *recipes):
    document["units"].append({"unit": "V"})
    more = [{"product": p, "unit": u, "batch_size": 1, "batch_time": 8} for p, u in recipes]
    return document | {"recipes": document["recipes"] + more}


@pytest.mark.parametrize(
    "span",
    [
        ("2020-02-13 06:00", "2020-02-13 10:30"),
        ("2020-02-13T06:00:00.000Z", "2020-02-13T11:30:00+01:00"),
        ("13/02/2020 22:00", "14/02/2020 02:30"),
        ("13.02.20 19:30", "13.02.20 24:00"),
        ("2/13/2020 11:00 AM", "2/13/2020 3:30 PM"),
        ("13 Feb 2020 06:00", "Thu 13 February 2020 10:30"),
        (datetime(2020, 2, 13, 6), datetime(2020, 2, 13, 10, 30)),
        (43874.25, 43874.4375),  # a spreadsheet's day numbers
        (-10, -5.5),
    ],
)
@pytest.mark.parametrize("settings", [{}, {"start": "2027-03-01 06:00"}])
def test_a_start_and_an_end_stand_for_the_time(span, settings):
    assert fit_of(one_batch(history=dated(span), **settings)).times == approx([4.5])


def test_only_working_time_counts():
    history = dated(
        ("2025-01-03 20:00", "2025-01-06 09:00"),  # over a weekend: 2 + 3
        ("2025-01-07 06:00", "2025-01-07 12:00"),  # less 2 of downtime
        ("2025-07-01T02:00Z", "2025-07-01T07:00Z"),  # 04:00 to 09:00, so 2 before the shift
        ("2025-01-08 20:00", "2025-01-08 23:30"),  # into overtime
        ("2025-01-11 08:00", "2025-01-11 12:30"),  # on a Saturday
        ("2025-01-09 19:00", "2025-01-10 06:00"),  # booked as the next shift began
    )
    document = one_batch(history=history, start="2027-03-01 06:00 Europe/Berlin")
    document["shifts"] = WEEKDAYS
    document["downtime"] = [{"start": "2025-01-07 08:00", "end": "2025-01-07 10:00"}]
    assert fit_of(document).times.tolist() == [5, 4, 5, 3.5, 4.5, 3]
    document["settings"]["start"] = "2027-03-01 06:00"
    with pytest.raises(InputError, match="row 3: start has a time zone"):
        load_plant(document)


def test_the_night_in_which_summer_time_begins_is_shorter():
    history = dated(("2026-03-29 00:00", "2026-03-29 05:00"))
    assert fit_of(one_batch(history=history, start="2027-03-01 06:00 Europe/Berlin")).times == [4]


def test_times_may_name_their_units():
    history = [{"Material": "P", "Duration (min)": time} for time in (240, "3 h", "270.0")]
    assert fit_of(one_batch(history=history)).times == approx([4, 3, 4.5])


def test_the_nominal_time_stays_or_is_the_median():
    for listed, nominal in (5, 5), (None, 4):
        plant = load_plant(one_batch({"batch_time": listed}, rows_of(TEN)))
        assert plant.batch_time.item() * plant.time_step == approx(nominal)


def test_a_constant_history_gives_constant_times_in_place_of_the_spread():
    assert hours_drawn(one_batch({"batch_time_std": 2}, rows_of([4.5] * 12)), 100) == approx(4.5)


def test_two_humps_stay_two():
    hours = hours_drawn(one_batch(history=rows_of([4] * 150 + [8] * 50)), 5000)
    assert (hours > 6).mean() == approx(0.25, abs=0.02) and hours.mean() == approx(5, rel=0.02)
    assert ((hours > 4.6) & (hours < 7)).mean() < 0.01


def test_one_aborted_batch_does_not_lengthen_the_others():
    usual, with_it = (hours_drawn(one_batch(history=rows_of(TEN * 3 + x))) for x in ([], [0.01]))
    assert np.quantile(with_it, 0.999) == approx(np.quantile(usual, 0.999), rel=0.1)


def test_off_spec_comes_from_the_history_if_that_has_the_column():
    history = rows_of([4] * 160, off_spec="no") + rows_of([4] * 40, off_spec="yes")
    assert hours_drawn(one_batch({"off_spec": 0.1}, history)).mean() == approx(5, rel=0.015)
    assert hours_drawn(one_batch({"off_spec": 0.5}, rows_of([4] * 9))).mean() == approx(8, rel=0.02)


def test_few_rows_borrow_the_shape_of_the_product_or_else_of_the_plant():
    history = rows_of(TEN) + rows_of([8], unit="V") + rows_of([8], "Q")
    plant = load_plant(with_recipes(one_batch(history=history), ("P", "V"), ("Q", "U")))
    own, *borrowers = plant.history.fits.values()
    assert [fit.shape_from for fit in (own, *borrowers)] == ["own", "product", "plant"]
    assert own.distribution.quantiles([0.15, 0.85]) == approx([3.4, 4.6], rel=0.002)
    stretched = 8 * (np.array([3.4, 4.6]) / 4) ** (10 / 9) ** 0.5
    for fit in borrowers:
        assert fit.distribution.quantiles([0.15, 0.85]) == approx(stretched, rel=0.002)


@pytest.mark.parametrize(
    ("times", "stops"),
    [
        ([*TEN, 52], [52]),
        ([*TEN, 12], []),
        ([4, 52], [52]),
        ([0.1, 4, 4.2], []),
        ([*TEN, 50, 51, 52], [50, 51, 52]),
    ],
)
def test_a_stop_is_told_from_a_slow_batch(times, stops):
    fit = fit_of(one_batch(history=rows_of(times)))
    assert fit.past.times[fit.is_stop].tolist() == stops


@pytest.mark.parametrize(
    ("times", "doubt"),
    [([3 * time for time in TEN], "at least twice their listed time"), ([4], "too few rows")],
)
def test_a_doubtful_fit_is_named(times, doubt):
    with pytest.warns(InputWarning, match=doubt):
        load_plant(one_batch(history=rows_of(times)))


@pytest.mark.parametrize("factor", [60, 1 / 24, 0.45])
def test_times_that_may_be_in_another_unit_are_refused(factor):
    with pytest.raises(InputError, match="Is each row's time in hours"):
        load_plant(one_batch(history=rows_of([factor * time for time in TEN])))


def test_one_short_row_does_not_replace_the_listed_time():
    document = with_recipes(one_batch(history=rows_of([1]) + rows_of([8] * 10, "Q")), ("Q", "U"))
    with pytest.warns(InputWarning, match="left out row 1, too short for a whole batch"):
        load_plant(document)
    assert hours_drawn(document, 10) == approx(4)


def two_kettles(history):
    """Both make "White", and "White 2" is made on the first."""
    pairs = ("White", "Kettle"), ("White", "Mixer"), ("White 2", "Kettle")
    return {
        "units": [{"unit": "Kettle"}, {"unit": "Mixer"}],
        "recipes": [{"product": p, "unit": u, "batch_size": 1, "batch_time": 4} for p, u in pairs],
        "orders": [{"order": "A", "product": "White", "size": 1}],
        "history": history,
    }


@pytest.mark.parametrize(
    ("product", "unit", "message"),
    [
        ("White", None, "row 11, with no unit.*Fill in the unit"),
        ("Whtie", "Kettle", 'may be a slip for "White"'),
        ("WHITE-2", "Kettle", 'may be a slip for "White 2"'),
        ("White", "Mixxer", 'may be a slip for "Mixer"'),
    ],
)
def test_a_row_that_is_likely_to_be_of_a_recipe_is_not_left_out(product, unit, message):
    with pytest.raises(InputError, match=message):
        load_plant(two_kettles(rows_of(TEN, "White 2", "Kettle") + rows_of([9], product, unit)))


@pytest.mark.parametrize("names", [("White 3", "Kettle"), ("Whiter", "Kettle"), ("White", "Vat")])
def test_a_row_of_a_product_or_unit_that_has_gone_is_left_out(names):
    with pytest.warns(InputWarning, match="left out row 11"):
        load_plant(two_kettles(rows_of(TEN, "White", "Kettle") + rows_of([9], *names)))


def test_a_history_of_which_no_row_can_be_used_is_refused():
    with pytest.raises(InputError, match="no row can be used. All are of products with no recipe"):
        load_plant(one_batch(history=rows_of(TEN, "Gone")))


@pytest.mark.parametrize(
    "row",
    [
        {"start": "2027-01-01 06:00", "end": "2027-01-01 10:00"},
        {"start": "2027-01-01 06:00", "time": 4},
        {"end": datetime(2027, 1, 1, 10), "time": 4},
    ],
)
def test_rows_that_repeat_one_batch_are_refused(row):
    with pytest.raises(InputError, match="row 12: repeats the batch of row 11"):
        load_plant(one_batch(history=rows_of(TEN) + [{"product": "P"} | row] * 2))


@pytest.mark.parametrize("day", ["2027-01-01", datetime(2027, 1, 1)])
def test_two_batches_of_one_day_may_take_the_same_time(day):
    assert fit_of(one_batch(history=rows_of([4, 4], start=day))).times.tolist() == [4, 4]


def untidy():
    history = rows_of([*TEN, 52, 0]) + rows_of([4], "Gone") + rows_of([4], unit="V")
    history += dated(("2027-01-01 06:00", "n/a"), ("2027-01-01 06:00", "2027-01-01 10:00"))
    history += rows_of([8], "Q")
    return with_recipes(one_batch(history=history), ("Q", "U"), ("Q", "V"))


def test_check_accounts_for_every_row(run):
    said = json.loads(run("check plant.yaml --json", untidy())[1])
    fit, borrower = said["history"]["recipes"]
    assert (fit["rows"], fit["median"], fit["off_spec"], borrower["rows"]) == (11, 4, None, 1)
    left_out = {each["reason"]: each["rows"] for each in said["history"]["left_out"]}
    assert len(left_out) == 4 and all(len(rows) == 1 for rows in left_out.values())
    assert [stop["time"] for stop in fit["stops"]] == [52]
    assert said["history"]["without_history"] == [{"product": "Q", "unit": "V"}]
    text = run("check plant.yaml")[1]
    for (row,) in left_out.values():
        assert row in text and any(f"left out {row}," in line for line in said["warnings"])
    assert fit["long_rows_kept"] == fit["stops"] and fit["stop_chance"] == approx(1 / 12)
    assert f"a risk of 8.3% for each batch: {fit['stops'][0]['row']} (52 hours)" in text
    assert "borrowed from the plant" in text


def test_check_names_stated_risks_and_the_chance_for_deadlines(run):
    document = every_kind()
    document["orders"][0]["deadline"] = 30
    document["settings"]["deadline_chance"] = "99%"
    text = run("check plant.yaml", document)[1]
    assert 'Lognormal batch times: "White" on "U"\n' in text and "a chance of 99%" in text
    assert '"White" on "U" 20.0%, "Black" on "U" 7.7%' in text


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"time": "soon"}, 'time "soon" is not a number'),
        ({"time": -1}, "is negative"),
        ({"time": [1]}, "is not a number"),
        ({"time": 4, "off_spec": "maybe"}, 'neither "yes" nor "no"'),
        ({"time": 4, "product": None}, "product is missing"),
        ({"start": "2027-01-02 06:00", "end": "2027-01-01 06:00"}, "end lies before the start"),
        ({"start": "2027-02-30 06:00", "end": "2027-03-01 06:00"}, "is not a date"),
        ({"start": "01/02/2027 06:00", "end": "01/02/2027 09:00"}, "is ambiguous"),
        ({"start": "1027-01-02 06:00", "end": "2027-01-02 09:00"}, "over 200 years"),
    ],
)
def test_a_bad_cell_is_refused_by_its_row(row, message):
    with pytest.raises(InputError, match=f"history, row 11: .*{message}"):
        quietly(one_batch(history=[*rows_of(TEN), {"product": "P"} | row]))


def test_a_column_that_may_mark_failures_is_not_ignored():
    with pytest.raises(InputError, match='"QC": failed'):
        load_plant(one_batch(history=rows_of(TEN, QC="failed", note=["a list"])))


def test_every_kind_of_file_gives_the_same_fit(tmp_path):
    tables = one_batch({"batch_time": None}, rows_of(TEN))
    del tables["settings"], tables["recipes"][0]["batch_time"]
    (tmp_path / "plant.yaml").write_text(yaml.safe_dump(tables))
    write_workbook(tmp_path / "plant.xlsx", tables)
    for name, rows in tables.items():
        write_csv(tmp_path / "plant" / f"{name}.csv", rows)
    for source in "plant.yaml", "plant.xlsx", "plant":
        assert fit_of(tmp_path / source).times.tolist() == TEN
    write_workbook(tmp_path / "log.xlsx", {"Export": tables.pop("history")})
    for log in "log.xlsx", "plant/history.csv":
        assert fit_of(tables, history=tmp_path / log).times.tolist() == TEN


def test_a_log_without_rows_is_named(tmp_path):
    (tmp_path / "log.csv").write_text("product,time\n")
    with pytest.warns(InputWarning, match="log.csv: lists no batches"):
        load_plant(one_batch(), history=tmp_path / "log.csv")


def with_a_history_sheet(row, path, **more):
    tables = {name: rows for name, rows in one_batch().items() if rows}
    write_workbook(path, tables | {"History": [row]} | more)
    return path


@pytest.mark.parametrize(
    ("row", "header"),
    [({"Product": "P", "Took": 5}, "Took"), ({"What": "P", "Time": 5}, "What")],
)
def test_a_sheet_that_may_be_a_history_gets_a_question(row, header, tmp_path):
    with pytest.raises(InputError, match=f'"{header}": '):
        quietly(with_a_history_sheet(row, tmp_path / "plant.xlsx"))
    columns = [{"table": "ignore", "header": "History"}]
    assert not quietly(with_a_history_sheet(row, tmp_path / "b.xlsx", columns=columns)).uncertain


@pytest.mark.slow
def test_every_command_takes_a_separate_log_and_none_writes_over_it(run):
    write_csv(Path("log.csv"), rows_of([6] * 10))

    def said(command):
        return json.loads(run(f"{command} --history log.csv --json", one_batch())[1])

    assert said("check plant.yaml")["history"]["recipes"][0]["median"] == 6
    assert said("plan plant.yaml")["cost"]["mean"] == approx(6)
    assert said("evaluate plant.yaml edd")["results"][0]["mean"] == approx(6)
    assert said("train plant.yaml --out p.json --iterations 2")["cost"]["mean"] == approx(6)
    assert "is an input" in said("plan plant.yaml --out log.csv")["problems"][0]


def test_the_fits_are_drawn_with_names_as_text(run):
    document = json.loads(json.dumps(untidy()).replace('"P"', r'"$\\bad{$ <b>"'))
    assert run("check plant.yaml --fits fits.svg", document)[0] == 0
    assert r"$\bad{$ &lt;b&gt;" in Path("fits.svg").read_text("utf-8")
    assert "must end in" in run("check plant.yaml --fits fits.txt")[2]
    with pytest.raises(InputError, match="no recipe has a history"):
        plot_fits(load_plant(one_batch()), "fits.png")
