"""`rl-course check` and `progress`: a student's own marks, by the grader's own code."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field
from pathlib import Path

from rl_helpers.checks.engine import VISIBLE_SEED
from rl_helpers.checks.verdict import Status, Verdict
from rl_helpers.teaching.errors import CourseError, Unreadable
from rl_helpers.teaching.intake import releases as release_files
from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import Rebuilt, rebuild
from rl_helpers.teaching.intake.releases import Release, Role
from rl_helpers.teaching.intake.sorting import helper_files
from rl_helpers.teaching.notes import Note
from rl_helpers.teaching.running.limits import Limits
from rl_helpers.teaching.running.marking import Outcome
from rl_helpers.teaching.running.planning import plan
from rl_helpers.teaching.running.pool import Pool, default_jobs
from rl_helpers.teaching.running.sandbox import find_sandbox

PRACTICE_SEED = 1
"""Stands in for a class's hidden seed, so that memorised results fail here too."""


@dataclass
class OwnMarks:
    path: Path
    notebook: Rebuilt | None = None
    problem: str = ""
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    @property
    def passed(self) -> int:
        return sum(verdict.passed for verdict in self.verdicts.values())

    @property
    def written(self) -> dict[str, bool]:
        """Whether each written question is answered, by its title."""
        parts = self.notebook.release.having(Role.WRITTEN) if self.notebook else []
        return {
            part.title: bool(self.notebook and self.notebook.is_answered(part)) for part in parts
        }


def own_marks(paths: Sequence[Path], explaining: bool = True) -> Iterator[OwnMarks]:
    """In the order given. The notebooks are only read."""
    releases, limits = list(release_files.load_all().values()), Limits()
    sandbox = find_sandbox([], limits)
    with Pool(default_jobs(limits), [VISIBLE_SEED, PRACTICE_SEED], sandbox, limits) as pool:
        for marks, future in [_begin(path, releases, pool, explaining) for path in paths]:
            if future:
                marks.verdicts = future.result().verdicts
                marks.notes += future.result().notes
            yield marks


def notebooks_in(workspace: Path) -> list[Path]:
    """Those at the top and one folder down, where `rl-course start` puts them."""
    found = [*workspace.glob("*/*.ipynb"), *workspace.glob("*.ipynb")]
    found = [path for path in found if path.parent.name != ".ipynb_checkpoints"]
    if not found:
        raise CourseError(f"{workspace} holds no notebooks. Name your workspace, or run `start`.")
    return sorted(found)


def _begin(
    path: Path, releases: list[Release], pool: Pool, explaining: bool
) -> tuple[OwnMarks, Future[Outcome] | None]:
    try:
        cells, notes = read_cells(Entry((path.name,), path).read(), is_script=path.suffix == ".py")
        release = release_files.recognise(cells, releases)
    except Unreadable as problem:
        return OwnMarks(path, problem=str(problem)), None
    notebook = rebuild(cells, release)
    marks = OwnMarks(path, notebook, notes=notes + notebook.notes)
    if release.is_untouched_in(cells) and not notebook.doubts:
        marks.verdicts = {x: Verdict(x, Status.NOT_ATTEMPTED, "") for x in release.exercises}
        return marks, None
    beside = [x for x in sorted(path.parent.glob("*.py")) if x != path]
    return marks, pool.mark(
        notebook,
        plan(notebook, explaining),
        helper_files({x.name: Entry((x.name,), x) for x in beside}),
    )
