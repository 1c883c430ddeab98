"""Checks that requirements.txt installs on every supported Python and platform, or rewrites it."""

import argparse
import os
import subprocess
import sys
import tempfile
from importlib.metadata import distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "requirements.txt"
MINORS = ["3.11", "3.12", "3.13", "3.14"]
PATCHES = range(30)
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]
MACOS = "14.0"
WHEELS = ["--only-binary", ":all:", "--no-binary", "antlr4-python3-runtime"]  # pure Python
HEADER = f"""\
# Exact versions for Python {MINORS[0]} to {MINORS[-1]}. pyproject.toml says which ranges work.
# Written by `python .ci/pins.py --write`.
"""


def uv_pip(*words: object) -> str:
    command = [sys.executable, "-m", "uv", "--quiet", "--config-file", ".ci/uv.toml", "pip"]
    command += [*map(str, words), "--python", sys.executable]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": MACOS}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"uv pip {' '.join(map(str, words))}\n{done.stderr}")
    return done.stdout


def resolve(*options: object) -> str:
    return uv_pip("compile", "pyproject.toml", "--no-header", "--no-annotate", *options)


def parse(text: str) -> list[Requirement]:
    return [Requirement(line) for line in text.splitlines() if line and line[0] != "#"]


def key(pin: Requirement) -> tuple[str, str]:
    (exact,) = pin.specifier
    return canonicalize_name(pin.name), exact.version


def universal(work: Path, upgrades: list[str]) -> str:
    """What requirements.txt should hold. uv keeps the versions that it finds in its output file."""
    output = work / PINS.name
    output.write_bytes(PINS.read_bytes())
    options = ["--all-extras", "--universal", "--fork-strategy", "fewest", "-o", output]
    options += [f"--upgrade-package={name}" for name in upgrades]
    resolve(*options, "--python-version", f"{MINORS[0]}.0")
    return HEADER + output.read_text("utf-8")


def accepted_pythons(needed: dict[tuple[str, str], list[str]], work: Path) -> dict:
    """Each pin's Requires-Python, from this environment or else from its wheel."""

    def read(path: list[str]) -> dict:
        return {
            (canonicalize_name(each.name), each.version): each.metadata.get("Requires-Python", "")
            for each in distributions(path=path)
        }

    accepted = read(sys.path)
    for (name, version), target in needed.items():
        if name != "torch" and (name, version) not in accepted:
            folder = work / f"{name}-{version}"
            uv_pip("install", f"{name}=={version}", "--no-deps", "--target", folder, *target)
            accepted |= read([str(folder)])
    # PyTorch's wheel is too large to fetch, and an installed CPU build has a version like 2.0+cpu.
    return {(name, version.partition("+")[0]): text for (name, version), text in accepted.items()}


def check(work: Path) -> list[str]:
    text = PINS.read_text("utf-8")
    if universal(work, []) != text:
        return ["requirements.txt is out of date. Run `python .ci/pins.py --write`."]

    targets, minors = {}, {}
    for minor in MINORS:
        for platform in PLATFORMS:
            target = ["--python-version", f"{minor}.0", "--python-platform", platform]
            for pin in map(key, parse(resolve("--all-extras", "-c", PINS, *target, *WHEELS))):
                targets.setdefault(pin, target)
                minors.setdefault(pin, set()).add(minor)

    # pip obeys all of Requires-Python, such as !=3.14.1, where uv reads only the lower end.
    problems, accepted = [], accepted_pythons(targets, work)
    for pin in targets:
        allowed = SpecifierSet(accepted.get(pin, ""))
        pythons = (f"{minor}.{patch}" for minor in sorted(minors[pin]) for patch in PATCHES)
        if refused := next((python for python in pythons if python not in allowed), None):
            problems.append(f"{'=='.join(pin)} refuses Python {refused}. See .ci/uv.toml.")

    extras = ["--extra=paper", "--extra=dask", "--extra=ppo"]
    resolve(*extras, "--resolution", "lowest-direct", "--python-version", MINORS[0], *WHEELS)
    return problems


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--write",
        nargs="*",
        metavar="PACKAGE",
        help="rewrite the pins first: upgrade these packages, and keep the others where possible",
    )
    upgrades = parser.parse_args().write
    with tempfile.TemporaryDirectory() as folder:
        if upgrades is not None:
            PINS.write_text(universal(Path(folder), upgrades), "utf-8", newline="\n")
        if problems := check(Path(folder)):
            sys.exit("\n".join(problems))
    print(f"The pins suit Python {MINORS[0]} to {MINORS[-1]} on {len(PLATFORMS)} platforms.")


if __name__ == "__main__":
    main()
