"""Telling from a header, and the rows under it, whose roster it is and which column is which.

Platforms translate their headings but keep their order, so a foreign one is known by its shape.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.rosters import plain
from rl_helpers.teaching.intake.tables import Rows


class Header(NamedTuple):
    platform: Platform
    id_column: int
    columns: dict[str, int]
    """By the platform's English heading."""


_ID_COLUMNS = ("id", "student id", "sid", "student", "login", "username", "email", "email address")
_MOODLE = ("Identifier", "Full name", "Grade", "Last modified (grade)")
_STATUS = {"status", "statut", "estado", "stato", "stav", "tila", "ステータス", "状态", "статус"}
_GROUP = {
    "group",
    "gruppe",
    "groupe",
    "grupo",
    "gruppo",
    "groep",
    "grupp",
    "grupa",
    "グループ",
    "小组",
}


def _named(names: list[str], headings: Sequence[str]) -> dict[str, int]:
    return {x: names.index(plain(x)) for x in headings if plain(x) in names}


def _column(body: Rows, index: int) -> list[str]:
    return [row[index] for row in body if index < len(row) and row[index]]


def _moodle(header: list[str], names: list[str], body: Rows) -> Header | None:
    if {"identifier", "grade"} <= set(names):
        return Header(Platform.MOODLE, names.index("identifier"), _named(names, _MOODLE))
    first = next(i for i, name in enumerate(names) if name)
    prefixes = {re.sub(r"\d+$", "#", cell) for cell in _column(body, first)}
    modified = [i for i, heading in enumerate(header) if re.search(r"\S ?[(（].+[)）]$", heading)]
    if len(prefixes) != 1 or not re.fullmatch(r"\D+#", min(prefixes)) or len(modified) < 2:
        return None
    # Before the dates stand the grade, its maximum or scale, and whether it can be changed.
    before = range(modified[-2] - 2, first + 1, -1)
    constant = [i for i in before if len(set(_column(body, i))) == 1]
    maxima = [i for i in constant if re.fullmatch(r"[\d.,]+", _column(body, i)[0])]
    grade = (maxima[0] if maxima else modified[-2] - 2) - 1
    columns = {"Identifier": first, "Grade": grade, "Last modified (grade)": modified[-1]}
    columns["Maximum Grade" if maxima else "Scale"] = grade + 1
    people = range(first + 1, grade)
    emails = [i for i in people if any("@" in cell for cell in _column(body, i))]
    status = next((i for i in people if names[i] in _STATUS), (emails or [first + 1])[-1] + 1)
    group = next((i for i in people if names[i] in _GROUP), grade - 1 if grade - 1 > status else 0)
    found = {"Full name": (first + 1) * (status > first + 1), "Email address": min(emails or [0])}
    found |= {"Status": status * (status < grade), "Group": group}
    return Header(Platform.MOODLE, first, columns | {k: i for k, i in found.items() if i})


def _canvas(header: list[str], names: list[str], body: Rows) -> Header | None:
    for required in (
        {"id", "section", "student"},
        {"id", "sis login id"},
        {"id", "section", "lastname"},
    ):
        if required <= set(names):
            return Header(Platform.CANVAS, names.index("id"), {})
    return None


def _brightspace(header: list[str], names: list[str], body: Rows) -> Header | None:
    last = max(i for i, name in enumerate(names) if name)
    if "end of line indicator" not in names and set(_column(body, last)) != {"#"}:
        return None
    columns = {"End-of-Line Indicator": last}
    columns |= _named(names, ("OrgDefinedId", "Username", "End-of-Line Indicator"))
    marked = [i for i in range(last) if {x[0] for x in _column(body, i)} == {"#"}]
    if len(columns) == 1 and marked:
        columns |= zip(("Username", "OrgDefinedId"), reversed(marked[:2]))
        columns |= zip(("Last Name", "First Name"), range(marked[-1] + 1, last - 1))
        columns |= [("Email", i) for i in range(last) if "@" in "".join(_column(body, i))]
    id_column = columns.get("Username", columns.get("OrgDefinedId"))
    return None if id_column is None else Header(Platform.BRIGHTSPACE, id_column, columns)


def _sakai(header: list[str], names: list[str], body: Rows) -> Header | None:
    english = ("Display ID", "ID", "Last Name", "First Name", "grade")
    if {"display id", "id", "grade"} <= set(names):
        return Header(Platform.SAKAI, names.index("id"), _named(names, english))
    is_alike = len(names) >= 5 and _column(body, 0) == _column(body, 1) != []
    if is_alike and names[1] == "id" and "id" in names[0].split():
        return Header(Platform.SAKAI, 1, {heading: i for i, heading in enumerate(english)})
    return None


def _blackboard(header: list[str], names: list[str], body: Rows) -> Header | None:
    if {"username", "last name"} <= set(names):
        return Header(Platform.BLACKBOARD, names.index("username"), _named(names, ["Username"]))
    if any(re.search(r"\] ?\|\d+$", heading) for heading in header[3:]):
        return Header(Platform.BLACKBOARD, 2, {"Last Name": 0, "First Name": 1, "Username": 2})
    return None


def _plain(header: list[str], names: list[str], body: Rows) -> Header | None:
    special = ["canvas user id", "roster identifier", "identifier" * ("github username" in names)]
    column = next(
        (names.index(x) for x in (*filter(None, special), *_ID_COLUMNS) if x in names), None
    )
    return None if column is None else Header(Platform.FOLDER, column, {})


KINDS: tuple[Callable[[list[str], list[str], Rows], Header | None], ...] = (
    *(_moodle, _canvas, _brightspace, _sakai, _blackboard, _plain),
)
