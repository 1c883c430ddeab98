"""What a plant's tables mean where they are silent, or could mean two things."""

import json
from datetime import date, datetime
from itertools import permutations
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import yaml

from batchsched import InputError, load_plant
from batchsched.plant import FORBIDDEN

pytestmark = [
    pytest.mark.effort(0.05),
    pytest.mark.filterwarnings("ignore::batchsched.InputWarning"),
]

PRODUCTS = ("Peanut", "Plain", "Baby")
FAMILY = {"Peanut": "Nuts", "Plain": "Free", "Baby": "Free"}
WEEK = {"days": "Mon-Fri", "from": "06:00", "to": "22:00"}
SATURDAY = {"days": "Sat", "from": "06:00", "to": "14:00"}


def kettles(order=(), settings=(), **tables):
    """K and L make all three products, in 2 hours. It starts on Monday 1 March at 06:00."""
    return {
        "settings": {"start": "2027-03-01 06:00", "time_step": 1} | dict(settings),
        "units": [{"unit": "K"}, {"unit": "L"}],
        "recipes": [
            {"product": name, "family": family, "unit": unit, "batch_size": 1, "batch_time": 2}
            for name, family in FAMILY.items()
            for unit in "KL"
        ],
        "orders": [{"order": "A", "product": "Plain", "size": 1} | dict(order)],
    } | tables


def rows(*entries):
    return [dict(zip(("from", "to", "time", "unit"), each, strict=False)) for each in entries]


def refusal(document):
    with pytest.raises(InputError) as error:
        load_plant(document)
    return str(error.value)


def grid(*cells):
    """Peanut to Plain, and then Plain to Baby. Every other change takes the last cell."""
    first, second, others = cells
    times = {name: {other: others for other in PRODUCTS if other != name} for name in PRODUCTS}
    times["Peanut"]["Plain"], times["Plain"]["Baby"] = first, second
    return times


@pytest.mark.parametrize(
    ("cleaning", "lacking"),
    [
        (rows(("Peanut", "Plain", 3)), '"Baby" on "K", "L"'),
        (rows(("Peanut", "Plain", 3), ("Baby", "Baby", 0)), '"Baby" on "K", "L"'),
        (rows(("Peanut", "Plain", 3), ("Sesame", "Baby", 3)), '"Baby" on "K", "L"'),
        (rows(("Peanut", "Plain", 3), ("Peanut", "Baby", 3, "K")), '"Baby" on "L"'),
        (rows(("Peanut", "Plain", 3), ("*", "Peanut", 1)), '"Baby" on "K", "L"'),
        (rows(("Free", "Free", 1)), '"Peanut" on "K", "L"'),
        (rows(("*", "*", 1, "K")), '"Peanut", "Plain", "Baby" on "L"'),
        ({"Peanut": {"Plain": 3}, "Plain": {"Peanut": 1}}, '"Baby" on "K", "L"'),
    ],
)
def test_a_product_that_no_row_covers_needs_unlisted_cleaning(cleaning, lacking):
    """Only Plain is ordered, but a promise or a log may bring the others."""
    assert f"before or after {lacking}." in refusal(kettles(cleaning=cleaning))
    plant = load_plant(kettles(cleaning=cleaning, settings={"unlisted_cleaning": 5}))
    assert plant.cleaning(1)[0, 2] == 5


@pytest.mark.parametrize(
    "cleaning", [[], rows(("Nuts", "Free", 3)), rows(("Peanut", "*", 3)), rows(("*", "Baby", 3))]
)
def test_a_family_or_a_star_covers_a_product(cleaning):
    assert load_plant(kettles(cleaning=cleaning)).cleaning(0)[0, 2] == (3 if cleaning else 0)


def test_a_whole_stage_may_need_no_cleaning():
    document = kettles(cleaning=rows(("*", "*", 1, "K")))
    document["recipes"] = [r | {"stage": r["unit"]} for r in document["recipes"]]
    assert [load_plant(document).cleaning(unit).max() for unit in (0, 1)] == [1, 0]


def test_a_unit_with_one_product_needs_a_row_only_for_what_it_held():
    document = kettles(cleaning=rows(("*", "*", 1, "K")))
    document["recipes"] = [
        r for r in document["recipes"] if r["unit"] == "K" or r["product"] == "Baby"
    ]
    assert load_plant(document).cleaning(1).max() == 0
    document["units"][1]["last_product"] = "Peanut"
    assert '"Baby", "Peanut" on "L"' in refusal(document)


@pytest.mark.parametrize(
    ("cleaning", "message"),
    [
        (grid("yes", 2, 1), '"yes" may mean'),
        (grid("yes", "no", 1), '"yes" may mean'),
        (grid("yes", "yes", "yes"), '"yes" may mean'),
        (grid("-", 2, 1), "a dash or n/a"),
        (grid("N/A", "no", "yes"), "a dash or n/a"),
    ],
)
def test_a_cell_without_a_time_needs_unlisted_cleaning(cleaning, message):
    assert message in refusal(kettles(cleaning=cleaning))
    plant = load_plant(kettles(cleaning=cleaning, settings={"unlisted_cleaning": 5}))
    assert plant.cleaning(0)[0, 1] == 5


@pytest.mark.parametrize("settings", [{}, {"unlisted_cleaning": "forbidden"}])
def test_yes_is_free_only_among_yes_and_no(settings):
    plant = load_plant(kettles(cleaning=grid("no", "yes", "yes"), settings=settings))
    assert plant.cleaning(0)[:2].tolist() == [[0, FORBIDDEN, 0], [0, 0, 0]]
    assert '"yes" may mean' in refusal(kettles(cleaning=grid("no", "yes", 1), settings=settings))


def test_check_counts_the_pairs_that_no_row_covers(run):
    """Of the six changes, the row covers Peanut to Plain and to Baby."""
    Path("p.yaml").write_text(yaml.safe_dump(kettles(cleaning=rows(("Nuts", "Free", 3)))))
    assert 'covers: 4, taken as 0 hours: "Plain" to "Peanut"' in run("check p.yaml")[1]
    facts = json.loads(run("check p.yaml --json")[1])["unlisted_cleaning"]
    assert (facts["pairs"], facts["time"]) == (4, 0)


@pytest.mark.parametrize(
    ("ban", "others", "time"),
    [
        (("Peanut", "Baby"), [("*", "*", 1, "K")], FORBIDDEN),
        (("Peanut", "Baby"), [("Peanut", "Free", 1, "K")], FORBIDDEN),
        (("*", "Baby"), [("Peanut", "*", 1)], FORBIDDEN),
        (("Nuts", "Free"), [("Peanut", "*", 1)], FORBIDDEN),
        (("Peanut", "*"), [("*", "Baby", "forbidden"), ("Peanut", "*", 1, "K")], FORBIDDEN),
        (("*", "Baby", "K"), [("Peanut", "Baby", 1)], FORBIDDEN),
        (("Peanut", "Baby"), [("Peanut", "Baby", 1, "K")], 1),
        (("Nuts", "Free"), [("Nuts", "Free", 1, "K")], 1),
        (("Nuts", "Free"), [("Peanut", "Free", 1)], 1),
        (("*", "Baby"), [("Peanut", "Baby", 1), ("*", "*", 2, "K")], 2),
    ],
)
def test_only_a_row_that_names_both_products_as_closely_lifts_a_ban(ban, others, time):
    cleaning = rows((*ban[:2], "forbidden", *ban[2:]), *others)
    plant = load_plant(kettles(cleaning=cleaning, settings={"unlisted_cleaning": 0}))
    assert plant.cleaning(0)[0, 2] == time


@pytest.mark.parametrize("seed", range(20))
def test_whatever_the_rows_a_ban_holds_unless_one_as_close_lifts_it(seed):
    rng, names = np.random.default_rng(seed), [*PRODUCTS, "Nuts", "Free", "*"]
    entries = [
        (before, after, "forbidden" if rng.random() < 0.3 else 1, unit)
        for before in names
        for after in names
        for unit in (None, "K")
        if rng.random() < 0.2
    ]
    plant = load_plant(kettles(cleaning=rows(*entries), settings={"unlisted_cleaning": 0}))
    for pair in permutations(range(3), 2):
        before, after = (["*", FAMILY[PRODUCTS[n]], PRODUCTS[n]] for n in pair)
        closeness = {"forbidden": [], 1: []}
        for first, second, time, _ in entries:
            if first in before and second in after:
                closeness[time].append(np.array([before.index(first), after.index(second)]))
        is_forbidden = plant.cleaning(0)[pair] == FORBIDDEN
        for ban in closeness["forbidden"]:
            assert is_forbidden or any((row >= ban).all() for row in closeness[1])
        assert closeness["forbidden"] or not is_forbidden


def test_a_units_shifts_must_share_a_day_with_those_for_all():
    own = SATURDAY | {"unit": "K"}
    assert '"K" has shifts of its own only on Saturday' in refusal(kettles(shifts=[WEEK, own]))
    for shifts, hours in ([WEEK, own, WEEK | {"unit": "K"}], 88), ([WEEK | {"unit": "L"}, own], 8):
        rules = load_plant(kettles(shifts=shifts)).rules
        assert [rules.calendar(unit).hours_a_week for unit in (0, 1)] == [hours, 80]


@pytest.mark.parametrize(
    ("shifts", "message"),
    [
        ([WEEK | {"crew": "Cleaner"}], 'Did you mean "Cleaners"'),
        ([WEEK | {"crew": "B"}], 'crew "B" cleans none of the units'),
        ([WEEK | {"crew": "Cleaners", "unit": "K"}], "both a unit and a crew"),
        ([WEEK, SATURDAY | {"crew": "Cleaners"}, SATURDAY | {"unit": "K"}], "only on Saturday"),
    ],
)
def test_faults_in_the_shifts_of_a_crew(shifts, message):
    units = [{"unit": "K", "crew": "Cleaners"}, {"unit": "L"}]
    assert message in refusal(kettles(shifts=shifts, units=units))


# Each is 2 March with no time of day. That day ends 42 hours after the start.
BARE_DAYS = [
    "2027-03-02",
    "02.03.2027",
    "Tue 2 Mar 2027",
    "2027-03-02 00:00:00",
    "2 Mar 2027 12:00:00 AM",
    46448,
    date(2027, 3, 2),
    datetime(2027, 3, 2),
]


@pytest.mark.parametrize("day", BARE_DAYS)
def test_a_due_date_and_a_downtime_last_to_the_end_of_their_day(day):
    plant = load_plant(kettles({"due": day}, downtime=[{"start": "2027-03-01", "end": day}]))
    assert plant.due[0] == 42 and plant.rules.calendar(0).downtime == ((-6, 42),)


@pytest.mark.parametrize("day", BARE_DAYS)
def test_a_deadline_needs_its_time_of_day(day):
    assert "set due_time" in refusal(kettles({"deadline": day}))
    plant = load_plant(kettles({"deadline": day}, {"due_time": "17:00"}))
    assert plant.rules.deadlines == {0: 35}


def test_a_midnight_that_is_written_out_begins_its_day():
    midnight = "2027-03-02 00:00"
    downtime = [
        {"start": "2027-03-01", "end": midnight},
        {"start": datetime(2027, 3, 3, 22), "end": datetime(2027, 3, 4)},
    ]
    for spell, hours in zip(downtime, [(-6, 18), (64, 66)], strict=True):
        plant = load_plant(kettles({"due": midnight, "deadline": midnight}, downtime=[spell]))
        assert plant.due[0] == plant.rules.deadlines[0] == 18
        assert plant.rules.calendar(0).downtime == (hours,)


def test_the_days_of_a_workbook_end_as_those_of_text_do(tmp_path):
    day, book = date(2027, 3, 2), openpyxl.Workbook()
    book.remove(book.active)
    tables = kettles({"due": day}, downtime=[{"start": datetime(2027, 3, 1, 8), "end": day}])
    tables["settings"] = [{"setting": k, "value": v} for k, v in tables["settings"].items()]
    for name, records in tables.items():
        sheet = book.create_sheet(name)
        for line in [records[0].keys(), *(record.values() for record in records)]:
            sheet.append(list(line))
    book.save(tmp_path / "p.xlsx")
    plant = load_plant(tmp_path / "p.xlsx")
    assert plant.due[0] == 42 and plant.rules.calendar(0).downtime == ((2, 42),)


def test_other_days_without_a_time():
    settings = {"horizon": "2027-03-03", "demand_until": "2027-03-02", "due_time": "17:00"}
    demand = [{"product": "Baby", "size": 1, "every": 20, "lead_time": 5}]
    plant = load_plant(kettles({"release": "2027-03-02"}, settings, demand=demand))
    assert (plant.release[0], plant.rules.demand_until, plant.horizon) == (18, 42, 66)
    assert "no time of day" in refusal(kettles({"unit": "K", "fixed_start": "2027-03-02"}))


def test_the_day_on_which_summer_time_begins_ends_after_23_hours():
    plant = load_plant(kettles({"due": "2027-03-28"}, {"start": "2027-03-28 00:00 Europe/Berlin"}))
    assert plant.due[0] == 23


def test_an_order_that_is_due_today_is_on_time_and_shows_its_day(run):
    Path("p.yaml").write_text(yaml.safe_dump(kettles({"due": "2027-03-01"})))
    assert "from 2027-03-01 24:00" in run("check p.yaml")[1]
    line = next(line for line in run("plan p.yaml")[1].splitlines() if "24:00" in line)
    assert line.split()[-4:] == ["2027-03-01", "24:00", "not", "late"]
    run("plan p.yaml --out p.csv --report p.html")
    assert "2027-03-02 00:00" in Path("p.csv").read_text("utf-8")
    assert "Mon 2027-03-01</time> 24:00" in Path("p.html").read_text("utf-8")


def test_sizes_in_two_units_need_that_of_the_recipes():
    document = kettles({"size": 2, "size_unit": "t"})
    document["orders"].append({"order": "B", "product": "Baby", "size": 500, "size_unit": "kg"})
    assert "Set size_unit" in refusal(document)
    document["settings"]["size_unit"] = "kg"
    assert load_plant(document).size.tolist() == [2000, 500]


def test_a_rate_beside_a_batch_must_agree_with_it():
    document = kettles()
    document["recipes"][2]["rate"] = 0.5
    assert load_plant(document).duration[0, 0] == 2
    document["recipes"][2]["rate"] = 0.25
    assert "gives another rate" in refusal(document)
