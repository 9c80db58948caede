"""A chapter's results across the class."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from rl_helpers.checks.verdict import Status, Verdict
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.results.rows import Result, Row
from rl_helpers.teaching.term.identities import Student
from rl_helpers.teaching.term.state import Term

UNNAMED = "no known mistake"


@dataclass
class Finding:
    name: str
    advice: str
    students: list[str] = field(default_factory=list)


@dataclass
class ExerciseSummary:
    name: str
    title: str
    statuses: Counter[str] = field(default_factory=Counter)
    findings: dict[str, Finding] = field(default_factory=dict)

    def add(self, student: str, verdict: Verdict) -> None:
        self.statuses[verdict.status] += 1
        if verdict.status is Status.WRONG:
            name = verdict.mistake or UNNAMED
            self.findings.setdefault(name, Finding(name, verdict.advice)).students.append(student)
            if second := verdict.second_mistake:
                finding = self.findings.setdefault(second, Finding(second, verdict.second_advice))
                finding.students.append(student)

    @property
    def commonest(self) -> list[Finding]:
        return sorted(self.findings.values(), key=lambda x: (x.name == UNNAMED, -len(x.students)))


class ChapterSummary:
    def __init__(self, chapter: str, release: Release | None, term: Term) -> None:
        self.chapter, self.release, self._term = chapter, release, term
        self.title = release.title if release else "Chapter unknown"
        self.rows: list[Row] = []
        self.unmarked: Counter[str] = Counter()
        """How many answers to each question wait for a person, by its title."""
        checked = release.automatic.items() if release else ()
        self.exercises = {
            name: ExerciseSummary(name, x.title or name) for name, x in checked if x.points
        }

    def add(self, result: Result) -> None:
        self.rows.append(result.row)
        if result.record and result.record.outcome:
            for name, verdict in result.record.outcome.verdicts.items():
                if name in self.exercises:
                    self.exercises[name].add(result.row.student, verdict)
        group = result.row.submission.group if result.row.submission else [result.row.student]
        for part in self.release.parts if self.release and result.row.student == min(group) else []:
            if (mark := result.marks.get(part.key)) and (
                mark.is_pending or part.key in result.outdated
            ):
                self.unmarked[part.title or part.key] += 1

    @property
    def scores(self) -> list[float]:
        return [row.score for row in self.rows if row.score is not None]

    @property
    def mean(self) -> float:
        return statistics.fmean(self.scores)

    @property
    def median(self) -> float:
        return statistics.median(self.scores)

    @property
    def max_score(self) -> float:
        return self.rows[0].max_score or 0.0

    @property
    def distribution(self) -> list[tuple[int, int]]:
        """The number of scores from each whole number of points up to the next bar's."""
        top = math.floor(max([self.max_score, *self.scores]))
        width = max(1, math.ceil(top / 25))
        counts = Counter(int(max(score, 0) // width) * width for score in self.scores)
        return [(points, counts[points]) for points in range(0, top + 1, width)]

    @property
    def troubled(self) -> list[Row]:
        return [row for row in self.rows if any(note.needs_a_person for note in row.notes)]

    @cached_property
    def absent(self) -> list[Student]:
        """On the roster, not excused, and with nothing handed in."""
        term = self._term
        present = {row.student for row in self.rows} | term.settings.of(self.chapter).excused
        places = term.lists.places(self.chapter) if self.release else []
        return [
            student
            for student in term.students.by_id.values()
            if student.id not in present
            and any(x in student.members and not student.members[x].has_left for x in places)
        ]
