"""Each student's result in a chapter: the gradebook's marks, with the grader's record."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import nbformat
from nbgrader.api import BaseCell, Comment, Grade, SubmittedAssignment, SubmittedNotebook
from nbgrader.preprocessors import AssignLatePenalties

from rl_helpers.checks.verdict import Status
from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.intake.rosters import Member, Roster
from rl_helpers.teaching.notes import Note, Standing, counted, flag, remark, standing_of
from rl_helpers.teaching.results.filing import Cabinet
from rl_helpers.teaching.results.records import Record
from rl_helpers.teaching.running.marking import NO_MARK_YET

_QUIET = logging.Logger(__name__, logging.ERROR)


@dataclass(frozen=True)
class Mark:
    automatic: float | None
    manual: float | None
    extra: float | None
    needs_a_look: bool

    @property
    def is_pending(self) -> bool:
        return self.manual is None and self.automatic is None

    @property
    def score(self) -> float:
        base = self.automatic if self.manual is None else self.manual
        return 0.0 if base is None else base + (self.extra or 0.0)


@dataclass
class Row:
    student: str
    chapter: str
    person: Person
    member: Member | None
    max_score: float | None
    score: float | None = None
    pending: float = 0.0
    is_settled: bool = False
    """Every automatic point has been decided."""
    misfiled: bool = False
    lateness: str = ""
    notes: list[Note] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        altered = self.person.account * (self.person.account not in self.student)
        return (self.member and self.member.name) or self.person.name or altered

    @property
    def email(self) -> str:
        return (self.member and self.member.email) or self.person.email

    @property
    def standing(self) -> Standing:
        return standing_of(self.notes)


@dataclass(frozen=True)
class Result:
    """A row, with the bulky details that only its feedback page needs."""

    row: Row
    record: Record | None
    marks: dict[str, Mark]
    comments: dict[str, str]


def results(
    cabinet: Cabinet, chapter: str, release: Release | None, roster: Roster | None
) -> Iterator[Result]:
    """Also of students whom stock nbgrader has marked, who have no record."""
    assignments = [x for x in cabinet.book.assignments if x.name == chapter]
    submissions = {x.student_id: x for found in assignments for x in found.submissions}
    marks: dict[str, dict[str, Mark]] = defaultdict(dict)
    comments: dict[str, dict[str, str]] = defaultdict(dict)
    for assignment in assignments:
        columns = (
            Grade.auto_score,
            Grade.manual_score,
            Grade.extra_credit,
            Grade.needs_manual_grade,
        )
        for student, key, *values in _entries(cabinet, assignment.id, Grade, *columns):
            marks[student][key] = Mark(*values)
        for student, key, text in _entries(cabinet, assignment.id, Comment, Comment.manual_comment):
            comments[student] |= {key: text} if text else {}
    points = {part.key: part.points for part in release.parts} if release else {}
    checks = {part.key for part in release.parts if part.exercise} if release else set()

    def result(student: str, record: Record | None) -> Result:
        person = record.person if record else Person(Platform.FOLDER, student)
        member = roster.find(person) if roster else None
        row = Row(student, chapter, person, member, sum(points.values()) if release else None)
        own = marks.get(student, {})
        if record:
            row.misfiled, row.lateness = record.misfiled, "yes" * record.late
            row.notes = [*record.notes, *(record.outcome.notes if record.outcome else [])]
        if student in submissions:
            waiting = {key for key, mark in own.items() if mark.is_pending}
            row.pending = sum(points.get(key, 0) for key in waiting)
            row.is_settled = not waiting & checks
            if len(waiting & checks) < len(checks):
                row.score = sum(mark.score for mark in own.values())
            _add_lateness(row, submissions.pop(student), cabinet)
        elif record and record.outcome:
            row.notes.append(flag("Its marks are not in the gradebook. Grade its download again."))
        if member and "late" in member.get("status").split():
            row.lateness = row.lateness or "yes"
        if row.lateness:
            row.notes.append(
                remark("Late." if row.lateness == "yes" else f"Late by {row.lateness}.")
            )
        if roster and not member and not row.misfiled:
            row.notes.append(flag("Not on the roster."))
        if record:
            _add_marking_notes(row, record, own)
        return Result(row, record, own, comments.get(student, {}))

    for record in cabinet.records.of_chapter(chapter):
        yield result(record.student, record)
    for student in sorted(submissions):
        yield result(student, None)


def _entries(cabinet: Cabinet, assignment_id: str, table: Any, *columns: Any) -> Any:
    """One query for a whole chapter; nbgrader's objects would make several for each student."""
    return (
        cabinet.book.db.query(SubmittedAssignment.student_id, BaseCell.name, *columns)
        .select_from(table)
        .join(BaseCell, BaseCell.id == table.cell_id)
        .join(SubmittedNotebook, SubmittedNotebook.id == table.notebook_id)
        .join(SubmittedAssignment, SubmittedAssignment.id == SubmittedNotebook.assignment_id)
        .filter(SubmittedAssignment.assignment_id == assignment_id)
    )


def _add_lateness(row: Row, submission: SubmittedAssignment, cabinet: Cabinet) -> None:
    """By nbgrader's due date, extensions and penalty, as they stand now."""
    if submission.timestamp is None:
        return
    has_due_date = submission.assignment.duedate is not None
    seconds = submission.total_seconds_late if has_due_date else 0
    if seconds:
        hours, minutes = divmod(-(-int(seconds) // 60), 60)
        row.lateness = f"{hours} h {minutes} min" if hours else f"{minutes} min"
    if row.score is not None and (seconds or submission.late_submission_penalty):
        names = {"notebook": row.chapter, "assignment": row.chapter, "student": row.student}
        AssignLatePenalties(config=cabinet.course.config, log=_QUIET).preprocess(
            nbformat.v4.new_notebook(), {"nbgrader": {**names, "db_url": cabinet.course.db_url}}
        )
        cabinet.book.db.expire(submission)
        if penalty := submission.late_submission_penalty:
            row.score -= penalty
            row.notes.append(remark(f"The penalty for lateness is {counted(penalty, 'point')}."))


def _add_marking_notes(row: Row, record: Record, marks: dict[str, Mark]) -> None:
    for key, score in record.outdated.items():
        if key in marks and marks[key].needs_a_look and marks[key].manual == score:
            row.notes.append(flag(f"The manual mark of `{key}` was given to an earlier answer."))
    for name, verdict in record.outcome.verdicts.items() if record.outcome else ():
        if verdict.status is Status.WRONG:
            names = " and ".join(filter(None, (verdict.mistake, verdict.second_mistake)))
            cause = names or re.split(r"\. (?=[A-Z][a-z]* )", verdict.finding)[0]
            if all(note.text != verdict.finding for note in row.notes):
                row.failures.append(f"`{name}`: {cause.rstrip('.')}.")
    if row.is_settled:  # a person has marked what the grader could not
        row.notes = [note for note in row.notes if NO_MARK_YET not in note.text]
