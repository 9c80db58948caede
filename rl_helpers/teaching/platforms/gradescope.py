"""Gradescope's export: `submission_<id>/<file>`, and `submission_metadata.yml`."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import yaml

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.archives import Entry, Parts
from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.intake.origins import Person, Platform, Upload, parse_time
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.platforms.common import Claim, Grade, Survey, Table

_FOLDER = re.compile(r"submission_(\d+)")
_INDEX = "submission_metadata.yml"


def read(survey: Survey) -> Iterator[Claim]:
    index: dict[Parts, Any] = {}
    for entry in survey.entries:
        if entry.parts[-1] == _INDEX and not any(map(_FOLDER.fullmatch, entry.parts)):
            index |= _index(entry)
            yield Claim(entry, len(entry.parts) - 1, None)
    for entry, depth, match in survey.matching(_FOLDER):
        details = index.get(entry.parts[: depth + 1])
        if details is None and depth > survey.top:
            continue  # a student's own folder: `ann/submission_2`
        details = details if isinstance(details, dict) else {}
        submitters = details.get(":submitters") or []
        people = [_submitter(x, match[0]) for x in submitters if isinstance(x, dict)]
        upload = Upload(
            entry,
            people[0] if people else Person(Platform.GRADESCOPE, match[0]),
            entry.parts[-1],
            parse_time(str(details.get(":created_at"))),
            serial=int(match[1]),
            caveat="" if people else f"{_INDEX} does not say whose submission this is.",
            others=tuple(people[1:]),
        )
        yield Claim(entry, depth, upload)


def _index(entry: Entry) -> dict[Parts, Any]:
    try:
        # As text, so that an id such as 0031 is not taken for an octal number.
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        index = yaml.load(decode(entry.read()).text, loader)
        return {(*entry.parts[:-1], key): details for key, details in index.items()}
    except (yaml.YAMLError, AttributeError, ValueError, RecursionError, CourseError):
        return {}  # each submission is flagged


def _submitter(details: dict[str, Any], folder: str) -> Person:
    name, email, number = (str(details.get(x) or "") for x in (":name", ":email", ":sid"))
    return Person(Platform.GRADESCOPE, email or number or f"{name}_{folder}", name, email, number)


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    lines: Table = [[x.name, x.person.number, x.person.email, x.score, x.out_of] for x in grades]
    return [["Name", "SID", "Email", "Score", "Max Points"], *lines]
