"""Moodle: `<name>_<id>_assignsubmission_file/<file>`, where a group has its own name and id."""

import re
from collections.abc import Iterator, Sequence

from rl_helpers.teaching.intake.origins import Person, Platform, Upload, letters_of
from rl_helpers.teaching.intake.rosters import Member, Roster
from rl_helpers.teaching.platforms.common import (
    Claim,
    Grade,
    Survey,
    Table,
    first_match,
    inner_name,
)

_NAME = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext)_?(.*)")
_PARTICIPANT = re.compile(
    "participante?|teilnehmerin|partecipante|deelnemer|deltagare|参加者|участник"
)
_DRAFT = re.compile(
    "(?i)draft|entwurf|brouillon|borrador|bozza|kladwerk|rascunho|em curso|utkast|下書き|草稿"
)
_UNITS = {
    365 * 86400: "year|jahr|an|año|jaar|år",
    86400: "day|tag|jour|d[ií]a|giorn|dag|dn|dzie|дн|день|日|天",
    3600: "h|stunde|or[ae]|uur|uren|timm|godz|час|時間|小时",
    60: "min|мин|分",
    1: "s|сек|秒",
}


def read(survey: Survey) -> Iterator[Claim]:
    for entry, depth, match in survey.matching(_NAME):
        is_blind = bool(_PARTICIPANT.fullmatch(letters_of(match[1])))
        # Only the default group has no id.
        person = Person(Platform.MOODLE, match[2] or "0", match[1], "", "", is_blind, not match[2])
        yield Claim(entry, depth, Upload(entry, person, inner_name(entry, depth, match[3])))


def is_draft(member: Member) -> bool:
    return bool(_DRAFT.search(member.get("status")))


def lateness(member: Member) -> tuple[bool, float | None]:
    """Whether the worksheet says late, and by how many seconds if its language is known.

    In any language that is the one part of a status with a length of time in it.
    """
    for part in member.get("status").split(" - ")[1:]:
        amounts = re.findall(r"(\d+)\s*([^\W\d]+)", part)
        if amounts and not re.search(r"\d{4}|:|overdue", part):
            units = [_seconds_in(unit) for _, unit in amounts]
            return True, sum(int(x[0]) * y for x, y in zip(amounts, units)) if all(units) else None
    return "late" in member.get("status").split(), None


def _seconds_in(unit: str) -> int:
    return next((size for size, words in _UNITS.items() if re.match(words, unit.casefold())), 0)


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    """With no column of comments, since a blank there would erase one."""
    english = ["Identifier", "Full name", "Grade", "Last modified (grade)"]
    prefix = re.sub(r"\d+$", "", roster.members[0].get("identifier")) if roster else ""
    lines: Table = [
        [
            f"{prefix or 'Participant '}{x.person.account}",
            x.name,
            x.score,
            x.copied(english[3]) or "-",
        ]
        for x in grades
    ]
    return [[roster.heading_for(x) if roster else x for x in english], *lines]


def feedback_name(file: str) -> str | None:
    _, match = first_match(_NAME, file.split("/")) or (0, None)
    if not match or not match[2]:
        return None
    return f"{match[1].replace('_', ' ')}_{match[2]}_assignsubmission_file/feedback.html"
