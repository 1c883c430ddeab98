"""Checks on the files that a command is to write.

They come before the search, so that neither an input nor a long search is lost to a slip.
"""

import os
import uuid
from argparse import Namespace
from collections.abc import Collection, Sequence
from itertools import permutations
from pathlib import Path
from typing import NamedTuple

from batchsched.support.atomic import cannot_write, refuse_protected, try_to_write
from batchsched.support.errors import InputError
from batchsched_planner.cli.output import plant_of
from batchsched_planner.files.columns import FOR_ALL_UNITS_OR_ONE, TABLES
from batchsched_planner.files.formats import text
from batchsched_planner.files.formats.inputs import recording_inputs
from batchsched_planner.files.layout.headers import normalised
from batchsched_planner.model.plant import ExtendedPlant

CHARTS = (".png", ".pdf", ".svg")


class Output(NamedTuple):
    flag: str
    name: str  # as the user wrote it
    suffixes: tuple[str, ...] = ()  # Without any, every name will do.


def plant_unless_outputs_are_bad(
    arguments: Namespace,
    outputs: list[Output],
    progress: str | None = None,
    keep: str | None = None,
) -> ExtendedPlant:
    """Only reading a plant shows which files it is made of. Two more may be read later."""
    check_writable(outputs)
    with recording_inputs() as files_read:
        plant = plant_of(arguments)
    for output in outputs:
        # A new schedule may take the place of the one that it was made from.
        others = [progress] if output.flag == "--out" else [progress, keep]
        refuse_inputs(output, [*files_read, *filter(None, others)], arguments.plant)
    return plant


def check_writable(outputs: Sequence[Output]) -> None:
    for one, other in permutations(outputs, 2):
        if same_file(one.name, other.name) or _real(one.name) in _real(other.name).parents:
            raise InputError(
                f"{one.name}: is named by both {one.flag} and {other.flag}. Give each its own name."
            )
    for output in outputs:
        if output.suffixes and Path(output.name).suffix.lower() not in output.suffixes:
            raise InputError(f"{output.name}: the name must end in {' or '.join(output.suffixes)}.")
        try:
            _check_place(output.name)
        except OSError as error:
            raise cannot_write(output.name, error) from error


def _check_place(name: str) -> None:
    path = _real(name)
    folder = next(parent for parent in [*path.parents, path] if parent.exists())
    if path.is_dir() or not _takes_new_files(folder):
        raise InputError(f"{name}: cannot be written. Name a file in a folder that you can change.")
    for part in path.relative_to(folder).parts:
        (folder / part).exists()  # This fails if the name is too long for the file system.
    refuse_protected(name)
    try:
        try_to_write(path)
    except PermissionError:
        raise InputError(
            f"{name}: is open in another program, or is someone else's. "
            "Close it, or choose another name."
        ) from None


def _takes_new_files(folder: Path) -> bool:
    """Only a trial tells: `os.access` calls every folder writable on Windows, where `tempfile`
    believes it, and so tries one name after another without end."""
    trial = folder / f".{uuid.uuid4().hex[:12]}"
    try:
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError:
        return False
    return True


def refuse_inputs(output: Output, inputs: Collection[str | Path], plant: str) -> None:
    """Refuse to write over one of the `inputs`, or to add a table to the plant's folder."""
    for file in inputs:
        if same_file(output.name, file):
            alias = "" if Path(file) == Path(output.name) else f", read as {file}"
            raise InputError(
                f"{output.name}: is an input of this command{alias}. Choose another name."
            )
    titles = [title for name, table in TABLES.items() for title in (name, *table.other_names)]
    titles += [Path(file).stem for file in inputs if same_file(Path(file).parent, plant)]
    # Such a name followed by that of a unit is read too.
    for_one_unit = [
        each for name in FOR_ALL_UNITS_OR_ONE for each in (name, *TABLES[name].other_names)
    ]
    for path in (Path(output.name), _real(output.name)):
        is_table = normalised(path.stem) in map(normalised, titles)
        is_table |= normalised(path.stem).startswith(tuple(map(normalised, for_one_unit)))
        if is_table and path.suffix.lower() in text.SUFFIXES and same_file(path.parent, plant):
            raise InputError(
                f"{output.name}: in the plant's folder, a file of this name is an input. "
                "Choose another name or folder."
            )


def same_file(one: str | Path, other: str | Path) -> bool:
    """By identity, which sees through links, and through a file system that ignores case."""
    try:
        return os.path.samefile(_real(one), _real(other))
    except OSError:  # One of them does not exist yet.
        return os.path.normcase(_real(one)) == os.path.normcase(_real(other))


def _real(name: str | Path) -> Path:
    """Unlike `Path.resolve`, this does not fail on links that form a loop."""
    return Path(os.path.realpath(name))
