"""grades.csv and totals.csv, and writing any table so that text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from rl_helpers.teaching.platforms.common import Value
from rl_helpers.teaching.results.rows import Row
from rl_helpers.teaching.results.totals import Total

COLUMNS = ("student", "assignment", "score", "max_score", "pending_manual", "status", "notes")


def grades_table(rows: Iterable[Row]) -> str:
    def line(row: Row) -> list[Value]:
        notes = [note.text + " (Dismissed.)" * note.is_dismissed for note in row.notes]
        file = row.submission.choice.counted if row.submission else None
        return [
            *(row.student, row.chapter, row.score, row.max_score, row.pending, row.standing),
            " ".join(notes + row.failures).replace("`", ""),
            *(row.name, row.who.email, str(row.lateness), file.label if file else ""),
        ]

    return as_csv([[*COLUMNS, "name", "email", "late", "file"], *map(line, rows)])


def totals_table(chapters: Sequence[str], totals: Iterable[Total]) -> str:
    lines = ([x.who.id, *map(x.cell, chapters), x.points] for x in totals)
    return as_csv([["student", *chapters, "total"], *lines])


def as_csv(table: Iterable[Iterable[Value]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, line) for line in table)
    return text.getvalue()


def _cell(value: Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{round(value, 2):g}"
    # A spreadsheet would run text that begins like a formula, also after a `;` that it splits at.
    text = " ".join(value.split())
    return text if text == "-" else re.sub(r"(^|;)(?=\"?[-=+@])", r"\1'", text)
