"""Writing all that is derived from the gradebook: spreadsheets, pages and zips."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC
from pathlib import Path

from nbgrader.api import Gradebook

from rl_helpers.teaching import files
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.folders import TIMESTAMP_FILE
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.intake.sorting import SECRET_FILE
from rl_helpers.teaching.results import pages, spreadsheets
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.feedback_zips import NAMERS, FeedbackZip, feedback_zips
from rl_helpers.teaching.results.filing import stamp
from rl_helpers.teaching.results.gradebook import ChapterBook
from rl_helpers.teaching.results.import_files import TABLES, ImportFile, import_files
from rl_helpers.teaching.results.rows import ChapterResults, Result
from rl_helpers.teaching.results.summaries import ChapterSummary
from rl_helpers.teaching.results.totals import Total, totals_of
from rl_helpers.teaching.store import Damaged
from rl_helpers.teaching.term.state import Term

GRADES, TOTALS, REPORT, UPLOADS = "grades.csv", "totals.csv", "report.html", "upload"
_STAMPS = "_pages"


@dataclass
class Published:
    chapters: list[ChapterSummary] = field(default_factory=list)
    import_files: dict[str, list[ImportFile]] = field(default_factory=dict)
    feedback_zips: dict[str, list[FeedbackZip]] = field(default_factory=dict)
    totals: list[Total] = field(default_factory=list)


def publish(
    term: Term, cabinet: Cabinet, book: Gradebook, releases: Mapping[str, Release], version: str
) -> Published:
    published, links, root = Published(), {}, cabinet.root
    for chapter in sorted({*term.submissions, *releases}):
        release = releases.get(chapter)
        summary, printer = (
            ChapterSummary(chapter, release, term),
            _Printer(cabinet, chapter, release, version),
        )
        own = ChapterBook(book, chapter, release.notebook if release else "")
        for result in ChapterResults(chapter, term, cabinet, release, own):
            summary.add(result)
            if result.row.submission:
                page = printer.page(result)
                links[result.row.student, chapter] = os.path.relpath(page, root).replace(
                    os.sep, "/"
                )
        published.chapters += [summary] * bool(summary.rows)
        sheets = list(import_files(summary, term)) if release and summary.rows else []
        zips = list(feedback_zips(summary, printer.pages, term)) if release else []
        published.import_files[chapter], published.feedback_zips[chapter] = sheets, zips
        with _explaining_locks():
            for archive in zips:
                printer.pack(archive, root / UPLOADS / archive.name)
            _write_uploads(root / UPLOADS, chapter, sheets, zips)
        printer.finish()

    known = [summary for summary in published.chapters if summary.release]
    published.totals = totals_of(known, term)
    report = pages.class_report(
        published.chapters,
        known=known,
        links=links,
        totals=published.totals,
        sheets=published.import_files,
    )
    files.write(root / REPORT, report)
    every_row = (row for summary in published.chapters for row in summary.rows)
    with _explaining_locks():
        files.write(
            root / TOTALS, spreadsheets.totals_table([x.chapter for x in known], published.totals)
        )
        files.write(root / GRADES, spreadsheets.grades_table(every_row))
    return published


def _write_uploads(
    folder: Path, chapter: str, sheets: list[ImportFile], zips: list[FeedbackZip]
) -> None:
    """One that is left over from an earlier run would be uploaded in good faith."""
    possible = {
        *(f"{chapter}_{x}.csv" for x in TABLES),
        *(f"{chapter}_{x}_feedback.zip" for x in NAMERS),
    }
    for name in possible - {x.name for x in sheets if x.text} - {x.name for x in zips}:
        (folder / name).unlink(missing_ok=True)
    for sheet in (x for x in sheets if x.text):
        files.write(folder / sheet.name, sheet.text)


class _Printer:
    """Writes a chapter's feedback, and passes over what is there already."""

    def __init__(
        self, cabinet: Cabinet, chapter: str, release: Release | None, version: str
    ) -> None:
        self._cabinet, self._chapter, self._release, self._version = (
            cabinet,
            chapter,
            release,
            version,
        )
        try:
            self._before: dict[str, str] = cabinet.store.load(_STAMPS, chapter).get("stamps", {})
        except Damaged:
            self._before = {}
        self._after: dict[str, str] = {}
        self.pages: dict[str, Path] = {}

    def page(self, result: Result) -> Path:
        row, record, name = (
            result.row,
            result.record,
            self._release.notebook if self._release else self._chapter,
        )
        folder = self._cabinet.feedback(row.student, row.chapter)
        path = self.pages[row.student] = folder / f"{name}.html"
        sent = max(row.files, key=lambda x: (bool(x.secret), x.first_seen), default=None)
        made_of = (
            self._version,
            record
            and (record.basis, record.version, record.outcome and record.outcome.is_complete),
        )
        shown = (
            row.name,
            row.score,
            row.max_score,
            row.pending,
            row.notes,
            result.marks,
            result.comments,
        )
        content = (made_of, shown, sent and sent.secret)
        if self._is_stale(row.student, path, content):
            notebook = self._cabinet.autograded(row.student, row.chapter) / f"{name}.ipynb"
            files.write(path, pages.feedback_page(result, self._release, notebook))
            # `nbgrader release_feedback` wants both beside every page.
            time = sent.time.astimezone(UTC) if sent and sent.time else None
            files.write(folder / TIMESTAMP_FILE, stamp(time) if time else "")
            files.write(
                folder / SECRET_FILE,
                (sent and sent.secret) or files.digest((row.student, sent and sent.id)),
            )
            self._after[row.student] = self._stamp(path, content)
        return path

    def pack(self, archive: FeedbackZip, path: Path) -> None:
        content = (list(archive.pages), [self._after[student] for student in self.pages])
        if self._is_stale(f"/{archive.name}", path, content):
            with files.zipping(path) as packed:
                for name, page in archive.pages.items():
                    packed.write(page, name)
            self._after[f"/{archive.name}"] = self._stamp(path, content)

    def finish(self) -> None:
        name = self._release.notebook if self._release else self._chapter
        for student in (
            x for x in self._before.keys() - self._after.keys() if not x.startswith("/")
        ):
            (self._cabinet.feedback(student, self._chapter) / f"{name}.html").unlink(
                missing_ok=True
            )
        if self._after != self._before:
            self._cabinet.store.save(_STAMPS, self._chapter, {"stamps": self._after})

    def _is_stale(self, key: str, path: Path, content: object) -> bool:
        self._after[key] = self._stamp(path, content)
        return self._after[key] != self._before.get(key)

    def _stamp(self, path: Path, content: object) -> str:
        try:
            return files.digest((content, path.stat().st_mtime_ns))[:16]
        except FileNotFoundError:
            return "missing"


@contextmanager
def _explaining_locks() -> Iterator[None]:
    try:
        yield
    except PermissionError as error:
        raise CourseError(
            f"{error.filename2 or error.filename} cannot be written. If a spreadsheet has it open, "
            "close it and run this again. The marks are safe in the gradebook."
        ) from None
