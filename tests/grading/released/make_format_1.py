"""How format_1.tar.xz was made. Run it in a checkout of commit 8d5991d, with the file to write.

The archive holds a class folder with manual marks and comments, and the downloads behind it.
"""

import sys
import tarfile
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path.cwd()))

from rl_helpers.teaching import class_folder
from tests.grading.handing_in import CHAPTER, OTHER_CHAPTER, Classroom, other_chapter, put, worth

ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section,Dynamic programming (71)
Points Possible,,,,,18
"One, Ada",101,S1,ada,A,
"Two, Ben",102,S2,ben,A,
"Three, Cy",103,S3,cy,A,
"Four, Dee",104,S4,dee,A,
"""
HEADINGS = "Identifier,Full name,Email address,Status,Grade,Maximum Grade\n"
WRITTEN = worth(0).written[0]


def moodle(number, work):
    return {f"Eve Five_{number}_assignsubmission_file/x.ipynb": work}


with tempfile.TemporaryDirectory() as scratch:
    home = Path(scratch)
    room = Classroom(home)

    def grade(name, files, roster=None):
        roster_file = roster and put(home, {"roster.csv": roster}) / "roster.csv"
        folder = put(home / "downloads" / name, files)
        room.grade(
            folder / next(iter(files)) if name == "mail" else folder, roster_file=roster_file
        )

    def mark(student, chapter, cell, score, comment):
        with class_folder.gradebook(room.folder) as book:
            entry = book.find_grade(cell, chapter, chapter, student)
            entry.manual_score, entry.needs_manual_grade = score, False
            book.find_comment(
                cell.removesuffix("-check"), chapter, chapter, student
            ).manual_comment = comment
            book.db.commit()

    canvas = {
        "oneada_101_5_x.ipynb": worth(3).write_answers(),
        "twoben_LATE_102_6_x.ipynb": worth(1).write_answers(),
        "threecy_103_7_x.ipynb": bytes(worth(3))[:4000],
        "fourdee_104_8_x.ipynb": worth(1).write_answers(),
    }
    grade("canvas", canvas, ROSTER)
    mark("oneada_101", CHAPTER, WRITTEN, 1.5, "Nearly.")
    mark("twoben_102", CHAPTER, "is_stable-check", 0.5, "For the effort.")
    mark("fourdee_104", CHAPTER, WRITTEN, 2, "Good.")
    grade("mail", {"twoben_102.ipynb": worth(2).write_answers()})
    grade("canvas-again", {"fourdee_104_9_x.ipynb": worth(2).write_answers("Changed.")})
    grade("moodle-early", moodle(11, worth(1)))
    grade("moodle", moodle(11, worth(3)))
    sheet = f"{HEADINGS}Participant 57,Eve Five,e@example.org,Submitted,,2\n"
    grade("moodle-other", moodle(57, other_chapter().write_answers()), sheet)
    mark("Eve Five_57", OTHER_CHAPTER, "tipping_point", 1, "Right.")
    room.grade()

    with tarfile.open(sys.argv[1], "w:xz") as archive:
        for name in ("class", "downloads"):
            archive.add(home / name, name)
