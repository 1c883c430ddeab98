"""YAML read as plain text, so that `007` and `NO` stay names, with line numbers kept."""

from pathlib import Path
from typing import Any

import yaml

from batchsched.support import limits
from batchsched.support.errors import InputError, Problems
from batchsched.tool.files.text import read_text

DEEPEST = 10
MOST_VALUES = 5 * limits.TABLE_ROWS


class Record(dict[str, Any]):
    """A mapping that knows on which line it, and each of its keys, stands."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.line_of: dict[str, int] = {}


def read_yaml(path: Path, problems: Problems) -> Any:
    """Nested records, lists and strings."""
    loader = yaml.CSafeLoader if yaml.__with_libyaml__ else yaml.SafeLoader
    try:
        events = yaml.parse(read_text(path), Loader=loader)
        builder = _Builder(path.name, events, problems)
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


class _Builder:
    def __init__(self, name: str, events: Any, problems: Problems) -> None:
        self.name, self.events, self.problems = name, events, problems
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0  # as if every alias were written out

    def value(self, event: Any, depth: int) -> Any:
        line = event.start_mark.line + 1
        values_before = self.values
        self.values += 1
        if depth > DEEPEST or self.values > MOST_VALUES:
            raise InputError(f"{self.name}, line {line}: too deep or too large once expanded.")
        result: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f'{self.name}, line {line}: no anchor "&{event.anchor}" above.')
            result, size = self.anchors[event.anchor]
            self.values += size
            return result
        if isinstance(event, yaml.ScalarEvent):
            result = None if not event.style and event.value in ("", "~", "null") else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            result = []
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                result.append(self.value(item, depth + 1))
        else:
            result = self.record(line, depth)
        if event.anchor:
            self.anchors[event.anchor] = result, self.values - values_before
        return result

    def record(self, line: int, depth: int) -> Record:
        record = Record(line)
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = str(self.value(event, depth + 1))
            value = self.value(next(self.events), depth + 1)
            key_line = event.start_mark.line + 1
            place = f"{self.name}, line {key_line}"
            if key == "<<":
                for merged in value if isinstance(value, list) else [value]:
                    if isinstance(merged, dict):
                        record.update({**merged, **record})  # The record's own values win.
            elif key in record.line_of:
                self.problems.add(place, f'"{key}" is there twice. Keep one.')
            elif value is None and key.isdigit():
                self.problems.add(place, f'a comma cuts a number before "{key}". Write 1200.5.')
            else:
                record[key], record.line_of[key] = value, key_line
        return record
