"""Columns and sheets with no known name: read if plain, refused if in doubt, or else ignored."""

import warnings

import numpy as np
import pytest

from batchsched import InputError, load_plant, plan

PLAIN = {
    "units": "unit\nKettle A\nKettle B",
    "recipes": "product,unit,rate\nMint,Kettle A,1\nMint,Kettle B,1\nLemon,Kettle A,1\n"
    "Lemon,Kettle B,1",
    "orders": "order,product,size\nW1,Mint,3\nW2,Lemon,4\nW3,Mint,5",
    "settings": "setting,value\nstart,2027-03-15 00:00\ntime_step,0.5",
}
NUMBERED = {
    name: text.replace("Kettle A", "21").replace("Kettle B", "22") for name, text in PLAIN.items()
}
SHIFTS = "days,from,to\ndaily,06:00,14:00\ndaily,10:00,11:00"
GRID_A, GRID_B = "Mint,Lemon\nMint,,6\nLemon,5,", "Mint,Lemon\nMint,,2\nLemon,1,"


def with_column(table, header, *cells, plant=PLAIN):
    text = plant.get(table, SHIFTS)
    lines = zip(text.splitlines(), [header, *cells], strict=True)
    return plant | {table: "\n".join(f"{line},{cell}" for line, cell in lines)}


@pytest.fixture
def read(tmp_path_factory):
    def read(tables):
        folder = tmp_path_factory.mktemp("plant")
        for name, text in (PLAIN | tables).items():
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        with warnings.catch_warnings(record=True, action="always") as caught:
            return load_plant(folder), " ".join(str(each.message) for each in caught)

    return read


def hours(plant, steps):
    return (steps * plant.time_step).tolist()


@pytest.mark.parametrize(
    "column",
    [
        ("Status", "open", "Closed", "Released"),
        ("Stand", "open", "Cancelled", ""),
        ("System status", "REL", "TECO", "CRTD"),
        ("Cancelled?", "", "x", ""),
        ("is_active", "TRUE", "FALSE", "TRUE"),
        ("Done", 0, 1, 0),
    ],
)
def test_orders_that_are_over_are_left_out_aloud(read, column):
    plant, warned = read(with_column("orders", *column))
    assert plant.orders == ("W1", "W3")
    assert f'left out row 3, as "{column[0]}" says' in warned


@pytest.mark.parametrize(
    "column",
    [
        ("can_run", 0, 1, 1, 1),
        ("Suitable", 0.0, 1.0, 1.0, 1.0),
        ("Qualified", "", "x", "x", "x"),
        ("Obsolete", "yes", "no", "no", "no"),
        ("Status", "not allowed", "allowed", "allowed", "allowed"),
    ],
)
def test_a_barred_recipe_is_not_used(read, column):
    plant, _ = read(with_column("recipes", *column))
    assert plant.can_make.tolist() == [[False, True], [True, True], [False, True]]


@pytest.mark.parametrize(
    "column", [("Period", "Early", "Lunch break"), ("Is break", "no", "yes"), ("Working", "Y", "N")]
)
def test_a_break_is_taken_out_of_the_shift_around_it(read, column):
    plant, _ = read(with_column("shifts", *column))
    assert hours(plant, plant.rules.calendar(0).breaks(12, 28)) == [[10, 11]]


@pytest.mark.parametrize(
    "tables",
    [
        {"downtime": "Where,start,end\nKettle B,2,10"},
        {"downtime": "Stops of Kettle B,\nstart,end\n2,10"},
        {"Maintenance kettle B": "start,end\n2,10"},
        {"downtime": "unit,start,end,State\nKettle B,2,10,planned\nKettle A,1,3,cancelled"},
        {"downtime": "Date,Start time,End time,unit\n2027-03-15,02:00,10:00,Kettle B"},
        {
            "downtime": "unit,Start date,Start time,End date,End time\n"
            "Kettle B,15.03.2027,2:00 AM,15.03.2027,10:00"
        },
    ],
)
def test_the_downtime_of_one_unit_stops_no_other(read, tables):
    plant, _ = read(tables)
    assert [plant.rules.calendar(unit).downtime for unit in (0, 1)] == [(), ((4, 20),)]


@pytest.mark.parametrize(
    "tables",
    [
        {"cleaning": f"Kettle A,{GRID_A}\n\nKettle B,{GRID_B}"},
        {"cleaning": f"For kettle A\n,{GRID_A}\nFor kettle B\n,{GRID_B}"},
        {"cleaning": f"All units,{GRID_A}\nKettle B,{GRID_B}"},
        {"cleaning": f"Kettle A,{GRID_A}", "Changeovers Kettle B": f",{GRID_B}"},
        {"Kettle A": f",{GRID_A}", "Kettle B": f",{GRID_B}"},
        {"cleaning": ",,Mint,Lemon\nKettle A,Mint,,6\n,Lemon,5,\nKettle B,Mint,,2\n,Lemon,1,"},
        {
            "cleaning": "In minutes\nKettle A,Mint,Lemon\nMint,,360\nLemon,300,\n"
            "Kettle B,Mint,Lemon\nMint,,120\nLemon,60,"
        },
        NUMBERED | {"cleaning": f"21,{GRID_A}\nLine 22,{GRID_B}"},
    ],
)
def test_a_grid_for_each_unit(read, tables):
    plant, _ = read(tables)
    assert hours(plant, plant.cleaning(0)[:2]) == [[0, 6], [5, 0]]
    assert hours(plant, plant.cleaning(1)[:2]) == [[0, 2], [1, 0]]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            NUMBERED | {"downtime": "Filler no,start,end\n22,2,10"},
            'column: unit, header: "Filler no"',
        ),
        ({"downtime": 'Affects,start,end\n"kettle a, kettle b",2,10'}, "for which unit"),
        ({"downtime": "Kettle,start,end\nB,2,10"}, "for which unit"),
        ({"downtime": "start,end,Kettle A,Kettle B\n2,10,x,"}, "is the name of a unit"),
        ({"downtime": "start,Back in service\n2027-03-16,2027-03-19"}, "column: end"),
        (with_column("recipes", "Freigabe", "N", "J", "J", "J"), "some rows do not count. Remove"),
        (with_column("orders", "Status", 10, 90, 10), '"Status" may say'),
        (with_column("orders", "Progress", "open", "on hold", "open"), '"on hold"'),
        (with_column("units", "In use", "yes", "no"), "such as row 3"),
        (with_column("units", "Condition", "ok", "out of service"), "such as row 3"),
        (with_column("shifts", "Break", "30 min", ""), "may hold breaks"),
        (with_column("shifts", "Type", "W", "B"), "as a break"),
        (with_column("recipes", "Allowed", "Yes", "No", "Yes", "Trial"), 'row 3, with "No"'),
        (with_column("orders", "Cancelled on", "", "3 Feb", ""), "such as row 3"),
        (with_column("orders", "Proof status", "Done", "Pending", "Pending"), "such as row 2"),
        ({"downtime": "Reason,start,end\nKettle B seal,2,10"}, "for which unit"),
        ({"downtime": "Where,start,end\nB,2,10"}, "for which unit"),
        ({"cleaning": f"Measured on Kettle A; for all units,{GRID_A}"}, "leaves in doubt"),
        ({"cleaning": f"Kettle A,{GRID_A}\nWater (m3) Kettle B,{GRID_B}"}, "no grid of times"),
        (with_column("recipes", "Vg", 10, 20, 10, 20), "several steps"),
        (with_column("recipes", "What", "Mixing", "Filling", "Mixing", "Filling"), "several steps"),
        (with_column("units", "Phase", "Mix", "Fill"), "several steps"),
        ({"cleaning": "from,to,time,allowed\nMint,Lemon,0,no\nLemon,Mint,1,yes"}, '"forbidden"'),
        ({"cleaning": f"Kettle A,{GRID_A}\nKettle C,{GRID_B}"}, '"Kettle C" may name a unit'),
        ({"cleaning": f"Kettle A,{GRID_A}\nThe big one,{GRID_B}"}, '"The big one"'),
        ({"cleaning": f",{GRID_A}\n,{GRID_B}"}, "a second grid"),
        ({"cleaning": f"All but Kettle A,{GRID_A}"}, "leaves in doubt"),
        ({"cleaning": f",{GRID_A}", "Allergens": f",{GRID_B}"}, "more of the table cleaning"),
        ({"Rush": "order,product,size\nR1,Mint,1"}, "more of the table orders"),
        ({"Matrix": ",Kettle A,Kettle B\nMint,1,0\nLemon,1,1"}, "which unit can make"),
        ({"cleaning": "from,to,time\nMint,Lemon,1\nLemno,Mint,2"}, 'Did you mean "Lemon"'),
    ],
)
def test_what_could_change_the_plan_and_is_in_doubt_is_refused(read, tables, message):
    with pytest.raises(InputError) as error:
        read(tables)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "tables",
    [
        with_column("orders", "Status", "open", "released", "in progress"),
        with_column("orders", "Customer", "Closed Loop Ltd", "Acme", "Down Town Deli"),
        with_column("orders", "State", "OH", "TX", "NY"),
        with_column("orders", "Organic", "yes", "no", "no"),
        with_column("orders", "Note", "2 pallets by gate 4", "done by Ann", ""),
        with_column("orders", "Priority", 21, 22, 21, plant=NUMBERED),
        with_column("recipes", "Preference", 1, 2, 2, 1),
        with_column("recipes", "Operation", 10, 10, 10, 10),
        with_column("recipes", "Active", 1, 1, 1, 1),
        with_column("units", "Operator", "Ann", "Bob"),
        with_column("orders", "Material status", "Delivered", "Pending", "Pending"),
        with_column("orders", "Status", "Open", "Firm Planned", "Backorder"),
        {"shifts": "days,from,to,Lunch,Line leader\ndaily,6:00,14:00,yes,Ann\nSat,14,18,no,Bo"},
        {"cleaning": f",{GRID_A}", "Changeover cost Kettle A": f",{GRID_B}"},
        {"Cleaning log Kettle A": "Date,By\n2027-03-01,Ann"},
        {"Shipped": "order,product,size\nR1,Mint,1"},
        {"schedule": "order,unit,start,end,product,due\nW1,Kettle A,0,3,Mint,"},
        {"Orders (old)": "order,product,size\nR1,Mint,1"},
    ],
)
def test_what_cannot_change_the_plan_is_ignored_aloud(read, tables):
    plant, warned = read(tables)
    assert plant.orders == ("W1", "W2", "W3") and plant.can_make.all()
    assert "ignored the unknown" in warned


def test_a_title_may_name_several_units(read):
    plant, _ = read({"cleaning": f"Kettles A & B,{GRID_A}"})
    assert hours(plant, plant.cleaning(0)) == hours(plant, plant.cleaning(1))
    assert plant.cleaning(1).max() * plant.time_step == 6


def test_a_unit_of_time_in_a_column_of_its_own(read):
    tables = with_column("recipes", "Rate unit", *["/min"] * 4)
    tables["orders"] = "order,product,size\nW1,Mint,120"
    plant, _ = read(tables | {"cleaning": "from,to,time,UoM\nMint,Lemon,30,MIN"})
    assert hours(plant, np.array([plant.duration[0, 0], plant.cleaning(0).max()])) == [2, 0.5]


def test_the_time_of_another_date_is_not_joined_to_the_due_date(read):
    orders = "order,product,size,due,Order date,Time\nW1,Mint,3,2027-03-16,2027-03-01,09:30"
    plant, _ = read({"orders": orders})
    assert hours(plant, plant.due) == [48]


def test_the_line_in_the_refusal_settles_it(read):
    columns = {"columns": "table,column,header\norders,ignore,Status"}
    plant, warned = read(with_column("orders", "Status", 10, 90, 10) | columns)
    assert len(plant.orders) == 3 and not warned


@pytest.mark.parametrize(
    ("tables", "suggested"),
    [
        (NUMBERED | {"downtime": "Filler no,Halt,end\n22,2027-03-16 02:00,40"}, "Halt"),
        (NUMBERED | {"downtime": "Filler no,Reason,end\n22,Pump,40"}, None),
        ({"orders": "order,Customer,Ware,size\nW1,Acme,Mint,3"}, "Ware"),
        ({"orders": "order,product,Price,Menge\nW1,Mint,9.5,3"}, "Menge"),
        ({"orders": "order,product,Menge,Rest\nW1,Mint,9,3"}, "..."),
    ],
)
def test_a_header_is_suggested_only_if_its_cells_support_that(read, tables, suggested):
    with pytest.raises(InputError, match="no column") as error:
        read(tables)
    hints = [part.partition('"')[0] for part in str(error.value).split('header: "')[1:]]
    assert hints == ([suggested] if suggested else [])


def test_orders_without_numbers_are_numbered_by_product(read):
    plant, _ = read({"orders": "Customer,product,size\nAcme,Mint,3\nBest,Lemon,4\nCo,Mint,5"})
    assert plant.orders == ("Mint 1", "Lemon 1", "Mint 2")


def test_a_due_date_takes_its_time_from_the_next_column(read):
    plant, _ = read({"orders": "order,product,size,Due date,Due time\nW1,Mint,3,2027-03-16,14:30"})
    assert hours(plant, plant.due) == [38.5]


@pytest.mark.parametrize(
    "log",
    [
        "Date,Order,Machine,Start time,End time\n2027-03-15,W1,Kettle B,22:00:00,01:00:00",
        "Order,Line,Start,End\nW1,Kettle B,22,25",
        "Ticket,Machine,Start,End\nW1,Kettle B,22,25",
        "order,unit,Began,end\nW2,Kettle B,1,5\nW1,Kettle B,22,25",
    ],
)
def test_a_log_as_the_floor_keeps_it(read, tmp_path, log):
    tables = with_column("orders", "Status", "open", "closed", "open")
    tables["orders"] = tables["orders"].replace("order,", "Ticket,")
    tables["columns"] = "table,column,header\norders,order,Ticket\nprogress,start,Began"
    (tmp_path / "log.csv").write_text(log)
    with warnings.catch_warnings(action="ignore"):
        result = plan(read(tables)[0], progress=tmp_path / "log.csv", now=26)
    (row,) = [row for row in result.schedule.rows() if row["order"] == "W1"]
    assert (row["unit"], f"{row['start']:%d %H}", f"{row['end']:%d %H}") == (
        "Kettle B",
        "15 22",
        "16 01",
    )


def recipes_with(header, cell, column):
    """Recipes whose rate or batch time has a header of the user's own."""
    sizes = ("batch_size,", "1,") if column == "batch_time" else ("", "")
    rows = [f"{product},Kettle A,{sizes[1]}{cell}" for product in ("Mint", "Lemon")]
    return {
        "recipes": "\n".join([f'product,unit,{sizes[0]}"{header}"', *rows]),
        "columns": f'table,column,header\nrecipes,{column},"{header}"',
    }


@pytest.mark.parametrize(
    "tables",
    [
        recipes_with("Débit par jour", 48, "rate"),
        recipes_with("kg/Tag", 48, "rate"),
        recipes_with("Stk/Std", 2, "rate"),
        recipes_with("Durée (mn)", 30, "batch_time"),
        recipes_with("Zeit [Sek]", 1800, "batch_time"),
        recipes_with("Time tag", 0.5, "batch_time"),
        recipes_with("Time (avg)", 0.5, "batch_time"),
        {"recipes": "Speeds in jars per day\n" + PLAIN["recipes"].replace(",1", ",48")},
        {"recipes": "Plan in May: 2 shifts per day\n" + PLAIN["recipes"].replace(",1", ",2")},
        {"recipes": PLAIN["recipes"].replace(",1", ",48").replace("rate", "rate\n,,1/day")},
    ],
)
def test_a_unit_of_time_is_taken_from_a_header_or_a_title(read, tables):
    plant, _ = read(tables)
    assert hours(plant, plant.duration[:, 0]) == [1.5, 2, 2.5]


@pytest.mark.parametrize(
    ("tables", "says"),
    [
        (recipes_with("Czas (dni)", 1, "batch_time"), 'the unit "dni"'),
        ({"cleaning": f"Kessel B,{GRID_A}"}, "may name a unit"),
        ({"cleaning": "A,Mint,Lemon,,B,Mint,Lemon\nMint,,6,,Mint,,2\nLemon,5,,,Lemon,1,"}, "below"),
        (NUMBERED | {"downtime": "start,end,Wo\n2,4,R22\n6,8,Línea 21"}, "for which unit"),
        ({"Arrets": "A,B,C\n2027-03-16,2027-03-17,Kettle B"}, 'Did you mean "downtime"'),
        ({"downtime": "date,Days\n2027-03-16,3"}, 'column: duration, header: "Days"'),
        ({"downtime": "date,Von,Bis\n2027-03-16,08:00,14:00"}, "holds times of day"),
        ({"Routing": "product,step,unit\nMint,1,Kettle A\nMint,2,Kettle B"}, "several steps"),
        (with_column("recipes", "Description", *["Mixing", "Packing"] * 2), "several steps"),
        (with_column("recipes", "Predecessor", "", "M1", "", "M1"), "several steps"),
        (with_column("recipes", "Approval", "pending", *["approved"] * 3), "row 2"),
        (with_column("recipes", "Approved by QA", "no", *["yes"] * 3), "do not count"),
        (with_column("recipes", "Valid to", "2020-01-01", *["9999-12-31"] * 3), "do not count"),
        (with_column("recipes", "Remark", "", "do not use", "", ""), "row 3"),
        (with_column("recipes", "Time unit", "min", "h", "h", "h"), "unit of time of the rates"),
        (with_column("recipes", "Rüstzeit (min)", 30, 30, 60, 60), "column: setup_time"),
        (with_column("orders", "ME", "t", "kg", "t"), 'column: size_unit, header: "ME"'),
        (with_column("orders", "Open qty", 3, 1, 5), 'column: size, header: "Open qty"'),
        (with_column("orders", "Delivered qty", 0, 3, 0), "part made"),
        (with_column("orders", "Complete", "0%", "100%", "0%"), "row 3"),
        (with_column("orders", "Notes", "", "cancelled by customer", ""), "row 3"),
        (with_column("orders", "Reason for rejection", "", "Z1", ""), "row 3"),
    ],
)
def test_what_may_change_the_plan_is_refused_with_its_reason(read, tables, says):
    with pytest.raises(InputError, match=says):
        read(tables)


def test_a_sheet_for_a_misspelt_unit_is_not_applied_to_all(read):
    own = "table,column,header\ncleaning,,Rüsten Linie 2"
    with pytest.raises(InputError, match="may name a unit"):
        read({"Rüsten Linie 2": f",{GRID_A}", "columns": own})


@pytest.mark.parametrize("states", [("en cours", "annulé"), ("aperto", "chiuso")])
def test_what_other_columns_say_of_a_closed_order_does_not_matter(read, states):
    tables = with_column("orders", "Open qty", 3, 0, 5)
    tables = with_column("orders", "Complete", "0%", "100%", "0%", plant=tables)
    plant, _ = read(with_column("orders", "Etat", *states, states[0], plant=tables))
    assert plant.orders == ("W1", "W3")


@pytest.mark.parametrize("column", [("Planned", "yes", "no"), ("Type", "Service", "Breakdown")])
def test_downtime_that_is_marked_as_a_surprise_is_unplanned(read, column):
    spells = {"downtime": "start,end\n2,4\n6,8"}
    plant, _ = read(with_column("downtime", *column, plant=spells))
    assert plant.rules.calendar(0).unplanned == ((12, 16),)


def test_headers_are_suggested_where_none_is_known(read):
    with pytest.raises(InputError, match='If "Artikel" is product'):
        read({"orders": "Beleg,Artikel,Menge\nW1,Mint,3\nW2,Lemon,4"})
