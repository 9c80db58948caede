"""Telling who handed in what. No student code runs here."""

import io
import os
import stat
import struct
import unicodedata
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake import archives
from rl_helpers.teaching.intake.download import Hints, open_download
from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.intake.releases import load_all
from rl_helpers.teaching.term.choosing import choose
from rl_helpers.teaching.term.student_ids import new_id
from tests.grading.handing_in import (
    CHAPTER,
    OTHER_CHAPTER,
    Notebook,
    other_chapter,
    put,
    worth,
    zipped,
)

RELEASES = load_all()
WORK, OLDER, FILE = bytes(worth(3)), bytes(worth(1)), f"{CHAPTER}.ipynb"


@pytest.fixture
def opened(tmp_path_factory):
    def open_as(files, form="zip", **hints):
        home = tmp_path_factory.mktemp("download")
        if isinstance(files, dict) and form == "folder":
            path = put(home / "handed in", files)
        else:
            content = files if isinstance(files, bytes) else zipped(files)
            path = put(home, {"handed in.zip": content}) / "handed in.zip"
        return open_download(
            path, RELEASES, tmp_path_factory.mktemp("staging"), hints=Hints(**hints)
        )

    return open_as


def choices(download):
    by_student = {}
    for file in (arrival.hand_in for arrival in download.arrivals):
        by_student.setdefault((file.people[0].account, file.chapter), []).append(file)
    return [choose(files) for _, files in sorted(by_student.items())]


def accounts(download):
    return [x.dated.people[0].account for x in choices(download)]


def notes(submission):
    return " ".join(f"[{note.standing}] {note.text}" for note in submission.notes)


LAYOUTS = [
    ([f"a/{CHAPTER}/{FILE}", f"b/{CHAPTER}/{FILE}"], "a b"),
    ([f"submitted/a/{CHAPTER}/{FILE}", f"submitted/b/{CHAPTER}/{FILE}"], "a b"),
    ([f"submitted/a/{CHAPTER}/{FILE}"], "a"),
    ([f"a/{CHAPTER}/{FILE}"], "a"),
    ([f"a/{FILE}"], "a"),
    (["a/homework/mine.ipynb"], "a"),
    (["submissions/a.ipynb"], "a"),
    (["all/a.ipynb", "all/b.ipynb", f"all/{FILE}"], f"{CHAPTER} a b"),
    ([f"a/{FILE}", f"a/{CHAPTER} (1).ipynb"], "a"),
    ([f"a/{FILE}", "a/helper.py", "b/x/y/z.ipynb", "c.ipynb", "d (1).ipynb"], "a b c d"),
    (["week 1/group/a.ipynb", "week 1/group/b.ipynb", "__MACOSX/week 1/._a.ipynb"], "a b"),
    (["a.ipynb", ".ipynb_checkpoints/a-checkpoint.ipynb", ".DS_Store"], "a"),
    (["a/hw_2026_12_1_b.ipynb", "j.doe.ipynb"], "a j.doe"),
    (["aa_11_901_x.ipynb", "aa_LATE_12_902_x_y.ipynb", "_13_903_x.ipynb"], "11 12 13"),
    (["A B_21_assignsubmission_file_/x.ipynb", "A B_22_assignsubmission_file/x.ipynb"], "21 22"),
    (["A_B_21_assignsubmission_file_x.ipynb", "王, É_22_assignsubmission_file_x.ipynb"], "21 22"),
    (
        [f"Lab_1_{x}_attempt_2026-03-01-10-00-00_x.ipynb" for x in ("a_b", "c")],
        "a_b c",
    ),
    (["all/submission_31/x.ipynb", "all/submission_32/x.ipynb"], "submission_31 submission_32"),
    (["a/submission_1/x.ipynb", "b/submission_1/x.ipynb"], "a b"),
    (["b_7_10_alphago.ipynb"], "b_7"),
    (["a_2027_10_01.ipynb", "b_2027_10_02.ipynb", "c_2027_11_01.ipynb"], "a b c"),
    (["anon_aB3xZ_9001_x.ipynb", "LATE_anon_Qq7Lm_9002_x.ipynb"], "Qq7Lm aB3xZ"),
    ([f"L_{x}_poging_2026-03-0{y}-10-00-00_x.ipynb" for x, y in ("a1", "a2", "b1")], "a b"),
    ([f"{x}-80 - A B - Mar {y}, 2027 1205 PM - x.ipynb" for x, y in ("11", "12", "21")], "1 2"),
    ([f"{x}-80 - A B - 3 mars 2027 1405/x.ipynb" for x in "12"], "1 2"),
    ([f"HW/B, A({x})/Submission attachment(s)/x.ipynb" for x in ("a1", "204")], "204 a1"),
    ([f"HW/Abgaben/B_A_{x}/x.ipynb" for x in ("ab_6", "ac_7")], "6 7"),
    ([f"hw-submissions/hw-{x}/course/{CHAPTER}/{FILE}" for x in ("a-b", "c")], "a-b c"),
    ([f"HW/{x} - {FILE}" for x in ("A B", "C D")], "A B,C D"),
]


@pytest.mark.parametrize("form", ["zip", "folder"])
@pytest.mark.parametrize(("names", "expected"), LAYOUTS)
def test_layouts(opened, names, expected, form):
    download = opened(dict.fromkeys(names, WORK), form)
    assert accounts(download) == expected.split("," if "," in expected else " ")
    assert all(x.counted.chapter == CHAPTER for x in choices(download))


@pytest.mark.parametrize(
    ("name", "student"), [("a.ipynb", "a"), (f"b/{CHAPTER}/{FILE}", "b"), ("c_5_77_x.ipynb", "5")]
)
def test_one_notebook(tmp_path, name, student):
    put(tmp_path, {name: WORK})
    assert accounts(open_download(tmp_path / name, RELEASES, tmp_path)) == [student]


@pytest.mark.parametrize(
    ("names", "layout"),
    [
        (
            ["aa_11_901_x.ipynb", "bb_11_902_x.ipynb", "cc_12_903_x.ipynb", "dd_13_904_x.ipynb"],
            "folder",
        ),
        ([f"HW/{CHAPTER}{x}.ipynb" for x in ("", "(1)", "(2)", "(3)")], "classroom"),
    ],
)
def test_a_layout_in_doubt_stops_the_run_until_it_is_named(opened, names, layout):
    files = {name: worth(1).write_answers(name) for name in names}
    with pytest.raises(CourseError, match="is in doubt: .*--layout"):
        opened(files)
    assert len(accounts(opened(files, layout=Platform(layout)))) == 4
    with pytest.raises(CourseError, match="as Moodle names them"):
        opened(files, layout=Platform.MOODLE)


def test_a_download_inside_a_zip_and_a_zip_inside_a_download(opened):
    inner = zipped({"aa_11_901_x.zip": zipped({"x/y.ipynb": WORK}), "bb_12_902_x.ipynb": WORK})
    download = opened({"outer/inner.zip": inner})
    assert accounts(download) == ["11", "12"] and all(x.counted for x in choices(download))
    assert accounts(opened({"a.zip": zipped({FILE: WORK}), "b.zip": zipped({FILE: WORK})})) == [
        "a",
        "b",
    ]


def test_names_as_macos_and_windows_pack_them(opened):
    decomposed = unicodedata.normalize("NFD", "é").encode()
    packed = zipped({"xxx/a.ipynb": WORK, "b\\a.ipynb": WORK}).replace(b"xxx/", decomposed + b"/")
    assert accounts(opened(packed)) == ["b", "é"]


@pytest.mark.parametrize(
    ("older", "later"),
    [
        ("aa_11_999_x-2.ipynb", "aa_11_1000_x.ipynb"),
        ("L_a_attempt_2026-03-01-10-00-00_z.ipynb", "L_a_attempt_2026-03-02-09-00-00_a.ipynb"),
    ],
)
def test_the_latest_attempt_counts_even_if_it_is_worse(opened, older, later):
    [submission] = choices(opened({older: WORK, later: OLDER}))
    assert submission.counted.file == later
    assert "flagged" not in notes(submission) and "2 versions" in notes(submission)


def test_an_earlier_attempt_stands_in_for_a_broken_one(opened):
    [submission] = choices(opened({"a_1_5_x.ipynb": WORK, "a_1_6_x.ipynb": WORK[:5000]}))
    assert submission.counted.serial == 5
    assert "[flagged] An earlier attempt was marked, since a_1_6_x.ipynb is cut" in notes(
        submission
    )


def test_the_untouched_chapters_of_a_zipped_workspace_are_not_handed_in(opened):
    workspace = zipped({"a.ipynb": WORK, "b.ipynb": Notebook(OTHER_CHAPTER, [])})
    download = opened({"a_1_5_all.zip": workspace, "b_2_6_x.ipynb": WORK})
    assert [x.dated.chapter for x in choices(download)] == [CHAPTER, CHAPTER]


def test_a_folder_may_hold_several_chapters(opened):
    files = {f"{x}/{CHAPTER}/a.ipynb": WORK for x in "abc"} | {"a/b.ipynb": other_chapter()}
    download = opened(files)
    assert len(choices(download)) == 4 and not any(x.notes for x in choices(download))


def test_chapters_may_come_before_students(opened):
    files = {f"{CHAPTER}/a/x.ipynb": WORK, f"{OTHER_CHAPTER}/b/x.ipynb": other_chapter()}
    download = opened(files)
    assert accounts(download) == ["a", "b"] and not any(x.notes for x in choices(download))
    assert f"Each entry of {CHAPTER}/ was taken as one student's." in download.warnings


def test_nobody_is_forgotten(opened):
    download = opened(
        {
            "a/x.ipynb": WORK,
            "b/": "",
            "C_7_assignsubmission_onlinetext_/onlinetext.html": "see my e-mail",
            "L_d_attempt_2026-03-01-10-00-00.txt": "Name: Student D (d)\n",
            "e.tar.gz": "x",
            "README.txt": "hello",
        }
    )
    assert accounts(download) == ["7", "a", "b", "d", "e"]
    assert {x.dated.chapter for x in choices(download)} == {CHAPTER}
    assert sum(bool(x.counted) for x in choices(download)) == 1
    assert download.warnings == ["Left aside: README.txt belongs to no student."]


def test_a_spreadsheet_in_the_download_is_the_roster_if_it_lists_its_students(opened):
    files = {"a.ipynb": WORK, "b.ipynb": WORK, "data.csv": "id\n7", "list.csv": "id,name\na,A"}
    download = opened(files)
    assert [member.name for member in download.roster.members] == ["A"]
    assert download.warnings[0] == "Left aside: data.csv lists none of these students."


def test_a_download_without_submissions_is_an_error(opened):
    with pytest.raises(CourseError, match="holds no submissions"):
        opened({"README.txt": "hello"})
    with pytest.raises(CourseError, match="handed in.zip is damaged"):
        opened(zipped({"a.ipynb": WORK})[:300])


@pytest.mark.parametrize(
    "name", ["../x.ipynb", "a/../../x.ipynb", "/x.ipynb", "C:/x", "..\\x.ipynb"]
)
def test_an_entry_that_would_land_outside_is_refused_by_name(opened, name):
    download = opened({"a.ipynb": WORK, name: WORK, "b.zip": zipped({name: WORK})})
    shown = name.replace("\\", "/")
    assert download.warnings == [
        f"{where} was refused: it would land outside its folder."
        for where in (shown, f"b.zip/{shown}")
    ]
    assert [x.dated.people[0].account for x in choices(download) if x.counted] == ["a"]


def claiming(size, name="x.txt"):
    """A small zip whose index declares a large member."""
    packed = bytearray(zipped({name: "x"}))
    struct.pack_into("<I", packed, packed.index(b"PK\x01\x02") + 24, size)
    return bytes(packed)


def nested(depth):
    return zipped({"x.zip": nested(depth - 1)}) if depth > 1 else zipped({"x.ipynb": WORK})


def with_a_link():
    link = zipfile.ZipInfo("x.ipynb")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    return zipped({link: "../a.ipynb"})


@pytest.mark.parametrize(
    ("archive", "cause"),
    [
        (lambda: claiming(2_000_000_000), "b.zip was refused: it unpacks to more than 500 MB"),
        (
            lambda: claiming(60_000_000, "x.ipynb"),
            "b.zip/x.ipynb was refused: it is larger than 50",
        ),
        (
            lambda: zipped({str(i): "" for i in range(5001)}),
            "b.zip was refused: it holds more than",
        ),
        (
            lambda: zipped(
                {f"{i}.zip": zipped({f"{j}.c": "" for j in range(900)}) for i in range(6)}
            ),
            "b.zip was refused: it holds more than 5,000",
        ),
        (lambda: nested(3), "b.zip was refused: its archives are nested more than 3 deep"),
        (
            lambda: zipped({"x.ipynb": WORK}, zipfile.ZIP_BZIP2),
            "b.zip/x.ipynb was refused: it is packed",
        ),
        (with_a_link, "b.zip/x.ipynb was refused: it is a link"),
    ],
)
def test_a_students_archive_past_a_limit_costs_nobody_else(opened, archive, cause):
    good, refused = choices(opened({"a.zip": nested(2), "b.zip": archive()}))
    assert good.counted and not refused.counted
    assert cause in notes(refused)


@pytest.mark.parametrize(("limits", "cause"), [((2, 10**9), "2 entries"), ((9, 10**4), "unpacks")])
def test_a_download_past_a_limit_is_refused_before_it_is_unpacked(
    tmp_path, monkeypatch, limits, cause
):
    monkeypatch.setattr(archives, "DOWNLOAD_LIMITS", limits)
    put(tmp_path, {"big.zip": zipped(dict.fromkeys(["a.ipynb", "b.ipynb", "c.ipynb"], WORK))})
    with pytest.raises(CourseError, match=f"big.zip was refused: .*{cause}"):
        archives.unpack(tmp_path / "big.zip", tmp_path)
    assert [x.name for x in tmp_path.iterdir()] == ["big.zip"]


@pytest.mark.skipif(os.name == "nt", reason="needs links and named pipes")
def test_links_and_pipes_in_a_folder_are_not_read(tmp_path):
    put(tmp_path, {"in/a.ipynb": WORK, "private.ipynb": WORK})
    (tmp_path / "in/b.ipynb").symlink_to(tmp_path / "private.ipynb")
    os.mkfifo(tmp_path / "in/c.ipynb")
    _, link, pipe = choices(open_download(tmp_path / "in", RELEASES, tmp_path))
    assert "it is a link" in notes(link) and "not an ordinary file" in notes(pipe)


@given(st.integers(0, 10**6), st.binary(min_size=1, max_size=4))
def test_damage_to_one_students_zip_stops_nothing(tmp_path_factory, place, noise):
    packed = io.BytesIO(zipped({"x.ipynb": '{"cells": []}', "y.zip": zipped({"z.py": "1"})}))
    packed.seek(place % len(packed.getvalue()))
    packed.write(noise)
    home = put(
        tmp_path_factory.mktemp("noise"), {"in/a.ipynb": WORK, "in/b.zip": packed.getvalue()}
    )
    assert accounts(open_download(home / "in", RELEASES, home)) == ["a", "b"]


@given(st.lists(st.text(min_size=1) | st.sampled_from(["a", "A", "..", "nul", "a."]), unique=True))
def test_ids_are_safe_folder_names_and_never_shared(names):
    given_out = []
    for name in names:
        taken = {x.casefold() for x in given_out}
        given_out.append(new_id(Person(Platform.BLACKBOARD, name), name, taken))
    assert len({x.casefold() for x in given_out}) == len(names)
    for student in given_out:
        assert not set(student) & set('/\\:*?<>|"[\0\n') and student == student.strip(". ")
        assert student != "nul" and len(student.encode()) < 128
