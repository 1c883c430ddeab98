"""Every column and sheet is known, declared or asked about, and one paste answers the question."""

import csv
import json
import re

import numpy as np
import openpyxl
import pytest
import yaml

from batchsched import InputError, InputWarning, load_plant, load_schedule, plan

pytestmark = [pytest.mark.effort(0.05), pytest.mark.filterwarnings("ignore::UserWarning")]
IGNORE_THE_REST = {"table": "*", "column": "ignore", "header": "*"}


def kettles(**tables):
    recipe = {"product": "Mint", "batch_size": 100}
    return {
        "units": [{"unit": "Kettle 1"}, {"unit": "Kettle 2"}],
        "recipes": [
            recipe | {"unit": "Kettle 1", "batch_time": 2},
            recipe | {"unit": "Kettle 2", "batch_time": 3},
        ],
        "orders": [{"order": name, "product": "Mint", "size": 100, "due": 9} for name in "ABC"],
    } | tables


def with_column(table, header, values, **tables):
    document = kettles(**tables)
    for row, value in zip(document[table], values, strict=True):
        row[header] = value
    return document


def refusal(source, **options):
    with pytest.raises(InputError) as error:
        load_plant(source, **options)
    return str(error.value)


def rows_to_paste(message):
    return re.search(r"(?ms)^Paste these rows[^\n]*\n(.*?)(^For each|\Z)", message)[1]


def answered(document, message):
    return document | yaml.safe_load(rows_to_paste(message))


def write_csv(path, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row))
        writer.writeheader()
        writer.writerows(rows)
    return path


def saved(document, path):
    if path.suffix == ".yaml":
        path.write_text(yaml.safe_dump(document))
    elif path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for title, rows in document.items():
            sheet = book.create_sheet(title)
            for row in [list(rows[0]), *(list(row.values()) for row in rows)]:
                sheet.append(row)
        book.save(path)  # with an empty first sheet
    else:
        path.mkdir()
        for title, rows in document.items():
            write_csv(path / f"{title}.csv", rows)
    return path


def paste(text, path):
    if path.suffix == ".yaml":
        path.write_text(path.read_text() + text)
    elif path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        sheet = book.create_sheet("columns")
        for line in text.splitlines():
            sheet.append([line])  # as a spreadsheet takes text with commas
        book.save(path)
    else:
        (path / "columns.csv").write_text(text)


@pytest.mark.parametrize("name", ["plant.yaml", "plant.xlsx", "plant"])
def test_an_export_of_30_columns_takes_one_refusal_and_one_paste(tmp_path, name):
    others = {f'Field, "{n}"': n for n in range(21)} | {"Weight": 950, "Amount": 120}
    rows = [
        {"Prod. order": f"PO-{n}", "FG": "Mint", "Target qty": 100 * n, "Basic finish": 5 * n}
        | {"Status": status, "Customer name": "North", "Created on": "2027-01-05"}
        | others
        for n, status in enumerate(["REL", "Freigegeben", "TECO"], start=1)
    ]
    export, plant = write_csv(tmp_path / "export.csv", rows), saved(kettles(), tmp_path / name)
    message = refusal(plant, orders=export)
    assert '"Target qty": 100 | 200 | 300' in message and 'no column "size"' in message
    assert "Customer" not in message and "Created" not in message
    text = re.sub(r"ignore(?=.{1,11}Target qty)", "size", rows_to_paste(message))
    paste(re.sub(r"ignore(?=.{1,11}Basic finish)", "due", text), plant)
    loaded = load_plant(plant, orders=export)
    assert loaded.orders == ("PO-1", "PO-2") and loaded.weight.tolist() == [1, 1]
    assert loaded.size.tolist() == [100, 200]
    assert (loaded.due * loaded.time_step).tolist() == [5, 10]


@pytest.mark.parametrize(
    ("table", "header", "values", "remark"),
    [
        ("orders", "Available", ["yes", "no", "no"], "yes | no"),
        ("orders", "Customer due date", [1, 2, 3], "1 | 2 | 3"),
        ("orders", "Weight (kg)", [1, 2, 3], ""),
        ("orders", "deadlin", [7, 8, 9], 'Did you mean "deadline"'),
        ("orders", "Where", ["Kettle 1"] * 3, "names of units"),
        ("orders", "batch_time", [1, 2, 3], "A column of recipes"),
        ("recipes", "In", ["min", "min"], "Units of measure"),
        ("recipes", "effective_end", ["2026-11-30", None], "2026-11-30"),
        ("units", "Stage", [1, 2], "A column of recipes"),
        ("units", "Time Efficiency", [100, 50], "100 | 50"),
    ],
)
def test_any_other_column_is_asked_about_and_the_rows_ignore_it(table, header, values, remark):
    document = with_column(table, header, values)
    message = refusal(document)
    assert f'"{header}": ' in message and remark in message
    for mended in answered(document, message), document | {"columns": [IGNORE_THE_REST]}:
        plant = load_plant(mended)
        assert plant.orders == ("A", "B", "C") and plant.weight.tolist() == [1, 1, 1]
        assert (plant.batch_time * plant.time_step).tolist() == [[2, 3]] * 3


@pytest.mark.parametrize("seed", range(20))
def test_whatever_a_header_is_called_the_pasted_row_answers_for_it(seed, tmp_path):
    rng = np.random.default_rng(seed)
    header = "zq" + "".join(rng.choice(list("ab é#:,\"'{}[]*%=\\-"), 6)) + "z"
    plant = saved(with_column("units", header, [1, 2]), tmp_path / ["p.yaml", "p"][seed % 2])
    paste(rows_to_paste(refusal(plant)), plant)
    assert len(load_plant(plant).units) == 2


@pytest.mark.parametrize(
    "header", ["Notes", "Customer ID", "Item description", "Unit price", "Product name"]
)
def test_a_description_needs_no_answer(header):
    assert len(load_plant(with_column("orders", header, ["cancelled", 2, "x"])).orders) == 3


def test_nor_does_an_empty_column():
    assert len(load_plant(with_column("orders", "Spare", [None, "", " "])).orders) == 3


def test_endings_and_usual_names_are_read_and_check_says_how(run, tmp_path):
    orders = [{"OrderNo": "A", "product_id": "Mint", "Qty": 100, "Remark": "soon"}]
    saved(
        kettles(orders=orders, units=[{"Machine ID": f"Kettle {n}"} for n in "12"]), tmp_path / "p"
    )
    read = '"OrderNo" as order, "product_id" as product, "Qty" as size. Ignored: "Remark"'
    assert f"Read from orders.csv: {read}" in run("check p")[1]
    units = {"table": "units", "place": "units.csv", "columns": {"Machine ID": "unit"}}
    assert units in json.loads(run("check p --json")[1])["headers"]


def test_two_headers_for_one_column_are_asked_about_whatever_is_ignored():
    orders = [{"order": "A", "product": "Mint", "size": 1, "Due date": 5, "Needed by": 7}]
    document = kettles(orders=orders, columns=[IGNORE_THE_REST])
    assert '"Due date", "Needed by" could each be due' in refusal(document)
    document["columns"].append({"table": "orders", "column": "due", "header": "Needed by"})
    plant = load_plant(document)
    assert plant.due[0] * plant.time_step == 7


def test_a_star_answers_for_its_own_table_only():
    document = with_column("units", "Hall", [1, 2])
    document["columns"] = [IGNORE_THE_REST | {"table": "orders"}]
    assert '"Hall"' in refusal(document)


def test_no_number_is_offered_as_a_column_that_is_lacking():
    recipes = [{"product": "Mint", "unit": "Kettle 1", "Pos": 10, "batch_time": 2}]
    message = refusal(kettles(recipes=recipes))
    assert 'no column "batch_size"' in message and "batch_size" not in rows_to_paste(message)


def test_weight_is_the_cost_of_lateness_in_an_export_only_if_declared(tmp_path):
    document = with_column("orders", "weight", [3, 2, 1])
    assert load_plant(document).weight.tolist() == [3, 2, 1]
    export = write_csv(tmp_path / "export.csv", document["orders"])
    assert "Often a mass" in refusal(kettles(), orders=export)
    columns = [{"table": "orders", "column": "weight", "header": "weight"}]
    assert load_plant(kettles(columns=columns), orders=export).weight.tolist() == [3, 2, 1]


def test_the_usual_states_are_known_and_any_other_is_asked_about():
    with pytest.warns(InputWarning, match='1 with "Cancelled"'):
        plant = load_plant(with_column("orders", "Status", ["IN_PROGRESS", "Cancelled", None]))
    assert plant.orders == ("A", "C")
    document = with_column("orders", "Status", ["open", "On hold", "done"])
    assert 'holds "On hold"' in refusal(document | {"columns": [IGNORE_THE_REST]})
    document = answered(document, refusal(document))
    assert load_plant(document).orders == ("A", "B")
    document["columns"][0]["keep"] = "open"
    assert load_plant(document).orders == ("A",)


def test_a_recipe_that_is_not_allowed_is_left_out():
    def can_make(document):
        return load_plant(document).can_make[0].tolist()

    assert can_make(with_column("recipes", "allowed", ["no", None])) == [False, True]
    columns = [{"table": "recipes", "column": "allowed", "header": "Blocked"}]
    document = with_column("recipes", "Blocked", ["yes", None], columns=columns)
    assert 'keep: "yes, (empty)"' in refusal(document)
    for keep, expected in ("(empty)", [False, True]), ("yes", [True, False]):
        columns[0]["keep"] = keep
        assert can_make(document) == expected


def test_a_state_may_hold_a_comma():
    document = with_column("orders", "Status", ["Held, QA", "open", "done"])
    assert load_plant(answered(document, refusal(document))).orders == ("A", "B")


def test_the_rows_suit_a_table_columns_that_is_there_already(tmp_path):
    columns = [{"header": "Qty", "table": "demand", "column": "size"}]
    document = with_column("orders", "Status", ["Held", "open", "done"], columns=columns)
    document["orders"][0] |= {"Hall": 1, "Weight": 950}
    folder = saved(document, tmp_path / "plant")
    message = refusal(folder)
    assert 'after adding "keep" to its header' in message and "Often a mass" in message
    (folder / "columns.csv").write_text("header,table,column,keep\n" + rows_to_paste(message))
    plant = load_plant(folder)
    assert plant.orders == ("A", "B") and plant.weight.tolist() == [1, 1]


@pytest.mark.parametrize(
    ("header", "values", "columns"),
    [
        ("working", ["yes", "no"], []),
        ("Note", ["Day", "Break"], [{"table": "shifts", "column": "working", "keep": "Day"}]),
    ],
)
def test_a_shift_that_is_not_working_is_a_break(header, values, columns):
    shifts = [{"days": "daily", "from": a, "to": b} for a, b in [(6, 14), (7, 8)]]
    settings = {"start": "2027-03-01 06:00", "pause": "anywhere"}
    document = with_column("shifts", header, values, shifts=shifts, settings=settings)
    if columns:
        assert '"Note": Day | Break' in refusal(document)
    document |= {"columns": [row | {"header": header} for row in columns]}
    document["orders"] = document["orders"][:1]
    assert plan(load_plant(document)).evaluation.mean == 3


def test_a_routing_without_steps_is_asked_about():
    document = kettles()
    document["Routings"] = document.pop("recipes")
    assert "may be steps that all must run" in refusal(document | {"columns": [IGNORE_THE_REST]})
    assert not load_plant(
        document | {"columns": [{"table": "recipes", "header": "Routings"}]}
    ).routes
    document["Routings"][0]["Op No"] = None
    assert "may be steps that all must run" in refusal(document)
    for number, row in enumerate(document["Routings"]):
        row["Op No"] = 20 - 10 * number
    document["orders"] = document["orders"][:1]
    rows = plan(load_plant(document)).schedule.rows()
    assert {(row["unit"], row["end"]) for row in rows} == {("Kettle 2", 3), ("Kettle 1", 5)}


@pytest.mark.parametrize("name", ["plant.yaml", "plant.xlsx", "plant"])
@pytest.mark.parametrize("title", ["Rush orders", "History", "Stillstand"])
def test_any_other_sheet_is_asked_about(tmp_path, name, title):
    more = {title: [{"Who": "Planning", "When": "Monday"}], "Notes": [{"text": "Ask the lab"}]}
    plant = saved(kettles(**more), tmp_path / name)
    message = refusal(plant)
    assert f'"{title}": ' in message and "Who" in message and "Notes" not in message
    paste(rows_to_paste(message), plant)
    assert len(load_plant(plant).orders) == 3


def test_our_own_schedule_and_an_export_may_lie_in_the_plants_folder(tmp_path):
    folder = saved(kettles(), tmp_path / "plant")
    plan(load_plant(folder)).schedule.save(folder / "monday.csv")
    export = write_csv(folder / "export.csv", kettles()["orders"][:2])
    assert load_plant(folder, orders=export).orders == ("A", "B")


def test_cells_without_a_header_are_asked_about_but_not_the_numbers_of_the_rows(tmp_path):
    folder = saved(kettles(), tmp_path / "plant")
    (folder / "orders.csv").write_text(",order,product,size,\n0,A,Mint,100,\n1,B,Mint,100,stop\n")
    message = refusal(folder)
    assert '"unnamed column 5": stop' in message and "column 1" not in message
    paste(rows_to_paste(message), folder)
    assert load_plant(folder).orders == ("A", "B")


def test_a_row_of_dashes_under_the_header_is_one_of_units(tmp_path):
    folder = saved(kettles(), tmp_path / "plant")
    (folder / "orders.csv").write_text("order,product,size,due\n,-,-,--\nA,Mint,100,4\n```")
    assert load_plant(folder).orders == ("A",)


def test_a_log_is_asked_about_and_a_schedule_of_ours_may_gain_columns(tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("order,unit,start,end,Made\nA,Kettle 1,0,2,0\n")
    with pytest.raises(InputError, match='"Made": 0') as error:
        plan(load_plant(kettles()), progress=log, now=2)
    plant = load_plant(answered(kettles(), str(error.value)))
    schedule = plan(plant, progress=log, now=2).schedule
    schedule.save(ours := tmp_path / "ours.csv")
    write_csv(
        ours, [row | {"Operator": "N"} for row in csv.DictReader(ours.read_text().splitlines())]
    )
    assert load_schedule(ours, load_plant(kettles())).rows() == schedule.rows()


def test_a_day_is_joined_to_its_time_of_day():
    stop = {"Date": "2027-03-01", "Start time": "22:00", "End time": "02:00"}
    document = kettles(settings={"start": "2027-03-01 06:00", "time_step": 1}, downtime=[stop])
    document["orders"][0] |= {"due": "2027-03-02", "Due time": "10:00"}
    document["orders"] = document["orders"][:1]
    plant = load_plant(document)
    assert plant.due.tolist() == [28] and plant.rules.calendar(0).downtime == ((16, 20),)


@pytest.mark.parametrize(
    ("title", "fault"),
    [("Kettle 2", None), ("K2", "may name a unit"), ("All but Kettle 1", "leaves in doubt")],
)
def test_a_title_may_say_for_which_unit_a_table_holds(tmp_path, title, fault):
    folder = saved(kettles(), tmp_path / "plant")
    (folder / "downtime.csv").write_text(f"{title}\nstart,end\n1,5\n")
    if fault:
        assert fault in refusal(folder)
    else:
        assert list(load_plant(folder).rules.calendars) == [1]


def test_a_title_may_name_one_of_several_like_units(tmp_path):
    recipes = [{"product": "Mint", "unit": "Kettle", "rate": 50}]
    folder = saved(kettles(units=[{"unit": "Kettle", "count": 2}], recipes=recipes), tmp_path / "p")
    (folder / "downtime.csv").write_text("Kettle 2\nstart,end\n1,5\n")
    assert list(load_plant(folder).rules.calendars) == [1]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ({"table": "orders", "column": "size", "header": "*"}, "needs the column ignore"),
        ({"table": "*", "column": "size", "header": "Qty"}, "needs the column ignore"),
        ({"table": "orders", "column": "size", "header": "size", "keep": "1"}, "keep goes only"),
        ({"table": "ordres", "column": "size", "header": "Qty"}, 'Did you mean "orders"'),
        ({"table": "orders", "column": "release", "header": "Termin"}, 'no header "Termin"'),
    ],
)
def test_faults_in_the_declarations(row, fault):
    assert fault in refusal(kettles(columns=[row]))
