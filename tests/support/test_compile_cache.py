"""Whatever happens to the cache of machine code, the right code runs."""

import errno
import os
import sys
from types import ModuleType

import numba
import pytest

from batchsched.support import compiled as compiling

pytestmark = pytest.mark.skipif(compiling.JIT_IS_OFF, reason="nothing is compiled")


def doubled(number):
    return 2 * number


def run(number=21):
    """As a new process would. Returns the result, and whether the cache had the code."""
    function = compiling.compiled(doubled)
    return function(number), bool(function.stats.cache_hits)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def zeroed_in_the_middle(data):
    middle = len(data) // 2
    return data[:middle] + bytes(64) + data[middle + 64 :]


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda _: b"garbage", lambda data: data[:-20], zeroed_in_the_middle],
    ids=["empty", "garbage", "truncated", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_and_mended(folder, damage):
    run()
    [file] = folder.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_a_full_disk_does_not_end_the_run(monkeypatch):
    def full(source, target):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "replace", full)
    assert [run(0.25), run(0.25)] == [(0.5, False), (0.5, False)]


HELPERS = """
from typing import NamedTuple
from batchsched.support.compiled import inlined

FACTOR = 2
MESSAGE = "Too large."

class Pair(NamedTuple):
    first: int
    second: int

@inlined
def scaled(number):
    "Times the factor."
    return FACTOR * number + 0
"""
KERNEL = """
from batchsched.support.compiled import compiled
from helpers import scaled

@compiled
def kernel(pair):
    return scaled(pair.first)
"""


def run_from(source, monkeypatch, helpers=HELPERS):
    source.mkdir(exist_ok=True)
    modules = {}
    for name, text in {"helpers": helpers, "kernel": KERNEL}.items():
        modules[name] = ModuleType(name)
        monkeypatch.setitem(sys.modules, name, modules[name])
        exec(compile(text, source / f"{name}.py", "exec"), vars(modules[name]))
    kernel = modules["kernel"].kernel
    return kernel(modules["helpers"].Pair(first=5, second=7)), bool(kernel.stats.cache_hits)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Too large.", "Far too large.", (10, True)),
        ("Times the factor.", "Scaled.", (10, True)),
        ("@inlined", "# A comment\n\n@inlined", (10, True)),
        ("FACTOR = 2", "FACTOR = 3", (15, False)),
        ("+ 0", "+ 1", (11, False)),
        ("* number", "- number", (-3, False)),
        ("first: int\n    second: int", "second: int\n    first: int", (10, False)),
    ],
)
def test_just_an_edit_to_what_a_kernel_uses_compiles_it_again(
    folder, monkeypatch, old, new, expected
):
    assert run_from(folder / "one copy", monkeypatch) == (10, False)
    assert run_from(folder / "another", monkeypatch, HELPERS.replace(old, new)) == expected


def test_without_a_cache_folder_the_code_is_kept_beside_the_source(folder, monkeypatch):
    (folder / "a file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder / "a file" / "cache"))
    assert [run_from(folder / "source", monkeypatch) for _ in "12"] == [(10, False), (10, True)]
    assert run_from(folder / "source", monkeypatch, HELPERS.replace("= 2", "= 3")) == (15, False)
