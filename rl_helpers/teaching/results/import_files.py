"""The files that take grades back to each platform. A row that could do harm is left out."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.intake.roster_files import number_in
from rl_helpers.teaching.intake.rosters import Member, Roster
from rl_helpers.teaching.notes import counted, listed
from rl_helpers.teaching.platforms import blackboard, brightspace, canvas, gradescope, moodle, sakai
from rl_helpers.teaching.platforms.common import Grade, Table
from rl_helpers.teaching.results import columns
from rl_helpers.teaching.results.rows import Row
from rl_helpers.teaching.results.spreadsheets import as_csv
from rl_helpers.teaching.results.summaries import ChapterSummary
from rl_helpers.teaching.results.totals import EXCUSED
from rl_helpers.teaching.term.identities import Student
from rl_helpers.teaching.term.state import Term

TABLES: dict[Platform, Callable[[Sequence[Grade], str, Roster | None], Table]] = {
    Platform.CANVAS: canvas.table,
    Platform.MOODLE: moodle.table,
    Platform.BLACKBOARD: blackboard.table,
    Platform.BRIGHTSPACE: brightspace.table,
    Platform.SAKAI: sakai.table,
    Platform.GRADESCOPE: gradescope.table,
}
_FIXED_COLUMN = {Platform.MOODLE: "Grade", Platform.SAKAI: "grade", Platform.GRADESCOPE: "Score"}
_EXCUSAL = re.compile(r"(?i)ex|excused|exempt(ed)?")


@dataclass
class ImportFile:
    name: str
    text: str = ""
    """Empty if there is nothing to upload."""
    column: str = ""
    scale: str = ""
    remarks: list[str] = field(default_factory=list)


def import_files(summary: ChapterSummary, term: Term) -> Iterator[ImportFile]:
    """For each platform that the chapter's files or its rosters came from."""
    platforms = {x.platform for row in summary.rows for x in row.files if not x.instead_of}
    platforms |= {platform for platform, _ in term.lists.places(summary.chapter)}
    writers = [_Writer(x, summary, term) for x in sorted(platforms & TABLES.keys())]
    placed = {row.student for x in writers for row in summary.rows if x.account_of(row.who)}
    return (writer.write(placed) for writer in writers)


class _Writer:
    def __init__(self, platform: Platform, summary: ChapterSummary, term: Term) -> None:
        self._platform, self._summary, self._term = platform, summary, term
        self._chapter, self._roster = summary.chapter, term.lists.of(platform, summary.chapter)
        self._file = ImportFile(f"{summary.chapter}_{platform}.csv")

    def account_of(self, student: Student) -> tuple[Person, Member | None] | None:
        platform, chapter = self._platform, self._chapter
        member = student.members.get((platform, chapter)) or student.members.get((platform, ""))
        if platform is Platform.BRIGHTSPACE and not member:
            return None
        for key, person in student.people.items():
            is_usable = not person.is_group and not (
                person.is_anonymous and platform is Platform.CANVAS
            )
            if (
                person.platform is platform
                and key == person.key(chapter)
                and is_usable
                and not member
            ):
                return person, None
        return (self._roster.person(member), member) if self._roster and member else None

    def write(self, placed: set[str]) -> ImportFile:
        file, full, roster = self._file, self._summary.max_score, self._roster
        if self._platform is Platform.BRIGHTSPACE and not roster:
            file.remarks.append(
                "Brightspace needs ids from its gradebook: give that with --roster."
            )
            return file
        column, settings = self._column(), self._term.settings.of(self._chapter)
        out_of = settings.out_of or (roster.points.get(column) if roster else None)
        file.scale = (
            f"scaled from {full:g} points to {out_of:g}"
            if out_of and out_of != full
            else f"out of {full:g}"
        )
        if not out_of and not file.remarks and self._platform is not Platform.GRADESCOPE:
            file.remarks.append("The platform's scale is not known. If it differs, set `out_of`.")
        out_of, about_the_column = out_of or full, len(file.remarks)
        left_out: dict[str, list[str]] = defaultdict(list)
        grades, capped = [], list[str]()
        for row in self._summary.rows:
            account, score = (
                self.account_of(row.who),
                (row.score or 0) * (out_of / full if full else 1),
            )
            if not account:
                reason = (
                    "anonymous, or of no known account"
                    if row.who.is_unnamed
                    else "no account known"
                )
                left_out[reason] += [row.student] * (row.student not in placed)
            elif reason := self._harm(
                row, score, account[1].columns.get(column, "") if account[1] else ""
            ):
                left_out[reason].append(row.student)
            else:
                if score > out_of and self._platform in (Platform.MOODLE, Platform.SAKAI):
                    score, capped = out_of, [*capped, row.student]
                grades.append(Grade(*account, row.name, score, out_of))
        if self._platform is Platform.CANVAS:  # no other import can excuse
            left_out.pop("excused", None)
            for student in (self._term.students.by_id[x] for x in sorted(settings.excused)):
                if account := self.account_of(student):
                    grades.append(Grade(*account, student.name, EXCUSED, out_of))
        if capped:
            file.remarks.append(
                f"Lowered to the maximum, which the import cannot pass: {listed(capped)}."
            )
        for reason, students in left_out.items():
            file.remarks += [
                f"{counted(len(students), 'row')} left out ({reason}): {listed(students)}."
            ] * bool(students)
        heading = (
            re.sub(r" *<.*>$", "", column) if self._platform is Platform.BRIGHTSPACE else column
        )
        file.column = roster.heading_for(heading) if roster else heading
        file.text = as_csv(TABLES[self._platform](grades, heading, roster)) if grades else ""
        if not grades:
            del file.remarks[:about_the_column]
        return file

    def _column(self) -> str:
        if self._platform in _FIXED_COLUMN:
            return _FIXED_COLUMN[self._platform]
        roster, release = self._roster, self._summary.release
        assert release
        told = self._term.ledger.books[self._chapter].column
        titles = {x.title for row in self._summary.rows for x in row.files if x.title}
        if roster and told:
            found = columns.column_called(told, roster)
        else:
            found = columns.column_for(release, roster, titles) if roster else None
        if not found and not (told and not roster):
            cause = "The roster has no column for this chapter" if roster else "There is no roster"
            cause += "" if roster else " to give the column and its scale"
            self._file.remarks.append(
                f"{cause}, so this may make a new column. --column names another."
            )
            if roster and (others := columns.grade_columns(roster)):
                self._file.remarks.append(f"It has {listed(f'`{x}`' for x in others)}.")
        name = found or told or self._chapter
        is_bare = self._platform is Platform.BRIGHTSPACE and "Points Grade" not in name
        return name + " Points Grade" * is_bare

    def _harm(self, row: Row, score: float, present: str) -> str:
        """Why the row must not be uploaded, given the grade that the platform has now."""
        if row.is_excused:
            return "excused"
        if _EXCUSAL.fullmatch(present):
            return "excused on the platform"
        if row.score is None or not row.is_settled:
            return "no score yet"
        if row.holding_back:
            return "until a flag is settled or dismissed"
        if row.pending and round(score, 2) < (number_in(present) or 0):
            return "it would lower a grade while answers are unmarked"
        return ""
