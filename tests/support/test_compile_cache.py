"""Whatever happens to the cache of machine code, the right code runs."""

import errno
import os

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


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda _: b"garbage", lambda data: data[:-20], zeroed_in_the_middle],
    ids=["empty", "garbage", "truncated", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_and_mended(folder, suffix, damage):
    run()
    [file] = folder.rglob(f"*{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(42, False), (42, True)]


def test_a_full_disk_neither_ends_the_run_nor_leaves_the_index_on_other_code(folder, monkeypatch):
    def replace_all_but_code(source, target, replace=os.replace):
        if target.endswith(".nbc"):
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(source, target)

    run(21)
    next(folder.rglob("*.nbi")).unlink()
    monkeypatch.setattr(os, "replace", replace_all_but_code)
    assert [run(0.25), run(0.25)] == [(0.5, False), (0.5, False)]


def test_without_a_cache_folder_an_update_is_still_compiled_anew(folder, monkeypatch):
    (folder / "a file").touch()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(folder / "a file" / "cache"))
    monkeypatch.syspath_prepend(folder)
    (folder / "kernel_to_update.py").write_text("def factor():\n    return FACTOR\n")
    import kernel_to_update

    for factor in (2, 3):  # as if the constant stood in another file
        kernel_to_update.FACTOR = factor
        monkeypatch.setattr(compiling, "_digest", lambda _, factor=factor: f"version {factor}")
        assert compiling.compiled(kernel_to_update.factor)() == factor
