"""A chapter's results across the class."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass, field

from rl_helpers.checks.verdict import Status, Verdict
from rl_helpers.teaching.intake.releases import Release, Role
from rl_helpers.teaching.intake.rosters import Member, Roster
from rl_helpers.teaching.results.rows import Result, Row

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
    def __init__(self, chapter: str, release: Release | None, roster: Roster | None) -> None:
        self.chapter, self.release, self._roster = chapter, release, roster
        self.title = release.parts[0].title if release else "Chapter unknown"
        self.rows: list[Row] = []
        self.unmarked: Counter[str] = Counter()
        """How many answers to each question wait for a person, by its title."""
        self.exercises = {
            part.exercise: ExerciseSummary(part.exercise, part.title)
            for part in (release.having(Role.CHECK) if release else [])
        }

    def add(self, result: Result) -> None:
        self.rows.append(result.row)
        if result.record and result.record.outcome:
            for name, verdict in result.record.outcome.verdicts.items():
                if name in self.exercises:
                    self.exercises[name].add(result.row.student, verdict)
        for part in self.release.parts if self.release else []:
            if part.key in result.marks and result.marks[part.key].is_pending:
                self.unmarked[part.title] += 1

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

    @property
    def absent(self) -> list[Member]:
        present = {row.member.account for row in self.rows if row.member}
        return [x for x in self._roster.members if x.account not in present] if self._roster else []
