"""The settings file: its mistakes, lateness, and the totals."""

import re
from datetime import timedelta

import pytest
from bs4 import BeautifulSoup
from hypothesis import given
from hypothesis import strategies as st

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.releases import load_all
from rl_helpers.teaching.term import amounts, settings
from tests.grading.handing_in import CHAPTER, FIRST, OTHER_CHAPTER, other_chapter, put, worth
from tests.grading.platforms import (
    ADA,
    BEN,
    COLUMN,
    CY,
    DEE,
    canvas_file,
    canvas_roster,
    moodle_file,
    timed,
    worksheet,
)
from tests.grading.test_running_again import contents

RELEASES = load_all()
EXAMPLE = re.sub(r"(?m)^# ", "", settings.TEMPLATE.read_text(encoding="utf-8").partition("\n\n")[2])
IN_CHAPTER = f"{CHAPTER}:\n  "


def read(folder, text):
    return settings.read_settings(put(folder, {settings.FILE: text}), RELEASES)


@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda x: x.replace("\n", "\r\n").encode("utf-16"),
        lambda x: x.encode("utf-8-sig"),
    ],
)
def test_every_line_of_the_template_works_once_its_mark_is_taken_away(tmp_path, saved):
    assert read(tmp_path, settings.TEMPLATE.read_bytes()) == settings.Settings()
    own = read(tmp_path, saved(EXAMPLE)).of(CHAPTER)
    assert own.due.isoformat() == "2027-03-01T17:00:00+01:00"
    assert own.points == {"policy_iteration-check": 3, "is_stable-check": 0}
    assert (own.weight, own.extensions) == (2, {"first_student": timedelta(days=2)})


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\nlate_penality: 10%", 2, "nearest is `late_penalty`"),
        ("late_penalty: 10", 1, "not a penalty, such as"),
        ("due: 2027-03-01", 1, "belongs under a chapter"),
        ("01:\n  weight: 2", 1, f"nearest is `{CHAPTER}`"),
        ("time_zone: Europe/Berln", 1, "nearest is `Europe/Berlin`"),
        ("grace: 1 h\ngrace: 2 h", 2, "stands in line 1 already"),
        ("partners: [a, b]", 1, "at least two names"),
        ("partners:\n- [a, b]\n- [c, a]", 3, "partner twice"),
        ("partners:\n- [a, b\n- [c, d]", 2, "bracket is not closed"),
        ("dismissed: [flag]", 1, "not the code of a flag"),
        (f"{CHAPTER}:\n\tweight: 2", 2, "not with tabs"),
        (IN_CHAPTER + "weight:2", 2, "space after the colon"),
        (IN_CHAPTER + "weight: -2", 2, "not negative"),
        (IN_CHAPTER + "weight: nan", 2, "not negative"),
        (IN_CHAPTER + "due: 3/1/2027", 2, "such as 2027-03-01 17:00"),
        (IN_CHAPTER + "due: 2027-02-30", 2, "not a date"),
        (IN_CHAPTER + "dropped: [is_stabel]", 2, "nearest is `is_stable`"),
        (IN_CHAPTER + "extensions:\n    a: 2", 3, "length of time"),
    ],
)
def test_a_mistake_gets_its_line_and_its_cause(tmp_path, text, line, cause):
    with pytest.raises(CourseError, match=f"line {line}: .*{cause}"):
        read(tmp_path, text)


@given(
    st.integers(0, len(EXAMPLE)),
    st.integers(0, 12),
    st.text(" :-[]{},#&*!?|>'\"\n\tx0\x07", max_size=4),
)
def test_no_slip_of_the_hand_gives_a_traceback(tmp_path_factory, place, cut, typed):
    try:
        read(tmp_path_factory.getbasetemp(), EXAMPLE[:place] + typed + EXAMPLE[place + cut :])
    except CourseError as error:
        assert re.search(r"line \d+: ", str(error))


@pytest.mark.parametrize(
    ("text", "hours", "points"),
    [
        ("10% per day", 24, 2),
        ("10% a day", 24.1, 4),
        ("10%/day, at most 25%", 99, 5),
        ("1,5 points", 99, 1.5),
        ("1 point per hour", 0.1, 1),
        ("none", 5, 0),
    ],
)
def test_penalties(text, hours, points):
    assert amounts.penalty(text).points(hours * 3600, full_marks=20) == points


@pytest.mark.slow
@pytest.mark.parametrize(
    "mistake",
    [{"excused": "[adda]"}, {"points": f"{{{FIRST}: two}}"}, {"attempts": "{ada: 123456}"}],
)
def test_a_mistake_changes_nothing(term, mistake):
    term.grade({canvas_file(1, 5): worth(1)}, roster=canvas_roster())
    term.write_settings(weight=2, **mistake)
    before = contents(term.folder)
    with pytest.raises(CourseError, match="line 4: .* Nothing was changed"):
        term.grade({canvas_file(2, 6): worth(1)}, roster=canvas_roster(out_of=5), column="71")
    assert {
        x: y for x, y in contents(term.folder).items() if before.get(x) != y and x.suffix != ".lock"
    } == {}


def lateness(rows):
    return [(row["late"], row["score"]) for row in rows.values()]


@pytest.mark.slow
def test_due_dates_grace_and_extensions(term):
    times = {"a": "01 22:10", "b": "02 22:01", "c": "03 10:00", "d": "03 10:00", "e": "09 10:00"}
    term.grade(
        {k: v for x, y in times.items() for k, v in timed(x, f"2027-03-{y}:00", worth(3)).items()}
    )
    general = "time_zone: America/New_York\nlate_penalty: 1 point per day\ngrace: 15 min"
    rows = term.set(general, due="2027-03-01 17:00", extensions="{c: 1 day, d: 2027-03-03}")
    assert lateness(rows) == [
        ("", "3"),
        ("1 d 1 min", "1"),
        ("12 h", "2"),
        ("", "3"),
        ("7 d 12 h", "0"),
    ]
    assert term.set(general, due="2027-03-01 17:00", late="{e: no}")["e"]["score"] == "3"
    assert set(lateness(term.set(general))) == {("", "3")} and "count as on time" in term.summary


@pytest.mark.slow
def test_an_extension_that_the_due_date_has_overtaken_costs_nothing(term):
    times = {"a": "04 10:00", "b": "09 10:00", "c": "05 22:00"}
    term.grade(
        {k: v for x, y in times.items() for k, v in timed(x, f"2027-03-{y}:00", worth(3)).items()}
    )
    rows = term.set(
        "time_zone: UTC\nlate_penalty: 1 point per day",
        due="2027-03-05 17:00",
        extensions="{a: 2027-03-02, b: 2027-03-02, c: 2027-03-02}",
        late="{b: no}",
    )
    assert lateness(rows) == [("", "3"), ("", "3"), ("5 h", "2")]


@pytest.mark.slow
def test_blackboards_receipt_gives_the_zone(term):
    stem = "L_a_attempt_2027-03-01-16-30-00"
    receipt = "Name: A B (a)\nDate Submitted: Monday, March 1, 2027 4:30:00 PM EST\n"
    term.grade({f"{stem}_x.ipynb": worth(1), f"{stem}.txt": receipt})
    assert term.set("time_zone: Asia/Tokyo", due="2027-03-01 21:00 UTC")["a"]["late"] == "30 min"


@pytest.mark.slow
def test_canvas_does_not_say_how_late_so_a_daily_penalty_waits(term):
    term.grade({canvas_file(1, 5, late=True): worth(3)})
    assert lateness(term.set("late_penalty: 2 points")) == [("yes", "1")]
    assert term.set("late_penalty: 1 point per day")[ADA]["status"] == "flagged"
    assert not term.upload("canvas")
    assert lateness(term.set("late_penalty: 1 point per day", late=f"{{{ADA}: 5 h}}")) == [
        ("5 h", "2")
    ]
    both = {"late": f"{{{ADA}: 50 h}}", "extensions": f"{{{ADA}: 2 days}}"}
    assert lateness(term.set("late_penalty: 1 point per day", **both)) == [("2 h", "2")]


@pytest.mark.slow
def test_moodles_worksheet_says_how_late_and_what_is_a_draft(term):
    statuses = {1: "Submitted for grading - 1 day 2 hours late", 2: "Draft (not submitted)"}
    files = {moodle_file(x, 10 + x): worth(3) for x in (1, 2)}
    term.grade(files, roster=worksheet(statuses=statuses))
    rows = term.set("late_penalty: 1 point per day")
    assert (
        lateness(rows) == [("1 d 2 h", "1"), ("", "3")] and "draft" in rows["Ben Two_12"]["notes"]
    )
    assert (
        "after the worksheet" in term.grade({moodle_file(3, 13): worth(1)})["Cy Three_13"]["notes"]
    )


@pytest.mark.slow
def test_totals_with_weights_and_an_excusal_and_who_is_behind(term):
    term.grade({canvas_file(x, x): other_chapter() for x in (1, 2, 3)}, roster=canvas_roster())
    term.grade({canvas_file(1, 5): worth(3), canvas_file(2, 6): worth(1)})
    assert term.totals()[ADA] == {OTHER_CHAPTER: "1", CHAPTER: "3", "total": "4"}
    term.set(weight=2, excused="[ben]")
    totals = {student: (row[CHAPTER], row["total"]) for student, row in term.totals().items()}
    assert totals == {ADA: ("3", "7"), BEN: ("EX", "10"), CY: ("", "1"), DEE: ("", "0")}
    assert {x["ID"]: x[COLUMN] for x in term.upload("canvas")} == {"101": "3", "102": "EX"}
    behind = BeautifulSoup(term.report(), "html.parser").select("#behind td:first-child")
    assert {"Three, Cy", "Four, Dee"} <= {x.text for x in behind} - {"Two, Ben"}
    assert "Two, Ben" not in {x.text for x in behind}
