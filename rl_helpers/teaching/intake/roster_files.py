"""Reading a roster, as the platform exports it or a spreadsheet saves it."""

import re
import unicodedata

from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.intake import tables
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.roster_headings import KINDS, Header
from rl_helpers.teaching.intake.rosters import Member, Roster, plain

_MAXIMUM = re.compile(
    r"(?i)\[[^\[\]:]+: *(?:up to )?([\d.,]+)[^\[\]]*\] ?\|\d+$|MaxPoints:([\d.,]+)"
)


def read_roster(data: bytes) -> Roster:
    readings = list(tables.readings(data))
    for kind in KINDS:
        for rows, guessed in readings:
            for number, row in enumerate(rows[:20]):  # a title may stand above the header
                names = [plain(heading) for heading in row]
                body = [x for x in rows[number + 1 : number + 200] if any(x[1:])]
                if any(names) and (header := kind(row, names, body)):
                    return _roster(header, rows, number, guessed)
    raise Unreadable(
        "has no column of ids. Give the platform's own gradebook or worksheet, or a list with a "
        "column `id` or `email`"
    )


def _roster(header: Header, rows: tables.Rows, at: int, guessed: bool) -> Roster:
    platform, column, headings = header.platform, header.id_column, rows[at]
    points = {x: found[1] or found[2] for x in headings if (found := _MAXIMUM.search(x))}
    translations = {english: headings[index] for english, index in header.columns.items()}
    members: dict[str, Member] = {}
    for number, row in enumerate(rows[at + 1 :], at + 2):
        if any(row[len(headings) :]):
            raise Unreadable(f"has more cells in row {number} than in its header")
        columns = {heading: value for heading, value in zip(headings, row) if heading}
        # Canvas translates the name of this row, which comes first and has no id.
        is_first = platform is Platform.CANVAS and not members and not "".join(row[column:][:1])
        if any(x.casefold() == "points possible" for x in row) or (
            is_first and any(map(number_in, row))
        ):
            points |= columns
        elif column < len(row) and row[column] not in ("", "Total", headings[column]):
            columns |= {english: columns.get(own, "") for english, own in translations.items()}
            member = Member(_account(platform, row[column], number), columns)
            if members.setdefault(member.account, member).name != member.name:
                raise Unreadable(f"gives the id {member.account} to a second name in row {number}")
            points["Grade"] = member.get("maximum grade") or points.get("Grade", "")
    if not members:
        raise Unreadable("lists nobody")
    numbers = {heading: x for heading, text in points.items() if (x := number_in(text))}
    real = [x for x in members.values() if x.name != "Student, Test" or len(members) == 1]
    return Roster(platform, headings, real, numbers, guessed, translations, rows[:at][-2:])


def _account(platform: Platform, cell: str, row: int) -> str:
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", cell, re.I):
        raise Unreadable(
            f"has the id {cell} in row {row}: a spreadsheet has rounded it. Download it again, or "
            "format the column as text"
        )
    if platform is Platform.MOODLE:
        cell = re.sub(r"^\D+", "", cell) or cell
    cell = cell.lstrip("#") if platform is Platform.BRIGHTSPACE else cell
    if whole := re.fullmatch(r"(\d+|\d{1,3}(?:[,. ']\d{3})+)(?:[.,]00?)?", cell):
        return re.sub(r"\D", "", unicodedata.normalize("NFKC", whole[1]))
    if platform in (Platform.MOODLE, Platform.CANVAS):
        raise Unreadable(f"has {cell!r} in row {row}, where a student's id should be")
    return unicodedata.normalize("NFC", cell)


def number_in(text: str) -> float | None:
    """`1,000` could be one or a thousand, so it is not read."""
    is_plain = re.fullmatch(r"\d+([.,](\d{1,2}|\d{4,}))?|\d([.,]\d+)?E\+?\d\d?", text, re.I)
    return float(text.replace(",", ".")) if is_plain else None
