"""Finding the marks of a chapter that are out of date, and whether code must run to renew them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import NamedTuple

from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import Rebuilt, rebuild
from rl_helpers.teaching.intake.releases import Role
from rl_helpers.teaching.intake.suspicions import suspicions
from rl_helpers.teaching.notes import flag, listed
from rl_helpers.teaching.results.filing import Clerk
from rl_helpers.teaching.results.records import Record
from rl_helpers.teaching.running.marking import Outcome
from rl_helpers.teaching.term import amounts
from rl_helpers.teaching.term.state import Submission, Term


class Conditions(NamedTuple):
    seeds: Sequence[int]
    version: str
    arrived: Collection[str]
    """The files of this run's download. A new version of the course marks only these again."""


@dataclass(frozen=True)
class Task:
    """One file, for all who share it."""

    hand_in: HandIn
    submissions: list[Submission]
    record: Record
    notebook: Rebuilt
    helpers: dict[str, str]
    earlier: Record | None
    """Of the same file."""


class Triage:
    def __init__(self, term: Term, clerk: Clerk, conditions: Conditions) -> None:
        self._term, self._clerk, self._conditions = term, clerk, conditions
        self._release, self._records = clerk.release, clerk.cabinet.records
        self._chapter = clerk.release.chapter
        self._disowned: dict[str, Record] = {}
        self.unchanged = 0
        self.stale = self._survey()

    def tasks(self) -> Iterator[Task | None]:
        """For each stale file, a task if code has to run. Everything else is dealt with here."""
        for submissions in self.stale:
            hand_in = submissions[0].choice.counted
            assert hand_in
            try:
                task = self._task(hand_in, submissions)
            except FileNotFoundError:
                self._give_up(submissions, f"{hand_in.original} is gone. Grade its download again.")
            except Unreadable as problem:
                self._give_up(submissions, f"{hand_in.file} {problem}.")
            except OSError:  # a full disk would fail the others too
                raise
            except Exception as fault:  # one odd notebook must not stop the class's
                self._give_up(
                    submissions, f"The grader failed on {hand_in.file}, with `{fault!r:.200}`."
                )
            else:
                if not (task.earlier and self._can_reuse(task.earlier, task.record)):
                    yield task
                    continue
                self._file(
                    task,
                    replace(
                        task.record, outcome=task.earlier.outcome, version=task.earlier.version
                    ),
                )
                self.unchanged += hand_in.id in self._conditions.arrived
            yield None

    def finish(self, task: Task, outcome: Outcome) -> None:
        earlier = task.earlier
        if earlier and earlier.outcome and earlier.hand_in == task.hand_in.id:
            passed = (name for name, verdict in earlier.outcome.verdicts.items() if verdict.passed)
            if lost := [
                f"`{x}`" for x in passed if x in outcome.verdicts and not outcome.verdicts[x].passed
            ]:
                text = (
                    f"{listed(lost)} passed before the checks, the tests or the seed were changed."
                )
                outcome.notes.append(flag(text, is_private=True))
        self._file(task, replace(task.record, outcome=outcome))

    def _survey(self) -> list[list[Submission]]:
        """Also takes their marks from students whose file has turned out to be another's."""
        submissions, entered = self._term.submissions[self._chapter], self._clerk.book.students()
        known, current = self._term.ledger.books[self._chapter].hand_ins, set()
        for student in self._records.students(self._chapter):
            record, own = self._records.find(student, self._chapter), submissions.get(student)
            if not record or record.hand_in not in known:
                continue
            if not own or not own.choice.counted or known[record.hand_in] not in own.choice.files:
                self._clerk.disown(record)
                self._disowned[record.hand_in] = record
            elif student in entered and self._is_current(record, own):
                current.add(student)
        by_file = defaultdict(list)
        for student, submission in submissions.items():
            if (file := submission.choice.counted) and student not in current:
                by_file[file.id].append(submission)
        fresh = {x.id for student in current if (x := submissions[student].choice.counted)}
        self.unchanged = len((fresh - by_file.keys()).intersection(self._conditions.arrived))
        return list(by_file.values())

    def _time(self, submission: Submission) -> datetime | None:
        time = submission.choice.dated.time if submission.choice.dated else None
        return time and amounts.in_zone(time, self._term.settings.time_zone).astimezone(UTC)

    def _basis(self, submission: Submission) -> str:
        file, time = submission.choice.counted, self._time(submission)
        return digest((file and file.id, self._release.digest, self._conditions.seeds, str(time)))[
            :16
        ]

    def _is_current(self, record: Record, submission: Submission) -> bool:
        is_filed = record.basis == self._basis(submission) and self._clerk.has_filed(record.student)
        return is_filed and not self._is_due_again(record)

    def _is_due_again(self, record: Record) -> bool:
        is_sound = (
            record.version == self._conditions.version
            and record.outcome
            and record.outcome.is_complete
        )
        return record.hand_in in self._conditions.arrived and not is_sound

    def _can_reuse(self, earlier: Record, new: Record) -> bool:
        if not earlier.outcome or self._is_due_again(replace(earlier, hand_in=new.hand_in)):
            return False
        if earlier.fingerprint:
            return earlier.fingerprint == new.fingerprint
        # Records of the first format cannot be compared in that way.
        has_all = earlier.outcome.verdicts.keys() >= self._release.automatic.keys()
        return has_all and earlier.hand_in == new.hand_in

    def _task(self, hand_in: HandIn, submissions: list[Submission]) -> Task:
        cabinet, release = self._clerk.cabinet, self._release
        data, helpers = (cabinet.root / hand_in.original).read_bytes(), cabinet.helpers_of(hand_in)
        cells, notes = read_cells(data, is_script=hand_in.original.endswith(".py"))
        notebook = rebuild(cells, release)
        answered = list(filter(notebook.is_answered, release.having(Role.ANSWER, Role.WRITTEN)))
        code = [
            (i, x.part and x.part.key, x.cell.source)
            for i, x in enumerate(notebook.cells)
            if x.cell.is_code
        ]
        tests = release.tests, release.supporting_files
        record = Record(
            "",
            self._chapter,
            hand_in.id,
            version=self._conditions.version,
            fingerprint=digest((code, tests, helpers, notebook.doubts, self._conditions.seeds))[
                :16
            ],
            notes=[*notes, *notebook.notes, *suspicions(cells, notebook)],
            answers={part.key: notebook.source(part.key) for part in answered},
            pictures=notebook.picture_digests,
            points={key: part.points for key, part in release.graded.items()},
            never_had=[
                x
                for x, part in release.graded.items()
                if release.answer_to(part) in notebook.never_had
            ],
        )
        found = (self._records.find(x, self._chapter) for x in submissions[0].group)
        records = [x for x in (*found, self._disowned.get(hand_in.id)) if x]
        earlier = max(
            records,
            key=lambda x: (self._can_reuse(x, record), x.hand_in == hand_in.id),
            default=None,
        )
        return Task(hand_in, submissions, record, notebook, helpers, earlier)

    def _file(self, task: Task, record: Record) -> None:
        for submission in task.submissions:
            own = replace(record, student=submission.student.id, basis=self._basis(submission))
            self._clerk.file(own, submission, task.notebook, task.helpers, self._time(submission))

    def _give_up(self, submissions: list[Submission], cause: str) -> None:
        """Any earlier marks stay, and the next run tries again."""
        for submission in submissions:
            submission.notes.append(flag(f"The marks are not up to date. {cause}", withholds=True))
