"""`rl-course grade` against the release at commit 8d5991d, and on a class of 3,000.

Needs the repository's history. All submissions are correct. In one class they are the same code,
with their own comments; in the other, no two have any function in common.
"""

import io
import json
import subprocess
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Cost, Figure, run_command
from rl_helpers.teaching import materials
from tests.grading.handing_in import CHAPTER, Notebook, read_csv, solution

RELEASE, SMALL, LARGE = "8d5991d", 300, 3000


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        history = subprocess.check_output(["git", "archive", RELEASE], cwd=materials.ROOT)
        with tarfile.open(fileobj=io.BytesIO(history)) as archive:
            archive.extractall(home / "release")

        def grade(project: Path, download: Path) -> Cost:
            folder = home / f"{project.name}-{download.stem}"
            cost = run_command(
                project, "rl_helpers", "grade", str(download), f"--class-dir={folder}"
            )
            assert {row["score"] for row in read_csv(folder / "grades.csv")} == {"7"}
            return cost

        costs = {}
        for kind, line, target in (
            ("the same code", "# {}", 2),
            ("no two alike", "mine = {}", None),
        ):
            download = _hand_in(home / f"{kind}.zip", SMALL, line)
            old, costs[kind] = grade(home / "release", download), grade(materials.ROOT, download)
            yield Figure(f"{SMALL} submissions, {kind}", costs[kind].seconds, "s")
            yield Figure(
                "speed against the release", old.seconds / costs[kind].seconds, "times", target
            )

        small, download = costs["the same code"], _hand_in(home / "large.zip", LARGE, "# {}")
        large, again = grade(materials.ROOT, download), grade(materials.ROOT, download)
        yield Figure(f"{LARGE} submissions, the same code", large.seconds, "s")
        yield Figure(f"against {SMALL}", large.seconds / small.seconds, "times", at_most=11)
        yield Figure(f"peak memory with {SMALL}", small.megabytes, "MB")
        yield Figure(f"with {LARGE}", large.megabytes, "MB", at_most=round(1.2 * small.megabytes))
        yield Figure("a second run, with nothing changed", again.seconds, "s", at_most=10)
        report = home / f"{materials.ROOT.name}-large" / "report.html"
        yield Figure("its report", report.stat().st_size / 1e6, "MB", at_most=2)


def _hand_in(path: Path, students: int, line: str) -> Path:
    notebook = Notebook(CHAPTER, [])
    exercises = [cell["id"] for cell in notebook.cells if "exercise" in cell["metadata"]]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(students):
            for name in exercises:
                notebook.set(name, solution(name)).begin_with(name, line.format(number))
            notebook.write_answers(f"Answer {number}, with $x^2$.")
            archive.writestr(
                f"student_{1000 + number}_{9000 + number}_x.ipynb",
                json.dumps(notebook.json, indent=1),
            )
    return path
