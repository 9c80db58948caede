"""The zips that take all feedback pages back to a platform at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.platforms import brightspace, canvas, moodle, sakai
from rl_helpers.teaching.results.summaries import ChapterSummary
from rl_helpers.teaching.term.state import Term

NAMERS: dict[Platform, Callable[[str], str | None]] = {
    Platform.CANVAS: canvas.feedback_name,
    Platform.MOODLE: moodle.feedback_name,
    Platform.BRIGHTSPACE: brightspace.feedback_name,
    Platform.SAKAI: sakai.feedback_name,
}


@dataclass(frozen=True)
class FeedbackZip:
    name: str
    pages: dict[str, Path]
    """By their names in the zip."""
    students: set[str]
    """Whose pages they are."""


def feedback_zips(
    summary: ChapterSummary, pages: dict[str, Path], term: Term
) -> Iterator[FeedbackZip]:
    """A page goes back under the name of the latest file, unless its owner is in doubt."""
    for platform, name_for in NAMERS.items():
        owners: dict[str, str] = {}
        for row in (x for x in summary.rows if x.student in pages):
            own = [
                x
                for x in row.files
                if x.platform is platform and not x.instead_of and row.student in term.owners_of(x)
            ]
            own.sort(key=lambda x: (x.serial, x.time.timestamp() if x.time else 0, x.last_seen))
            name = next(filter(None, (name_for(x.file) for x in reversed(own))), None)
            if name and not any(note.is_private for note in row.holding_back):
                owners.setdefault(name, row.student)
        if owners:
            named = {name: pages[student] for name, student in owners.items()}
            zip_name = f"{summary.chapter}_{platform}_feedback.zip"
            yield FeedbackZip(zip_name, named, set(owners.values()))
