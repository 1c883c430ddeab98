"""Whether a run of the pipeline gave the committed results."""

import io
import re
import shutil
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path

from batchsched.support.atomic import replacing

FOLDERS = ("data/results", "figures")
TIMINGS = ("data/results/timings", "figures/table_5.")
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
Files = dict[str, bytes]


def committed_results() -> Files:
    """From git. A download without git has them copied aside, before its first run."""
    if Path(".git").exists() and shutil.which("git"):
        archive = subprocess.run(["git", "archive", "HEAD", *FOLDERS], capture_output=True)
        if archive.returncode == 0:
            with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
                return {m.name: file.read() for m in tar if (file := tar.extractfile(m))}
    if not (copy := Path("build", "committed")).exists():
        with replacing(copy) as scratch:
            for folder in filter(Path.is_dir, map(Path, FOLDERS)):
                shutil.copytree(folder, scratch / folder)
            scratch.mkdir(exist_ok=True)
    return _files(copy)


def _files(root: Path) -> Files:
    paths = (path for folder in FOLDERS for path in (root / folder).rglob("[!.]*"))
    return {p.relative_to(root).as_posix(): p.read_bytes() for p in paths if p.is_file()}


def report(committed: Files, root: Path) -> int:
    """Print the comparison, and return 1 if a result differs."""
    made = _files(root)
    names = sorted(name for name in {*committed, *made} if not name.startswith(TIMINGS))
    changed = [name for name in names if committed.get(name) != made.get(name)]
    redrawn = [n for n in changed if n.endswith((".png", ".pdf")) and n in committed and n in made]
    different = [name for name in changed if name not in redrawn]
    tables = {Path(n).stem for n in names if n.startswith("figures/") and n.endswith(".csv")}
    tables -= {Path(name).stem for name in different}
    stored = [name for name in names if name.startswith("data/")]

    print("\nAgainst the committed results:")
    print(f"  Identical tables: {', '.join(sorted(tables)) or 'none'}")
    print(f"  Identical files of results: {len(set(stored) - set(changed))} of {len(stored)}")
    if redrawn:
        pictures = ", ".join(sorted({Path(name).stem for name in redrawn}))
        print(f"  Pictures with other bytes, which fonts and libraries can cause: {pictures}")
    print("  Timings are this machine's own, and are not compared: table_5")
    for name in different:
        print(f"  DIFFERS: {name}: {_difference(committed.get(name), made.get(name))}")
    print("Read the report in notebooks/executed/10_report.ipynb, and see figures/README.md.")
    if different:
        print(
            f"The results do NOT match, in {len(different)} files. Unless you changed the code or"
        )
        print("params.yaml, that is a fault worth reporting.")
    else:
        print("The results match.")
    return int(bool(different))


def _difference(before: bytes | None, after: bytes | None) -> str:
    if before is None or after is None:
        return "is new" if before is None else "was not made"
    old, new = (text.decode(errors="replace").splitlines() for text in (before, after))
    if len(old) != len(new):
        return f"has {len(new)} lines, not {len(old)}"
    lines = sum(a != b for a, b in zip(old, new, strict=True))
    count = f"{lines} of {len(old)} lines"
    if not (changes := list(_changed_numbers(old, new))):
        return f"the text of {count}"
    size, line, was, now = max(changes)
    return f"{count}, by at most {size:.3g} (line {line}: {was} is now {now})"


def _changed_numbers(old: list[str], new: list[str]) -> Iterator[tuple[float, int, str, str]]:
    for line, texts in enumerate(zip(old, new, strict=True), start=1):
        for was, now in zip(*map(_NUMBER.findall, texts), strict=False):
            if float(was) != float(now):
                yield abs(float(now) - float(was)), line, was, now
