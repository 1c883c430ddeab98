"""The limits on the size of input. They are lowered here, so that small files pass them."""

import zipfile
from pathlib import Path

import pytest
import yaml
from plants import two_orders

from batchsched import InputError, load_plant
from batchsched_planner.model import limits
from batchsched_planner.model.disruptions import spare_order_counts, spare_orders_for


def test_rows_are_counted_before_they_are_read(run, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    Path("two.yaml").write_text(yaml.safe_dump(two_orders()))
    rows = ["order,product,size", *(f"O{number},White,1" for number in range(4))]
    Path("book.csv").write_text("\n,,\n\n".join(rows[:-1]))
    assert run("check two.yaml --orders book.csv")[0] == 0  # Empty rows do not count.
    Path("book.csv").write_text("\n".join(rows))
    assert "book.csv: more than the limit of 3 rows" in run("check two.yaml --orders book.csv")[2]


def test_spare_orders_are_cut_only_where_there_is_no_room():
    expected = [10 / 1500] * 1500
    assert spare_order_counts(expected, room=20_000) == [spare_orders_for(10 / 1500)] * 1500
    assert spare_order_counts(expected, room=10_000) == [2] * 1500


def test_files_that_expand_too_far_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "p.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * 20_000)
    levels = [f"l{n + 1}: &l{n + 1} [{f'*l{n}, ' * 10}]" for n in range(12)]
    (tmp_path / "p.yaml").write_text("\n".join(["l0: &l0 x", *levels]))
    for name in ("p.xlsx", "p.yaml"):
        with pytest.raises(InputError, match="expand"):
            load_plant(tmp_path / name)
