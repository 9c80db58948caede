"""Each student's result in a chapter: the gradebook's marks, and the notes on them."""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC

from rl_helpers.checks.verdict import Status
from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.hand_ins import Content, HandIn
from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.notes import Note, Standing, counted, flag, listed, remark, standing_of
from rl_helpers.teaching.results import sharing
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.gradebook import ChapterBook, Entry, Mark
from rl_helpers.teaching.results.records import Record
from rl_helpers.teaching.running.marking import NO_MARK_YET
from rl_helpers.teaching.term.identities import Student
from rl_helpers.teaching.term.lateness import Deadline, Lateness, lateness
from rl_helpers.teaching.term.state import Submission, Term


@dataclass(slots=True)
class Row:
    who: Student
    chapter: str
    submission: Submission | None
    """None if only stock nbgrader has marked it."""
    max_score: float | None
    score: float | None = None
    pending: float = 0.0
    is_settled: bool = False
    """Every automatic point has been decided."""
    is_excused: bool = False
    lateness: Lateness = Lateness()
    penalty: float = 0.0
    notes: list[Note] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def student(self) -> str:
        return self.who.id

    @property
    def name(self) -> str:
        return self.who.name

    @property
    def files(self) -> list[HandIn]:
        return self.submission.choice.files if self.submission else []

    @property
    def standing(self) -> Standing:
        return standing_of(self.notes)

    @property
    def holding_back(self) -> list[Note]:
        return [note for note in self.notes if note.withholds and not note.is_dismissed]


@dataclass(frozen=True)
class Result:
    """A row, with the bulky details that only its feedback page needs."""

    row: Row
    record: Record | None
    marks: dict[str, Mark]
    comments: dict[str, str]

    @property
    def outdated(self) -> list[str]:
        """The cells whose manual marks were meant for something else."""
        return _outdated(self.record, self.marks) if self.record else []


class ChapterResults:
    def __init__(
        self, chapter: str, term: Term, cabinet: Cabinet, release: Release | None, book: ChapterBook
    ) -> None:
        self._chapter, self._term, self._cabinet = chapter, term, cabinet
        self._release, self._book = release, book
        self._settings = term.settings.of(chapter)
        self._points = {key: x.points for key, x in release.graded.items()} if release else {}

    def __iter__(self) -> Iterator[Result]:
        submissions, entries = self._term.submissions[self._chapter], self._book.entries()
        groups: dict[str, list[str]] = {}
        for student, submission in submissions.items():
            if len(submission.group) > 1 and submission.choice.counted and student in entries:
                groups.setdefault(submission.choice.counted.id, []).append(student)
        flags = sharing.share(
            groups.values(), entries, self._book, self._cabinet.store, self._chapter
        )
        for student in sorted({*submissions, *entries}):
            entry = entries.pop(student, None)
            yield self._result(student, submissions.get(student), entry, flags.get(student, []))

    def _result(
        self, student: str, submission: Submission | None, entry: Entry | None, flags: list[Note]
    ) -> Result:
        who = self._term.students.by_id.get(student)
        who = who or Student(student, {student: Person(Platform.FOLDER, student)})
        row = Row(
            who, self._chapter, submission, sum(self._points.values()) if self._release else None
        )
        row.is_excused = student in self._settings.excused
        file = submission.choice.counted if submission else None
        record = self._cabinet.records.find(student, self._chapter) if file else None
        row.notes += [*(submission.notes if submission else []), *flags]
        if record:
            row.notes += [*record.notes, *(record.outcome.notes if record.outcome else [])]
        marks = {}
        if entry:
            marks = {key: entry.marks.get(key, Mark()) for key in self._points if self._points[key]}
            self._add_up(row, marks)
        self._add_lateness(row, entry)
        if record:
            self._add_marking_notes(row, record, marks)
        row.notes += [remark("Excused.")] * row.is_excused
        row.notes = [self._coded(note, row) for note in dict.fromkeys(row.notes)]
        return Result(row, record, marks, entry.comments if entry else {})

    def _add_up(self, row: Row, marks: dict[str, Mark]) -> None:
        assert self._release
        automatic = {part.key for part in self._release.automatic.values()} & marks.keys()
        waiting = {key for key, mark in marks.items() if mark.is_pending}
        row.pending = sum(self._points[key] for key in waiting)
        row.is_settled = not waiting & automatic
        if not automatic or automatic - waiting:
            row.score = sum(mark.score for mark in marks.values())

    def _add_lateness(self, row: Row, entry: Entry | None) -> None:
        submission, term = row.submission, self._term
        file = submission.choice.dated if submission else None
        if not submission and entry and entry.time:
            file = HandIn([], "", "", Content(row.chapter), time=entry.time.replace(tzinfo=UTC))
            file.people = list(row.who.people.values())
        group = submission.group if submission else [row.student]
        sender = term.owners_of(file)[0] if submission and file and len(group) > 1 else row.student
        member = term.students.by_id.get(sender, row.who).members.get(
            (Platform.MOODLE, row.chapter)
        )
        deadline = Deadline(self._book.due, entry.extension if entry else None)
        late = row.lateness = lateness(group, row.chapter, file, member, term.settings, deadline)
        if late.is_late:
            row.notes.append(remark(f"Late by {late}." if late.seconds else "Late."))
        if late.is_assumed:
            row.notes.append(
                remark("The platform says late, and the extension was taken to cover it.")
            )
        has_policy = self._settings.late_penalty and self._settings.late_penalty.each.size
        if (
            has_policy
            and member
            and file
            and not file.came_alone
            and file.platform is Platform.MOODLE
        ) and file.first_seen > term.ledger.books[row.chapter].worksheet_at:
            row.notes.append(
                flag("It came after the worksheet, so it may be late. Give a new one.", True)
            )
        if entry and row.score is not None:
            penalty = min(max(self._penalty(row), 0), max(row.score, 0))
            if penalty != (entry.penalty or 0):
                self._book.set_penalty(entry, penalty or None)
                self._book.commit()
            if penalty:
                row.score, row.penalty = row.score - penalty, penalty
                row.notes.append(
                    remark(f"The penalty for lateness is {counted(penalty, 'point')}.")
                )

    def _penalty(self, row: Row) -> float:
        policy, late = self._settings.late_penalty, row.lateness
        if not late.is_late:
            return 0
        if policy is None:
            return self._nbgraders_penalty(row) if late.seconds else 0
        if policy.period and late.seconds is None:
            text = (
                "Say how late, under `late` in the settings, or dismiss this to waive the penalty."
            )
            row.notes.append(flag(text, is_private=True, withholds=True))
            return 0
        return policy.points(late.seconds or 0, row.max_score or 0)

    def _nbgraders_penalty(self, row: Row) -> float:
        config = self._cabinet.course.config
        if not any(x in config for x in ("LateSubmissionPlugin", "AssignLatePenalties")):
            return 0
        from nbgrader.preprocessors import AssignLatePenalties  # slow to load

        assigner = AssignLatePenalties(config=config, log=logging.Logger(__name__, logging.ERROR))
        assigner.init_plugin()
        plugin = assigner.plugin_inst
        return plugin.late_submission_penalty(row.student, row.score, row.lateness.seconds) or 0

    def _add_marking_notes(self, row: Row, record: Record, marks: dict[str, Mark]) -> None:
        assert self._release
        for key in _outdated(record, marks):
            then = record.outdated[key].points
            why = f"out of {then:g}" if then != self._points[key] else "to an earlier answer"
            text = f"The manual mark of `{key}` was given {why}. It counts until you mark again."
            row.notes.append(flag(text, is_private=True))
        for name, verdict in record.outcome.verdicts.items() if record.outcome else ():
            part = self._release.automatic.get(name)
            if (
                verdict.status is Status.WRONG
                and part
                and part.points
                and part.key not in record.never_had
            ):
                names = " and ".join(filter(None, (verdict.mistake, verdict.second_mistake)))
                cause = names or re.split(r"\. (?=[A-Z][a-z]* )", verdict.finding)[0]
                if all(note.text != verdict.finding for note in row.notes):
                    row.failures.append(f"`{name}`: {cause.rstrip('.')}.")
        if row.is_settled:  # a person has marked what the grader could not
            row.notes = [note for note in row.notes if NO_MARK_YET not in note.text]
        if lacking := [x for x in record.never_had if x in marks and marks[x].is_pending]:
            names = listed(f"`{self._release.answer_to(self._release.graded[x])}`" for x in lacking)
            text = f"{NO_MARK_YET} {names}, which this edition of the notebook did not have."
            row.notes.append(flag(text, withholds=True))

    def _coded(self, note: Note, row: Row) -> Note:
        """The code changes with the file, so a dismissal does not carry over to a new one."""
        if not note.needs_a_person:
            return note
        file = row.submission.choice.counted if row.submission else None
        code = digest((row.student, row.chapter, file and file.content.cells, note.text))[:6]
        return replace(note, code=code, is_dismissed=code in self._term.settings.dismissed)


def _outdated(record: Record, marks: dict[str, Mark]) -> list[str]:
    given = {key: x.score for key, x in record.outdated.items() if key in marks}
    return [x for x, score in given.items() if marks[x].needs_a_look and marks[x].manual == score]
