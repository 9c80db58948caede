"""Each student's term: the total, and whether they are falling behind."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rl_helpers.teaching.results.rows import Row
from rl_helpers.teaching.results.summaries import ChapterSummary
from rl_helpers.teaching.term.identities import Student
from rl_helpers.teaching.term.state import Term

EXCUSED = "EX"
_LOW = 0.5


@dataclass
class Total:
    who: Student
    rows: dict[str, Row] = field(default_factory=dict)
    excused: set[str] = field(default_factory=set)
    points: float | None = None
    concern: str = ""
    """Why the student seems to be falling behind."""

    def cell(self, chapter: str) -> float | str | None:
        if chapter in self.excused:
            return EXCUSED
        return self.rows[chapter].score if chapter in self.rows else None

    def share(self, chapter: str) -> float | None:
        """Of the points that have been marked. None if that cannot be said."""
        row = self.rows.get(chapter)
        if chapter in self.excused or (row and row.score is None):
            return None
        if row is None:
            return 0.0
        marked = (row.max_score or 0) - row.pending
        return (row.score or 0) / marked if marked else None


def totals_of(chapters: Sequence[ChapterSummary], term: Term) -> list[Total]:
    """An excused chapter is made up for in proportion to the student's other chapters."""
    totals: dict[str, Total] = {}
    for summary in chapters:
        for row in summary.rows:
            totals.setdefault(row.student, Total(row.who)).rows[summary.chapter] = row
        for student in summary.absent:
            totals.setdefault(student.id, Total(student))
        for name in term.settings.of(summary.chapter).excused:
            totals.setdefault(name, Total(term.students.by_id[name])).excused.add(summary.chapter)

    weights = {x.chapter: term.settings.of(x.chapter).weight for x in chapters}
    worth = {x.chapter: weights[x.chapter] * x.max_score for x in chapters}
    # A chapter that most have not handed in is not due yet.
    due = [x.chapter for x in chapters if 2 * len(x.rows) >= len(totals)]
    for total in totals.values():
        counted = [x for x in weights if x not in total.excused]
        earned = sum(weights[x] * (total.rows[x].score or 0) for x in counted if x in total.rows)
        if possible := sum(worth[x] for x in counted):
            total.points = earned * sum(worth.values()) / possible
        elif not total.excused:
            total.points = earned
        total.concern = "" if total.who.is_unnamed else _concern(total, due)
    return [totals[student] for student in sorted(totals)]


def _concern(total: Total, due: list[str]) -> str:
    shares = {x: share for x in due if (share := total.share(x)) is not None}
    recent = list(shares)[-2:]
    if len(due) < 2 or not recent:
        return ""
    if all(x not in total.rows for x in recent):
        return "Nothing handed in lately" if total.rows else "Nothing handed in"
    if sum(shares.values()) < _LOW * len(shares):
        return "Under half in the average chapter"
    if len(recent) == 2 and all(shares[x] < _LOW for x in recent):
        return "Under half in the last two chapters"
    return "Missed the last chapter" if recent[-1] not in total.rows else ""
