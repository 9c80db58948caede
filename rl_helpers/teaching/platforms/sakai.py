"""Sakai: `<title>/<Last, First(id)>/Submission attachment(s)/<file>`, and `grades.csv`."""

import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime

from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.intake.folders import TIMESTAMP_FILE
from rl_helpers.teaching.intake.origins import Person, Platform, Upload, parse_time
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.platforms.common import Claim, Grade, Survey, Table

_FOLDER = re.compile(r"(.+?)( ?)\(([^()]{2,}|\w)\)")
_WORK, _FEEDBACK = "Submission attachment(s)", "Feedback Attachment(s)"
_SIGNS = {_WORK, "comments.txt", "feedbackText.html"}
_HEADINGS = ["Display ID", "ID", "Last Name", "First Name", "grade"]


def read(survey: Survey) -> Iterator[Claim]:
    depths = [
        depth
        for entry in survey.entries
        for depth, (folder, inside) in enumerate(zip(entry.parts, entry.parts[1:]))
        if (inside in _SIGNS or (inside == TIMESTAMP_FILE and ", " in folder) or survey.is_forced)
        and _FOLDER.fullmatch(folder)
    ]
    if not depths:
        return
    depth = min(depths)
    stamps = (x for x in survey.entries if x.parts[depth + 1 :] == (TIMESTAMP_FILE,) and x.path)
    times = {entry.parts[:-1]: _time(entry) for entry in stamps}
    for entry in survey.entries:
        match = _FOLDER.fullmatch(entry.parts[depth]) if len(entry.parts) > depth else None
        if not match:
            continue
        last, comma, first = match[1].partition(", ")
        is_group = bool(match[2]) and not comma
        person = Person(Platform.SAKAI, match[3], f"{first} {last}".strip(), is_group=is_group)
        upload = Upload(entry, person, entry.parts[-1], times.get(entry.parts[: depth + 1]))
        # Those who handed in nothing have a folder too, with no timestamp.
        inside = entry.parts[depth + 1 :]
        is_work = len(inside) > 1 and inside[0] != _FEEDBACK and not entry.is_folder
        yield Claim(entry, depth, upload if is_work or inside == (TIMESTAMP_FILE,) else None)


def _time(entry: Entry) -> datetime | None:
    text = decode(entry.read()).text.strip()
    try:
        if re.fullmatch(r"\d{13}", text):
            return datetime.fromtimestamp(int(text) / 1000, UTC)
        if re.fullmatch(r"\d{17}", text):
            return datetime.strptime(text, "%Y%m%d%H%M%S%f").replace(tzinfo=UTC)
    except ValueError:
        return None
    return parse_time(text)


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    """Sakai skips three rows, and then reads by position."""
    title = roster.preamble[0] if roster and roster.preamble else ["", "SCORE_GRADE_TYPE"]
    lines: Table = [
        [
            x.copied(_HEADINGS[0]) or x.person.account,
            x.person.account,
            *map(x.copied, _HEADINGS[2:4]),
            x.score,
        ]
        for x in grades
    ]
    return [[*title], [""], [roster.heading_for(x) if roster else x for x in _HEADINGS], *lines]


def feedback_name(file: str) -> str | None:
    parts = ["feedback", *file.split("/")]
    depths = [i for i, part in enumerate(parts[:-1]) if _FOLDER.fullmatch(part) and part != _WORK]
    depths = [i for i in depths if ", " in parts[i] or parts[i + 1] == _WORK]
    return (
        f"{parts[depths[0] - 1]}/{parts[depths[0]]}/{_FEEDBACK}/feedback.html" if depths else None
    )
