"""Rosters and file names as the platforms write them, for made-up students."""

from tests.grading.handing_in import CHAPTER
from tests.grading.test_rosters import as_text

NAMES = {1: ("Ada", "One"), 2: ("Ben", "Two"), 3: ("Cy", "Three"), 4: ("Dee", "Four")}
COLUMN = "Dynamic programming (71)"


def canvas_file(student, serial, late=False):
    first, last = NAMES[student]
    return f"{last}{first}".lower() + "_LATE" * late + f"_10{student}_{serial}_x.ipynb"


def canvas_id(student):
    return canvas_file(student, 0).removesuffix("_0_x.ipynb")


ADA, BEN, CY, DEE = map(canvas_id, NAMES)


def canvas_roster(grades=(), columns=(COLUMN,), students=NAMES, out_of=9):
    rows = [["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *columns]]
    rows.append(["Points Possible", "", "", "", "", *[out_of] * len(columns)])
    for i in students:
        first, last = NAMES[i]
        grade = dict(grades).get(i, "")
        rows.append(
            [f"{last}, {first}", 100 + i, f"S{i}", first.lower(), "A", *[grade] * len(columns)]
        )
    return as_text(rows)


def moodle_file(name, number):
    name = " ".join(NAMES[name]) if name in NAMES else name
    return f"{name}_{number}_assignsubmission_file/x.ipynb"


def worksheet(first_id=10, groups=(), statuses=(), out_of=9):
    rows = [
        ["Identifier", "Full name", "Email address", "Status", "Group", "Grade", "Maximum Grade"]
    ]
    for i, name in NAMES.items():
        status, group = dict(statuses).get(i, "Submitted for grading"), dict(groups).get(i, "")
        rows.append(
            [
                f"Participant {first_id + i}",
                " ".join(name),
                f"s{i}@example.org",
                status,
                group,
                "",
                out_of,
            ]
        )
    return as_text(rows)


def timed(student, time, notebook):
    """As nbgrader's exchange collects it."""
    folder = f"{student}/{CHAPTER}"
    return {f"{folder}/x.ipynb": notebook, f"{folder}/timestamp.txt": f"{time} UTC"}
