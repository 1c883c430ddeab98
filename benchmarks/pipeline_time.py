"""Where the time of the last `dvc repro` went."""

from pathlib import Path

files = sorted((Path(__file__).parents[1] / "build" / "seconds").glob("*.txt"))
seconds = {file.stem: float(file.read_text()) for file in files}
for stage, spent in (seconds | {"all": sum(seconds.values())}).items():
    print(f"{stage:36} {spent:5.0f} s {spent / (sum(seconds.values()) or 1):5.0%}")
