"""What `grade`, `check` and `progress` print."""

import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from rl_helpers.checks.verdict import Status
from rl_helpers.teaching.intake.releases import Role
from rl_helpers.teaching.notes import Standing, counted, listed
from rl_helpers.teaching.self_check import OwnMarks

if TYPE_CHECKING:  # it loads nbgrader, which a student's commands do without
    from rl_helpers.teaching.grading import Run
    from rl_helpers.teaching.results.summaries import ChapterSummary

_SIGNS = {Status.PASSED: "✓", Status.WRONG: "✗", Status.NOT_ATTEMPTED: "○", Status.BROKEN: "!"}
_MOST_LISTED = 10


def run_summary(run: "Run", class_dir: Path) -> Iterator[str]:
    from rl_helpers.teaching.results.publishing import GRADES, REPORT, TOTALS

    if run.chapters or run.marked:
        yield f"Marked {counted(run.marked, 'notebook')}; {run.unchanged} had not changed."
    for summary in run.published.chapters:
        if summary.chapter in run.chapters or not run.chapters:
            yield from _chapter_summary(summary, run, class_dir)
    codes = {z.code for x in run.published.chapters for y in x.rows for z in y.notes}
    if idle := sorted(run.term.settings.dismissed - codes):
        yield f"\nUnder `dismissed`, no flag has the code {listed(idle)} now."
    if behind := [total.who.id for total in run.published.totals if total.concern]:
        yield f"\nFalling behind: {listed(behind)}."
    yield f"\nGrades: {class_dir / GRADES} and {class_dir / TOTALS}"
    yield f"Class report, with links to the feedback: {class_dir / REPORT}"


def _chapter_summary(summary: "ChapterSummary", run: "Run", class_dir: Path) -> Iterator[str]:
    from rl_helpers.teaching.results.publishing import UPLOADS

    counts = Counter(row.standing for row in summary.rows)
    line = f"\n{summary.chapter}: " + ", ".join(f"{counts[x]} {x}" for x in Standing if counts[x])
    yield line + (f"; mean {summary.mean:.1f} of {summary.max_score:g}" if summary.scores else "")
    for row in summary.troubled[:_MOST_LISTED]:
        for note in [x for x in row.notes if x.needs_a_person][:3]:
            yield f"  {row.student}: {note.text} [flag {note.code}]"
    if (more := len(summary.troubled) - _MOST_LISTED) > 0:
        yield f"  ... and {more} more in the report."
    if late := [row.student for row in summary.rows if row.lateness.is_late]:
        yield f"  Late: {listed(late)}."
    settings = run.term.settings.of(summary.chapter)
    if (
        settings.late_penalty
        and settings.late_penalty.each.size
        and (unknown := [x.student for x in summary.rows if not x.lateness.is_known])
    ):
        yield f"  With no time or no `due` to go by, these count as on time: {listed(unknown)}."
    if summary.absent:
        absent = [student.id for student in summary.absent]
        yield f"  {len(absent)} on the roster handed in nothing, so no grade: {listed(absent)}."
    if waiting := summary.unmarked.total():
        yield f"  {counted(waiting, 'answer')} to mark before you upload: run `rl-course mark`."
    for sheet in run.published.import_files[summary.chapter]:
        if sheet.text:
            yield f"  To upload: {class_dir / UPLOADS / sheet.name}"
            yield f"    It fills the column `{sheet.column}`, {sheet.scale}."
        else:
            yield f"  There is nothing to upload as {sheet.name}."
        yield from (f"    {remark}" for remark in sheet.remarks)
    sent_to: set[str] = set()
    for archive in run.published.feedback_zips[summary.chapter]:
        sent_to.update(archive.students)
        yield f"  Feedback to upload: {class_dir / UPLOADS / archive.name}"
    partners = [x.student for x in summary.rows if x.submission and len(x.submission.group) > 1]
    if sent_to and (rest := [x for x in partners if x not in sent_to]):
        yield f"    A group's page goes to whoever handed in, and not to {listed(rest)}."


def marks_in_full(marks: OwnMarks) -> Iterator[str]:
    assert marks.notebook
    release = marks.notebook.release
    yield f"{marks.path} ({release.chapter})\n"
    answered = {x.key for x in release.having(Role.ANSWER) if marks.notebook.is_answered(x)}
    for name in release.exercises:
        verdict = marks.verdicts[name]
        if verdict.passed or (verdict.status is Status.NOT_ATTEMPTED and name not in answered):
            yield f"{_SIGNS[verdict.status]} {verdict.status.capitalize()}: {name}"
            yield from (f"    {note}" for note in verdict.notes)
        else:
            heading, _, rest = str(verdict).partition("\n")
            yield f"{heading}\n{textwrap.indent(rest, '    ')}"
    for title, is_answered in marks.written.items():
        yield (
            f"… Answered, for a person to mark: {title}"
            if is_answered
            else f"○ Not attempted: {title}"
        )
    yield from (f"Note: {note.text}" for note in marks.notes)
    checks = release.having(Role.CHECK)
    earned = sum(part.points for part in checks if marks.verdicts[part.exercise].passed)
    written = sum(part.points for part in release.having(Role.WRITTEN))
    yield (
        f"\n{earned:g} of {sum(part.points for part in checks):g} automatic points. "
        f"Written answers are worth {written:g} more.\n"
    )


def progress_table(notebooks: Iterable[OwnMarks]) -> Iterator[str]:
    best: dict[str, OwnMarks] = {}
    for marks in notebooks:
        if marks.notebook is None:
            if marks.path.stem == marks.path.parent.name:  # others are the student's own affair
                yield f"{marks.path} {marks.problem}."
            continue
        chapter = marks.notebook.release.chapter
        best[chapter] = max(
            best.get(chapter, marks), marks, key=lambda x: (x.passed, x.path.stem == chapter)
        )
    width = max(map(len, best), default=0)
    following = ""
    for chapter, marks in sorted(best.items()):
        assert marks.notebook
        verdicts = [marks.verdicts[name] for name in marks.notebook.release.exercises]
        signs = "".join(_SIGNS[verdict.status] for verdict in verdicts)
        written = f"{sum(marks.written.values())}/{len(marks.written)} written"
        copy = f"  ({marks.path.name})" * (marks.path.stem != chapter)
        yield f"{chapter:{width}}  {signs:9} {marks.passed}/{len(verdicts)} passed  {written}{copy}"
        for verdict in verdicts:
            if not verdict.passed and not following:
                following = f" Next: {verdict.exercise}, in {chapter}."
    passed, total = (
        sum(x.passed for x in best.values()),
        sum(len(x.verdicts) for x in best.values()),
    )
    yield f"\n{passed} of {total} exercises passed.{following}"
