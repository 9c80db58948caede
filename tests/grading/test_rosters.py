"""Rosters and worksheets, as platforms export them and spreadsheets save them."""

import csv
import io

import openpyxl
import pytest

from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.intake.roster_files import read_roster

NAMES = ["Étudiant, Un", "Student Two"]
SHEETS = {
    Platform.CANVAS: [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Dynamic programming (7)"],
        ["    Points Possible", "", "", "", "", "18.00"],
        [NAMES[0], "1011", "007", "one", "A", ""],
        [NAMES[1], "1012", "008", "two", "B", "3.50"],
    ],
    Platform.MOODLE: [
        ["Identifier", "Full name", "Status", "Grade", "Maximum Grade", "Last modified (grade)"],
        ["Participant 1011", NAMES[0], "Submitted for grading", "", "18.00", "-"],
        ["Participant 1012", NAMES[1], "Submitted for grading - 2 hours late", "", "18.00", "-"],
    ],
    Platform.BLACKBOARD: [
        ["Last Name", "First Name", "Username", "01 Dynamic Programming [Total Pts: 18 Score] |7"],
        ["Un", "Étudiant,", "1011", ""],
        ["Two", "Student", "1012", ""],
    ],
    Platform.FOLDER: [["id", "name", "E-mail"], ["1011", NAMES[0], ""], ["1012", NAMES[1], ""]],
}


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append([int(x) if x.isdigit() else x or None for x in row])
    book.save(file)
    return file.getvalue()


def changed(rows, change):
    return as_text([[change(cell) for cell in row] for row in rows]).encode()


SAVINGS = {
    "as exported": lambda rows: as_text(rows).encode(),
    "byte-order mark": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL).encode("utf-8-sig"),
    "unicode text": lambda rows: as_text(rows, delimiter="\t").encode("utf-16"),
    "european": lambda rows: as_text(rows, delimiter=";").replace(".00", ",00").encode("cp1252"),
    "separator line": lambda rows: ("sep=;\n" + as_text(rows, delimiter=";")).encode(),
    "old mac": lambda rows: as_text(rows, lineterminator="\r").encode(),
    "title, gaps": lambda rows: as_text([["Term 1"], [], *rows, [""] * 9, []]).encode(),
    "shifted": lambda rows: as_text([["", *row, "", ""] for row in rows]).encode(),
    "reordered": lambda rows: as_text([row[::-1] for row in rows]).encode(),
    "padded": lambda rows: changed(rows, lambda x: f" {x}\u00a0"),
    "upper-case header": lambda rows: as_text([[x.upper() for x in rows[0]], *rows[1:]]).encode(),
    "decimal ids": lambda rows: changed(rows, lambda x: f"{x}.0" if x.startswith("101") else x),
    "grouped ids": lambda rows: changed(rows, lambda x: x.replace("101", "1,01")),
    "ids as formulas": lambda rows: changed(rows, lambda x: f'="{x}"' if x.isdigit() else x),
    "repeated row": lambda rows: as_text([*rows, rows[-1]]).encode(),
    "total row": lambda rows: as_text([*rows, ["Total"]]).encode(),
    "exponents": lambda rows: changed(rows, lambda x: x.replace("18.00", "1.80E+01")),
    "stray byte": lambda rows: b"Term \x96 1\n" + as_text(rows).encode(),
    "translated": lambda rows: changed(rows, lambda x: x.replace("Points Possible", "Punkte")),
    "workbook": as_workbook,
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("platform", SHEETS)
def test_it_reads_the_same_however_it_was_saved(platform, saving):
    roster = read_roster(SAVINGS[saving](SHEETS[platform]))
    assert roster.platform is platform
    assert [(x.account, x.name) for x in roster.members] == [("1011", NAMES[0]), ("1012", NAMES[1])]
    assert list(roster.points.values()) == ([] if platform is Platform.FOLDER else [18])
    assert roster.guessed_encoding == (saving in ("european", "stray byte"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no column of ids"),
        (b"id,name\n", "lists nobody"),
        (b"id,name\n1.23457E+11,A\n", "1.23457E\\+11 in row 2: a spreadsheet has rounded it"),
        (b"id,name\n1,A\n1,B\n", "id 1 to a second name in row 3"),
        (b"Student,ID,Section\nLast,First,1,A\n", "more cells in row 2"),
        (b"Student,ID,Section\nA,none,1\n", "'none' in row 2"),
        (b"\xd0\xcf\x11\xe0 an old workbook", "Save it as CSV or .xlsx"),
        (as_workbook([["id"], ["1"]])[:500], "damaged"),
    ],
    ids=range(8),
)
def test_what_cannot_be_read_is_refused_with_its_cause(content, cause):
    with pytest.raises(Unreadable, match=cause):
        read_roster(content)


def test_people_are_found_by_account_and_never_by_name():
    canvas = read_roster(as_text(SHEETS[Platform.CANVAS]).encode())
    assert canvas.find(Person(Platform.CANVAS, "1012")).name == NAMES[1]
    assert canvas.find(Person(Platform.FOLDER, "One")).name == NAMES[0]
    assert canvas.find(Person(Platform.CANVAS, "5", NAMES[1])) is None
    assert canvas.find(Person(Platform.MOODLE, "1012")) is None
    assert read_roster(b"id\n42\n").find(Person(Platform.FOLDER, "0042"))
