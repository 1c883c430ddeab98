import json
from zipfile import ZipFile

import openpyxl
import pytest
from plants import two_orders
from toolkit import DATA

from batchsched import (
    InputError,
    InputWarning,
    evaluate,
    load_plant,
    load_policy,
    load_schedule,
    plan,
    train,
)
from batchsched.support.atomic import replacing

pytestmark = pytest.mark.effort(0.05)

FORMAT_1 = DATA / "format_1"


@pytest.fixture
def awkward():
    """Names that a spreadsheet or a plot would like to interpret."""
    text = json.dumps(two_orders()).replace('"A"', '"=1+1"').replace('"B"', '"007"')
    return load_plant(json.loads(text.replace('"U"', '"$a_^$"').replace('"White"', '"_Öl $x$"')))


def test_names_stay_text_in_every_output(awkward, tmp_path):
    schedule = plan(awkward).schedule
    for name in ("s.csv", "s.xlsx"):
        schedule.save(tmp_path / name)
        assert load_schedule(tmp_path / name, awkward).rows() == schedule.rows()
    assert "\n'=1+1,$a_^$," in (tmp_path / "s.csv").read_text(encoding="utf-8")
    cells = openpyxl.load_workbook(tmp_path / "s.xlsx").active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("007", "s")]
    schedule.gantt(tmp_path / "s.svg")
    for name in ("=1+1", "007", "$a_^$", "_Öl $x$"):
        assert f">{name}<" in (tmp_path / "s.svg").read_text(encoding="utf-8")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "old.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.fixture
def policy_path(tmp_path):
    train(load_plant(two_orders()), iterations=2).policy.save(tmp_path / "policy.json")
    return tmp_path / "policy.json"


def test_a_policy_names_what_differs(policy_path):
    document = two_orders()
    document["orders"][1]["due"] = 21
    with pytest.warns(InputWarning, match="other due dates"):
        load_policy(policy_path, load_plant(document))
    document["orders"][1]["order"] = "C"
    with pytest.raises(InputError, match='does not know the orders "C".*lacks the orders "B"'):
        load_policy(policy_path, load_plant(document))
    with pytest.raises(InputError, match="set time_step to 1 "):
        load_policy(policy_path, load_plant(two_orders(time_step=0.5)))


@pytest.mark.parametrize(
    ("change", "message"),
    [({"format": 2}, "format 2"), ({"weights": [1]}, "damaged"), ({"plant": 3}, "damaged")],
)
def test_a_newer_or_damaged_policy_is_refused(policy_path, change, message):
    policy_path.write_text(json.dumps(json.loads(policy_path.read_text()) | change))
    with pytest.raises(InputError, match=message):
        load_policy(policy_path, load_plant(two_orders()))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("plant_name", ["plant.yaml", "plant.xlsx", "plant"])
def test_files_of_format_1_open_and_mean_what_they_meant(plant_name):
    """Never regenerate these files: users have stored ones like them."""
    plant = load_plant(FORMAT_1 / plant_name)
    for name, mean in json.loads((FORMAT_1 / "means.json").read_text()).items():
        load = load_policy if name == "policy.json" else load_schedule
        assert evaluate(plant, load(FORMAT_1 / name, plant)).mean == pytest.approx(mean)


def test_a_schedule_whose_file_is_open_elsewhere_is_saved_beside_it(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Access is denied")  # as on Windows

    plant, path = load_plant(two_orders()), tmp_path / "s.xlsx"
    path.write_text("open in Excel")
    schedule = plan(plant).schedule
    monkeypatch.setattr("os.replace", refuse)
    with pytest.raises(InputError, match=r'saved beside it, as "s \(2\).xlsx"'):
        schedule.save(path)
    assert path.read_text() == "open in Excel"
    assert load_schedule(tmp_path / "s (2).xlsx", plant).rows() == schedule.rows()


def test_a_strict_open_xml_workbook_opens(tmp_path):
    with ZipFile(FORMAT_1 / "plant.xlsx") as usual, ZipFile(tmp_path / "s.xlsx", "w") as strict:
        for name in usual.namelist():
            text = usual.read(name).decode()
            for part in ("spreadsheetml", "officeDocument"):
                text = text.replace(
                    f"schemas.openxmlformats.org/{part}/2006", f"purl.oclc.org/ooxml/{part}"
                )
            strict.writestr(name, text)
    assert (load_plant(tmp_path / "s.xlsx").due == load_plant(FORMAT_1 / "plant.xlsx").due).all()
