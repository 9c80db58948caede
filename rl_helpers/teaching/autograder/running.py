"""What Gradescope runs: `python -m rl_helpers.teaching.autograder.running /autograder`."""

import json
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from rl_helpers.checks.engine import VISIBLE_SEED
from rl_helpers.teaching import files
from rl_helpers.teaching.autograder import bundle
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.download import Hints, open_download
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import rebuild
from rl_helpers.teaching.intake.releases import Part, Release, Role
from rl_helpers.teaching.intake.sorting import helper_files
from rl_helpers.teaching.intake.suspicions import suspicions
from rl_helpers.teaching.notes import counted
from rl_helpers.teaching.running.limits import Limits
from rl_helpers.teaching.running.marking import Outcome
from rl_helpers.teaching.running.planning import plan
from rl_helpers.teaching.running.pool import Pool
from rl_helpers.teaching.running.sandbox import find_sandbox
from rl_helpers.teaching.term.choosing import choose

LIMITS = Limits(memory_bytes=600_000_000, address_bytes=450_000_000, submission_seconds=420)
"""Within Gradescope's defaults of 768 MB and 10 minutes."""


def main(root: Path) -> None:
    path = root / "results" / "results.json"
    # If the container is stopped, this is what the student reads.
    files.write(
        path, json.dumps(_no_marks("The marking did not finish. Please tell your instructor."))
    )
    release, seed = bundle.load(root / "source")
    with tempfile.TemporaryDirectory() as staging:
        try:
            results = _mark(root, release, seed, Path(staging))
        except CourseError:
            results = _no_marks(f"No notebook was found. Hand in {release.notebook}.ipynb.")
    files.write(path, json.dumps(results, indent=1))


def _mark(root: Path, release: Release, seed: int, staging: Path) -> dict[str, Any]:
    hints = Hints(chapter=release.chapter, student="student")
    download = open_download(root / "submission", {release.chapter: release}, staging, hints=hints)
    choice = choose([arrival.hand_in for arrival in download.arrivals])
    if not choice.counted:
        problems = " ".join(note.text for note in choice.notes).replace(
            "this course", release.chapter
        )
        return _no_marks(f"{problems} Hand in {release.notebook}.ipynb.")
    arrival = next(x for x in download.arrivals if x.hand_in is choice.counted)
    cells, notes = read_cells(arrival.upload.entry.read(), arrival.upload.entry.suffix == ".py")
    notebook = rebuild(cells, release)
    sandbox = find_sandbox([root / "source", root / "results"], LIMITS)
    with Pool(1, [VISIBLE_SEED, seed], sandbox, LIMITS) as pool:
        outcome = pool.mark(notebook, plan(notebook), helper_files(arrival.helpers)).result()

    tests = [_test(part, outcome) for part in release.automatic.values() if part.points]
    notes += [*choice.notes, *notebook.notes, *suspicions(cells, notebook), *outcome.notes]
    lines = [note.text for note in notes if not note.is_private]
    if by_hand := sum(part.points for part in release.having(Role.WRITTEN, Role.TASK)):
        lines.append(
            f"Written answers are worth {counted(by_hand, 'point')} more. A person marks them."
        )
    return {**_no_marks("\n".join(lines)), "score": sum(x["score"] for x in tests), "tests": tests}


def _test(part: Part, outcome: Outcome) -> dict[str, Any]:
    # What an answer prints could list the hidden cases.
    verdict = replace(outcome.verdicts[part.name], printed="")
    return {
        "name": part.title or part.name,
        "score": (outcome.share(part.name) or 0) * part.points,
        "max_score": part.points,
        "status": "passed" if verdict.passed else "failed",
        "output": str(verdict),
        "output_format": "text",
        "visibility": "visible",
    }


def _no_marks(why: str) -> dict[str, Any]:
    return {
        "score": 0,
        "tests": [],
        "output": why,
        "output_format": "text",
        "stdout_visibility": "hidden",
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]))
