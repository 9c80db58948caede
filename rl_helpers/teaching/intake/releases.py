"""The notebooks that were handed out, and knowing which of them a submission began as."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from rl_helpers.teaching import materials
from rl_helpers.teaching.errors import CourseError, Unreadable
from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.editions import Editions
from rl_helpers.teaching.intake.reading import Cell, source_of

_CHECK_CALL = re.compile(r'rl\.check\("(\w+)"\)')
_DEFINITION = re.compile(r"^(?:def|class) +(\w+)", re.M)


class Role(Enum):
    PROSE = auto()
    DEMONSTRATION = auto()
    SETUP = auto()
    ANSWER = auto()
    CHECK = auto()
    WRITTEN = auto()
    TEST = auto()
    TASK = auto()
    """These two are an instructor's own, in nbgrader's sense."""


@dataclass(frozen=True, eq=False)
class Part:
    """A cell of the release."""

    key: str
    role: Role
    source: str
    stored: dict[str, Any]
    title: str

    @cached_property
    def exercise(self) -> str:
        match = _CHECK_CALL.fullmatch(self.source.strip())
        return match[1] if match else ""

    @cached_property
    def name(self) -> str:
        """What an answer defines, or what a verdict is about."""
        defined = _DEFINITION.findall(self.source) if self.role is Role.ANSWER else []
        return self.exercise or (defined[-1] if defined and self.key not in defined else self.key)

    @cached_property
    def points(self) -> float:
        return float(self.stored["metadata"].get("nbgrader", {}).get("points", 0))

    def is_unchanged_in(self, cell: Cell) -> bool:
        is_as_long = abs(len(cell.source) - len(self.source)) <= 100 + len(self.source) // 4
        return is_as_long and cell.source.split() == self.source.split()


class OwnTest(NamedTuple):
    source: str
    """With its hidden lines."""
    out_of: float
    """What it was written to give partial credit out of."""


@dataclass(frozen=True, eq=False)
class Release:
    chapter: str
    notebook: str
    """The stem of its file, which only an instructor's own assignment names otherwise."""
    metadata: dict[str, Any]
    parts: list[Part]
    editions: Editions = field(default_factory=Editions)
    model_answers: Mapping[str, str] = field(default_factory=dict)
    tests: Mapping[str, OwnTest] = field(default_factory=dict)
    supporting_files: Mapping[str, bytes] = field(default_factory=dict)

    def having(self, *roles: Role) -> list[Part]:
        return [part for part in self.parts if part.role in roles]

    @property
    def title(self) -> str:
        return next((part.title for part in self.parts[:1] if part.title), self.chapter)

    @cached_property
    def exercises(self) -> list[str]:
        return [part.exercise for part in self.having(Role.CHECK)]

    @cached_property
    def graded(self) -> dict[str, Part]:
        return {x.key: x for x in self.having(Role.CHECK, Role.TEST, Role.WRITTEN, Role.TASK)}

    @cached_property
    def automatic(self) -> dict[str, Part]:
        """By the names of their verdicts."""
        return {part.name: part for part in self.having(Role.CHECK, Role.TEST)}

    @cached_property
    def sources(self) -> frozenset[str]:
        return frozenset(part.source.strip() for part in self.parts)

    @cached_property
    def digest(self) -> str:
        cells = [(x.key, x.role.name, x.source, x.points) for x in self.parts]
        return digest((cells, self.tests, self.supporting_files, self.editions.digest))

    def answer_to(self, part: Part) -> str:
        """The key of the answer that a graded cell is about. A test follows its answer."""
        if part.role is not Role.TEST:
            return part.name
        above = reversed(self.parts[: self.parts.index(part)])
        return next((x.key for x in above if x.role is Role.ANSWER), "")

    def has_text(self, cell: Cell) -> bool:
        """Whether it stands so in this release or in another that students may have."""
        return cell.source.strip() in self.sources or self.editions.has(cell)

    def is_untouched_in(self, cells: Iterable[Cell]) -> bool:
        return all(self.has_text(cell) for cell in cells if cell.source.strip())


def load(path: Path) -> Release:
    try:
        notebook = json.loads(path.read_bytes())
        parts, title = [], ""
        for number, stored in enumerate(notebook["cells"]):
            source = source_of(stored)
            grading = stored["metadata"].get("nbgrader", {})
            if stored["cell_type"] == "markdown":
                title = [title, *re.findall("^#+ (.+)", source, re.M)][-1]
            key = grading.get("grade_id") or stored.get("id") or f"cell-{number}"
            parts.append(Part(key, _role(stored, grading), source, stored, title))
        editions = Editions.of_the_course(path.parent.name)
        return Release(path.parent.name, path.stem, notebook["metadata"], parts, editions)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise CourseError(
            f"{path} is damaged. Restore it, or delete it to get the course's own again."
        ) from None


def notebooks_under(folder: Path) -> dict[str, Path]:
    """Of each assignment: the notebook that has its name, or else its only one."""
    found = {}
    for assignment in sorted(folder.glob("[!.]*")):
        paths = list(assignment.glob("*.ipynb"))
        named = [path for path in paths if path.stem == assignment.name or len(paths) == 1]
        if named:
            found[assignment.name] = named[0]
    return found


def load_all(release_folder: Path | None = None) -> dict[str, Release]:
    """Every chapter, as a class released it, or else as the course has it."""
    paths = {chapter: materials.student_version(chapter) for chapter in materials.chapters()}
    paths |= notebooks_under(release_folder) if release_folder else {}
    return {chapter: load(path) for chapter, path in paths.items() if path.exists()}


def recognise(cells: Sequence[Cell], releases: Iterable[Release]) -> Release:
    """Of the chapters whose exercises the cells hold, the one they have most in common with."""
    sources = {cell.source.strip() for cell in cells}
    words = {cell.grade_id for cell in cells}
    for cell in cells:
        words.update(re.findall(r"(?:\bdef +|\bcheck\([\"'])(\w+)", cell.source))
        words.update(re.findall(r"^(\w+) *= *lambda\b", cell.source, re.M))

    def shared(release: Release) -> int:
        own = (y for x in release.having(Role.ANSWER, Role.WRITTEN) for y in (x.key, x.name))
        return len(words.intersection(release.exercises or own))

    if not (candidates := list(filter(shared, releases))):
        raise Unreadable("holds no exercise of this course")
    return max(candidates, key=lambda x: shared(x) + len(sources & x.sources))


def guess_chapter(text: str, releases: Iterable[Release]) -> str | None:
    """For a file that cannot be read: the chapter whose title, exercises or name show in it."""

    def traces(release: Release) -> int:
        signs = [release.chapter, f"# {release.title}"]
        return sum(sign in text for sign in signs + [f"def {x}(" for x in release.exercises])

    best = max(releases, key=traces)
    return best.chapter if traces(best) else None


def _role(stored: dict[str, Any], grading: dict[str, Any]) -> Role:
    if grading.get("solution"):
        return Role.WRITTEN if grading.get("grade") else Role.ANSWER
    if grading.get("task") or (grading.get("grade") and stored["cell_type"] != "code"):
        return Role.TASK
    if grading.get("grade"):
        return Role.CHECK if _CHECK_CALL.fullmatch(source_of(stored).strip()) else Role.TEST
    if stored["cell_type"] != "code":
        return Role.PROSE
    return Role.SETUP if grading.get("locked") else Role.DEMONSTRATION
