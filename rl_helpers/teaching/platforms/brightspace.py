"""Brightspace: `<user id>-<folder id> - <name> - <time>`, and then ` - <file>` or `/<file>`."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime

from rl_helpers.teaching.intake.origins import Person, Platform, Upload, words_of
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.platforms.common import (
    Claim,
    Grade,
    Survey,
    Table,
    first_match,
    inner_name,
)

_NAME = re.compile(r"(\d+)-(\d+) - (.+?) ?- ((?:(?! - ).)*\b20\d\d\b.*?)(?: - (.+))?")
_MONTHS = (
    *("jan|ene", "fe[bv]", "mar|mrt|maa", "a[pbv]r", "ma[yi]|mei", "jun|juin"),
    *("jul|juil", "aug|ago|aou", "se[pt]", "o[cku]t", "nov", "d[ei][cz]"),
)


def read(survey: Survey) -> Iterator[Claim]:
    tops = set()
    for entry, depth, match in survey.matching(_NAME):
        # Some sites put the username before the name.
        login = re.match(r"([a-z.]*\d[\w.]*) (?=\S+ )", match[3])
        name = match[3][login.end() :] if login else match[3]
        person = Person(Platform.BRIGHTSPACE, match[1], name, number=login[1] if login else "")
        upload = Upload(entry, person, inner_name(entry, depth, match[5]), _time(match[4]))
        tops.add((*entry.parts[:depth], "index.html"))
        yield Claim(entry, depth, upload)
    yield from (Claim(x, len(x.parts) - 1, None) for x in survey.entries if x.parts in tops)


def _time(text: str) -> datetime | None:
    """`Mar 29, 2018 1205 PM`, or the like with the day first. A month in figures is not read."""
    clock = re.search(r"\b(\d{1,2})[:h_]?(\d\d) ?(?:([ap])\.? ?m\.?)?$", text, re.I)
    words = words_of(text[: clock.start()]) if clock else []
    months = [i for i, x in enumerate(_MONTHS, 1) if any(re.match(x, word) for word in words)]
    numbers = sorted(int(word) for word in words if word.isdecimal())
    if not clock or len(months) != 1 or len(numbers) != 2:
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[3] in "pP") if clock[3] else int(clock[1])
    try:
        return datetime(numbers[1], months[0], numbers[0], hour, int(clock[2]))
    except ValueError:
        return None


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    """The download's ids are in no import, so only the roster's members can be written."""
    assert roster
    ids = [x for x in ("OrgDefinedId", "Username") if roster.members[0].get(x)]
    headings = [*map(roster.heading_for, ids), column, roster.heading_for("End-of-Line Indicator")]
    return [[*headings], *([*map(x.copied, ids), x.score, "#"] for x in grades)]


def feedback_name(file: str) -> str | None:
    _, match = first_match(_NAME, file.split("/")) or (0, None)
    return f"{match[1]}-{match[2]} - {match[3]} - {match[4]}/feedback.html" if match else None
