"""The docs that describe the source, and the planner's agreement with the library."""

import dataclasses

import numpy as np
import pytest
from plants import ROOT

from batchsched import load_plant
from batchsched.instances.reading import read_instance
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


@pytest.mark.parametrize("number", [1, 2])
def test_the_librarys_reader_and_the_planners_agree_on_the_papers_plants(number):
    small = read_instance(number)
    full = load_plant(ROOT / f"src/batchsched/instances/instance{number}.yaml")
    for field in dataclasses.fields(small):
        assert np.array_equal(getattr(small, field.name), getattr(full, field.name)), field.name
