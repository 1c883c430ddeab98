"""The invented example plants, written in any of the three forms."""

import re
from datetime import datetime
from pathlib import Path
from typing import Any

import yaml

from batchsched.support.atomic import all_or_none, write_text
from batchsched.support.errors import InputError
from batchsched_planner.files.formats.writers import write_csv, write_workbook


def write_example(path: Path, with_stages: bool = False) -> None:
    if path.exists() and not (path.is_dir() and not any(path.iterdir())):
        raise InputError(f"{path}: already exists. Choose another name, or remove it first.")
    source = "example_stages.yaml" if with_stages else "example.yaml"
    text = Path(__file__).with_name(source).read_text(encoding="utf-8")
    suffix = "" if path.is_dir() else path.suffix.lower()
    if suffix in (".yaml", ".yml"):
        write_text(path, text)
    elif suffix == ".xlsx":
        write_workbook(path, _tables(text))
    elif not suffix:
        with all_or_none():
            for name, rows in _tables(text).items():
                write_csv(path / f"{name}.csv", rows)
    else:
        raise InputError(f"{path}: name a .yaml or .xlsx file, or a folder for CSV files.")


def _tables(text: str) -> dict[str, list[dict[str, Any]]]:
    document = yaml.safe_load(text)
    settings = {"format": document.pop("format")} | document.pop("settings")
    grid = [{"from \\ to": before} | row for before, row in document["cleaning"].items()]
    tables = {
        name: [{key: _typed(cell) for key, cell in row.items()} for row in rows]
        for name, rows in (document | {"cleaning": grid}).items()
    }
    pairs = [{"setting": name, "value": _typed(value)} for name, value in settings.items()]
    return tables | {"settings": pairs}


def _typed(value: Any) -> Any:
    return datetime.fromisoformat(value) if re.match(r"\d{4}-", str(value)) else value
