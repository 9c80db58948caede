"""`rl-course grade` against stock `nbgrader autograde`, and on a class ten times the size.

Both are timed as commands, by the clock, on whole notebooks with their demonstrations. Stock
nbgrader uses one processor, so the comparison is also made with `--jobs 1`.
"""

import random
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat

from benchmarks.measuring import Cost, Figure, run_command
from rl_helpers.checks import catalogue
from rl_helpers.teaching import class_folder, files, materials
from tests.grading.test_against_stock import marks, wrong_source
from tests.harness.answers import solution_source
from tests.harness.notebooks import filled_in

CHAPTER, SMALL, LARGE = "05_dyna", 30, 300


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        class_folder.create(home / "empty", [CHAPTER])
        _hand_in(home / "small", SMALL)
        _hand_in(home / "large", LARGE)

        def ours(download: str, class_name: str, *options: str) -> Cost:
            if not (home / class_name).exists():
                shutil.copytree(home / "empty", home / class_name)
            return run_command(
                home, "rl_helpers", "grade", download, "--class-dir", class_name, *options
            )

        small, serial = ours("small", "a"), ours("small", "b", "--jobs=1")
        yield Figure(f"{SMALL} submissions", small.seconds, "s")
        yield Figure("the same with one job", serial.seconds, "s")
        yield Figure("a second run, with nothing changed", ours("small", "a").seconds, "s")

        shutil.copytree(home / "empty", home / "stock")
        shutil.copytree(home / "small", home / "stock" / "submitted")
        stock = run_command(home / "stock", "nbgrader", "autograde", CHAPTER)
        theirs, own = marks(home / "stock", CHAPTER), marks(home / "a", CHAPTER)
        yield Figure("stock nbgrader", stock.seconds, "s")
        yield Figure("speed against stock", stock.seconds / small.seconds, "times", at_least=40)
        yield Figure("the same with one job", stock.seconds / serial.seconds, "times")
        same = sum(theirs[student] == own[student] for student in theirs)
        yield Figure("submissions with the same marks as stock's", same, at_least=SMALL)

        large = ours("large", "c")
        growth = large.seconds / small.seconds
        yield Figure(f"{LARGE} submissions", large.seconds, "s")
        yield Figure(
            f"time of {LARGE} against {SMALL}", growth, "times", at_most=LARGE / SMALL * 1.1
        )
        yield Figure(f"peak memory with {SMALL}", small.megabytes, "MB")
        yield Figure(
            f"peak memory with {LARGE}", large.megabytes, "MB", at_most=round(1.2 * small.megabytes)
        )


def _hand_in(folder: Path, students: int) -> None:
    """Of the answers, 80% are right, 15% wrong and 5% left blank. No two are the same text."""
    stubs = {x.id: x.source for x in nbformat.read(materials.student_version(CHAPTER), 4).cells}
    versions = {
        x.id: (solution_source(x.id), wrong_source(CHAPTER, x), stubs[x.id])
        for x in catalogue.exercises_of(CHAPTER)
    }
    rng = random.Random(0)
    for number in range(students):
        answers = {
            name: f"{rng.choices(sources, (80, 15, 5))[0]}\n\n\nstudent = {number}"
            for name, sources in versions.items()
        }
        notebook = nbformat.writes(filled_in(CHAPTER, answers.get, demonstrations=True))
        files.write(materials.notebook_in(folder / f"student{number:03}", CHAPTER), notebook)
