"""YAML read as plain text, so that `007` and `NO` stay names, with line numbers kept."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from batchsched.support.errors import InputError, Problems, warn
from batchsched_planner.files.columns import TABLES
from batchsched_planner.files.formats.text import read_text
from batchsched_planner.model import limits

DEEPEST = 10
MOST_VALUES = 5 * limits.TABLE_ROWS
_COLUMNS = {name for layout in TABLES.values() for name in layout.known}
_NAME_COLUMNS = {
    column.name
    for layout in TABLES.values()
    for column in layout.columns
    if column.kind in ("name", "names")
}


class Record(dict[str, Any]):
    """A mapping that knows on which line it, and each of its keys, stands."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.line_of: dict[str, int] = {}


def read_yaml(path: Path, problems: Problems) -> Any:
    """Nested records, lists and strings."""
    loader = yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader
    try:
        text = read_text(path)
        events = yaml.parse(text, Loader=loader)
        builder = _YamlBuilder(path.name, text, events, problems)
        documents = [
            builder.value(next(events), depth=0)
            for event in events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"{path.name}, line {mark.line + 1}" if mark else path.name
        raise InputError(f"{place}: not valid YAML ({error.problem}).") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path.name}: not valid YAML ({error}).") from None
    documents = [document for document in documents if document is not None]
    if len(documents) > 1:
        raise InputError(f'{path.name}: holds several documents. Remove the "---" between them.')
    return documents[0] if documents else None


class _YamlAnchor(NamedTuple):
    value: Any
    values: int  # how many it holds
    levels: int  # how deep they are nested


class _YamlBuilder:
    def __init__(self, name: str, text: str, events: Any, problems: Problems) -> None:
        self.name, self.events, self.problems = name, events, problems
        self.lines = re.split("\r\n|[\n\r\x85\u2028\u2029]", text)
        self.anchors: dict[str, _YamlAnchor] = {}
        # Both count as if every alias were written out.
        self.values = 0
        self.deepest = 0  # within the value that is being read

    def value(self, event: Any, depth: int, key: str = "") -> Any:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f'{self.name}, line {line}: no anchor "&{event.anchor}" above.')
            anchor = self.anchors[event.anchor]
            self._count(anchor.values, depth + anchor.levels, line)
            return anchor.value
        values_before, deepest_before = self.values, self.deepest
        self.deepest = depth
        self._count(1, depth, line)
        result: Any
        if isinstance(event, yaml.ScalarEvent):
            result = None if not event.style and event.value in ("", "~", "null") else event.value
            self._refuse_a_cut_name(event, key)
        elif isinstance(event, yaml.SequenceStartEvent):
            result = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                result.append(self.value(item, depth + 1, key))
        else:
            result = self.record(line, depth)
        if event.anchor:
            levels = self.deepest - depth
            self.anchors[event.anchor] = _YamlAnchor(result, self.values - values_before, levels)
        self.deepest = max(self.deepest, deepest_before)
        return result

    def _refuse_a_cut_name(self, scalar: Any, key: str) -> None:
        """To YAML, the end of `Red #40` is a comment. A true one has a space and words after #."""
        end = scalar.end_mark
        if scalar.style or end.line >= len(self.lines):
            return
        rest = self.lines[end.line][end.column :].rstrip()
        if key in _NAME_COLUMNS:
            is_cut = re.match(r"\s+#(\w| +\w*\d\w*$)", rest)
        else:  # Under a header of the user's own, it may be a name too.
            is_cut = re.match(r"\s+#\w*\d", rest) if key not in _COLUMNS else None
        if is_cut:
            self.problems.add(
                f"{self.name}, line {end.line + 1}",
                f'"#" begins a comment, which cuts "{(scalar.value + rest).strip()[:60]}" short. '
                "Put the value in quotes, with all that belongs to it.",
            )

    def _count(self, values: int, depth: int, line: int) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > DEEPEST or self.values > MOST_VALUES:
            raise InputError(
                f"{self.name}, line {line}: too deep or too large once expanded. "
                "Use fewer aliases and brackets within each other."
            )

    def record(self, line: int, depth: int) -> Record:
        record = Record(line)
        previous = ""
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = str(self.value(event, depth + 1))
            # What is merged in comes to lie in this record, and no deeper.
            following = next(self.events)
            is_merged_in = key == "<<" and isinstance(following, yaml.AliasEvent)
            value = self.value(following, depth if is_merged_in else depth + 1, key)
            key_line = event.start_mark.line + 1
            place = f"{self.name}, line {key_line}"
            if key == "<<":
                for merged in value if isinstance(value, list) else [value]:
                    if isinstance(merged, dict):
                        record.update({**merged, **record})  # The record's own values win.
            elif value is None and previous and key not in _COLUMNS and self._lacks_colon(event):
                self._rejoin(record, previous, event, place)
            elif key in record.line_of:
                self.problems.add(place, f'"{key}" is there twice. Keep one.')
            else:
                record[key], record.line_of[key] = value, key_line
                previous = key
        return record

    def _lacks_colon(self, key: Any) -> bool:
        rest = self.lines[key.end_mark.line][key.end_mark.column :]
        return isinstance(key, yaml.ScalarEvent) and not rest.lstrip().startswith(":")

    def _rejoin(self, record: Record, key: str, rest: Any, place: str) -> None:
        """Inside braces a comma ends a value, and what follows it becomes a key without one."""
        if rest.value.isdigit() or not isinstance(record[key], str):
            cure = "Put the value in quotes, or write a number as 1200.5."
            self.problems.add(place, f'a comma cuts a value before "{rest.value}". {cure}')
            return
        before = self.lines[rest.start_mark.line][: rest.start_mark.column]
        record[key] += f",{rest.value}" if before.endswith(",") else f", {rest.value}"
        warn(f'{place}: read {key} as "{record[key]}". Put a value with a comma in quotes.')
