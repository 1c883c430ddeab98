"""The docs that describe the source, and the planner's agreement with the library."""

import dataclasses

import numpy as np
import pytest
from plants import ROOT, two_orders

from batchsched import InputError, best_fixed_plan, load_plant, optimal_policy
from batchsched.instances import loading
from batchsched_planner.files.columns import TABLES


def test_the_docs_follow_the_table_of_columns():
    page = (ROOT / "planner/docs" / "files.md").read_text(encoding="utf-8")
    for layout in TABLES.values():
        for column in layout.columns:
            assert f"| `{column.name}` | {column.meaning} | {column.if_empty} |" in page


def test_the_map_names_every_folder():
    folders = (ROOT / "planner/batchsched_planner").glob("*/__init__.py")
    page = (ROOT / "planner/docs/source.md").read_text("utf-8")
    assert not [path.parent.name for path in folders if f"`{path.parent.name}/`" not in page]


@pytest.mark.parametrize("name", ["instance1", "instance2", "solved1", "solved12"])
def test_the_librarys_reader_and_the_planners_agree_on_the_librarys_plants(name):
    small, file = loading.load_plant(name), ROOT / f"src/batchsched/instances/{name}.yaml"
    full = load_plant(file if file.exists() else name)
    for field in dataclasses.fields(small):
        assert np.array_equal(getattr(small, field.name), getattr(full, field.name)), field.name


def test_the_exact_answers_take_a_plant_file_under_the_papers_rules_and_no_other():
    document = two_orders(batch_time_spread=1)
    # A ends after 4 hours on average, and is 10/9 late with a weight of 2. B ends 5 hours later.
    for solve in (best_fixed_plan, optimal_policy):
        assert solve(load_plant(document)).value == pytest.approx(9 + 2 * 10 / 9)
    document["orders"][1]["deadline"] = 20
    with pytest.raises(InputError, match="No exact answer .* deadlines"):
        optimal_policy(load_plant(document))
