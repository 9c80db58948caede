"""One chapter in nbgrader's gradebook, read and written in bulk.

nbgrader's own objects work out their totals whenever they are loaded, which takes longer the larger
the class is. So this goes to its tables, and always by the columns that they have indexes for.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from nbgrader import api
from sqlalchemy import delete, insert, select, update

_ASSIGNMENT, _NOTEBOOK, _CELL = (
    api.Assignment.__table__,
    api.Notebook.__table__,
    api.BaseCell.__table__,
)
_SUBMISSION, _SUBMITTED = api.SubmittedAssignment.__table__, api.SubmittedNotebook.__table__
_GRADE, _COMMENT, _STUDENT = api.Grade.__table__, api.Comment.__table__, api.Student.__table__


@dataclass(frozen=True, slots=True)
class Mark:
    automatic: float | None = None
    manual: float | None = None
    extra: float | None = None
    needs_a_look: bool = True

    @property
    def is_pending(self) -> bool:
        return self.manual is None and self.automatic is None

    @property
    def score(self) -> float:
        base = self.automatic if self.manual is None else self.manual
        return 0.0 if base is None else base + (self.extra or 0.0)


@dataclass(slots=True)
class Entry:
    """One student's."""

    submission_id: str
    id: str
    time: datetime | None = None
    extension: timedelta | None = None
    penalty: float | None = None
    marks: dict[str, Mark] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)


class ChapterBook:
    """Nothing that it writes lasts until `commit`."""

    def __init__(self, book: api.Gradebook, chapter: str, notebook: str) -> None:
        self._db, self.commit = book.db, book.db.commit
        found = self._db.execute(
            select(_ASSIGNMENT.c.id, _NOTEBOOK.c.id, _ASSIGNMENT.c.duedate)
            .join_from(_ASSIGNMENT, _NOTEBOOK)
            .where(_ASSIGNMENT.c.name == chapter, _NOTEBOOK.c.name == notebook)
        ).first()
        self._assignment: str = found[0] if found else ""
        self._notebook: str = found[1] if found else ""
        self.due: datetime | None = found[2] if found else None
        cells = self._all(select(_CELL).where(_CELL.c.notebook_id == self._notebook))
        self._graded = {x.name: x.id for x in cells if x.type != "SolutionCell"}
        self._commented = {x.name: x.id for x in cells if x.type != "GradeCell"}

    @property
    def points(self) -> dict[str, float]:
        names = {cell: name for name, cell in self._graded.items()}
        tables = api.GradeCell.__table__, api.TaskCell.__table__
        rows = (x for t in tables for x in self._all(select(t).where(t.c.id.in_(names))))
        return {names[row.id]: row.max_score for row in rows}

    def whole_sources(self) -> dict[str, str]:
        """Of the cells as nbgrader stored them, with their hidden tests."""
        table = api.SourceCell.__table__
        rows = self._all(select(table).where(table.c.notebook_id == self._notebook))
        return {row.name: row.source for row in rows}

    def students(self) -> set[str]:
        return {row.student_id for row in self._all(self._submissions())}

    def entries(self, student: str | None = None) -> dict[str, Entry]:
        query = self._submissions()
        rows = self._all(query.where(_SUBMISSION.c.student_id == student) if student else query)
        found = {row.student_id: Entry(*row[1:]) for row in rows}
        by_id = {entry.id: entry for entry in found.values()}
        only = next(iter(by_id), "") if student else None
        columns = "auto_score", "manual_score", "extra_credit", "needs_manual_grade"
        for key, owner, *values in self._cells(_GRADE, self._graded, columns, only):
            if owner in by_id:
                by_id[owner].marks[key] = Mark(*values)
        for key, owner, text in self._cells(_COMMENT, self._commented, ["manual_comment"], only):
            if text and owner in by_id:
                by_id[owner].comments[key] = text
        return found

    def entry(self, student: str) -> Entry | None:
        return self.entries(student).get(student)

    def enrol(self, student: str, name: str, email: str, time: datetime | None) -> Entry:
        """The student's entry, with a row for each cell."""
        self._name(student, name, email)
        if not (entry := self.entry(student)):
            entry = Entry(api.new_uuid(), api.new_uuid())
            owner = {"assignment_id": self._assignment, "student_id": student}
            if earlier := self._db.execute(select(_SUBMISSION.c.id).filter_by(**owner)).scalar():
                entry.submission_id = earlier
            else:
                self._db.execute(insert(_SUBMISSION), {"id": entry.submission_id, **owner})
            place = {"assignment_id": entry.submission_id, "notebook_id": self._notebook}
            self._db.execute(insert(_SUBMITTED), {"id": entry.id, **place})
        if time and time != entry.time:
            self._db.execute(
                update(_SUBMISSION).filter_by(id=entry.submission_id), {"timestamp": time}
            )
        for table, cells in ((_GRADE, self._graded), (_COMMENT, self._commented)):
            present = {key for key, _ in self._cells(table, cells, [], entry.id)}
            rows = [
                {"cell_id": cells[x], "notebook_id": entry.id} for x in cells if x not in present
            ]
            if rows:
                self._db.execute(insert(table), rows)
        entry.marks = dict.fromkeys(self._graded, Mark()) | entry.marks
        return entry

    def set_grade(self, entry: Entry, key: str, **values: Any) -> None:
        self._set(_GRADE, self._graded[key], entry, values)

    def set_comment(self, entry: Entry, key: str, **values: Any) -> None:
        self._set(_COMMENT, self._commented[key], entry, values)

    def takes_comment(self, key: str) -> bool:
        return key in self._commented

    def set_penalty(self, entry: Entry, penalty: float | None) -> None:
        query = update(_SUBMITTED).filter_by(id=entry.id)
        self._db.execute(query, {"late_submission_penalty": penalty})

    def remove(self, entry: Entry) -> None:
        for table, cells in ((_GRADE, self._graded), (_COMMENT, self._commented)):
            query = delete(table).where(table.c.cell_id.in_(cells.values()))
            self._db.execute(query.filter_by(notebook_id=entry.id))
        self._db.execute(delete(_SUBMITTED).filter_by(id=entry.id))
        self._db.execute(delete(_SUBMISSION).filter_by(id=entry.submission_id))

    def _all(self, query: Any) -> list[Any]:
        return list(self._db.execute(query).all())

    def _submissions(self) -> Any:
        ours, theirs = _SUBMISSION.c, _SUBMITTED.c
        columns = ours.student_id, ours.id, theirs.id, ours.timestamp, ours.extension
        return (
            select(*columns, theirs.late_submission_penalty)
            .join_from(_SUBMISSION, _SUBMITTED)
            .where(ours.assignment_id == self._assignment, theirs.notebook_id == self._notebook)
        )

    def _cells(
        self, table: Any, cells: dict[str, str], columns: Iterable[str], only: str | None
    ) -> Iterable[tuple[Any, ...]]:
        names = {cell: name for name, cell in cells.items()}
        query = select(table.c.cell_id, table.c.notebook_id, *(table.c[x] for x in columns))
        query = query.where(table.c.cell_id.in_(names))
        query = query if only is None else query.where(table.c.notebook_id == only)
        return [(names[cell], *rest) for cell, *rest in self._db.execute(query)]

    def _set(self, table: Any, cell: str, entry: Entry, values: dict[str, Any]) -> None:
        query = update(table).where(table.c.cell_id == cell, table.c.notebook_id == entry.id)
        self._db.execute(query, values)

    def _name(self, student: str, name: str, email: str) -> None:
        # Formgrader puts these into its pages as they are.
        name, email = (re.sub(r'[<>"&]', "", x)[:128] for x in (name, email))
        last, comma, first = name.partition(", ")
        first, last = (first, last) if comma else name.rpartition(" ")[::2]
        known = self._db.execute(select(_STUDENT).filter_by(id=student)).first()
        values = {"first_name": first or None, "last_name": last or None, "email": email or None}
        if known is None:
            self._db.execute(insert(_STUDENT), {"id": student, **values})
        elif not (known.first_name or known.last_name):
            values["email"] = known.email or values["email"]
            self._db.execute(update(_STUDENT).filter_by(id=student), values)
