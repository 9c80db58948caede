"""Upgrading a `grading/` of format 1. It had no ledger, so one is made from its records."""

import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from rl_helpers.teaching import files, releasing
from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.intake import folders
from rl_helpers.teaching.intake.hand_ins import Content, HandIn, id_of, person_from
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import rebuild
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.intake.sorting import content_of
from rl_helpers.teaching.notes import Standing, notes_from
from rl_helpers.teaching.results.cabinet import ORIGINALS, Cabinet
from rl_helpers.teaching.results.records import GivenTo, Record, outcome_from
from rl_helpers.teaching.store import Damaged
from rl_helpers.teaching.term.class_lists import ClassLists, roster_from
from rl_helpers.teaching.term.ledger import Ledger
from rl_helpers.teaching.term.students import REGISTER

_DONE = "_state", "upgraded"
_ABOUT_OTHER_FILES = re.compile("was taken as the latest|attempt (was|is)|The marks are those of")


def upgrade(cabinet: Cabinet) -> None:
    """The old records are replaced last, so this can be killed and run again."""
    store = cabinet.store
    if store.load(*_DONE):
        return
    old = []
    for chapter in cabinet.records.chapters():
        for student in cabinet.records.students(chapter):
            with suppress(Damaged):
                old += [x for x in [store.load(chapter, student)] if "person" in x]
    if old:
        ledger, releases = Ledger(store), releasing.known_releases(cabinet)
        ids = store.load(*REGISTER).get("ids", {})
        records = [_take_over(stored, ledger, releases, cabinet) for stored in old]
        for stored in old:
            ids.setdefault(person_from(stored["person"]).key(stored["chapter"]), stored["student"])
        _take_over_rosters(cabinet, ledger)
        ledger.save()
        store.save(*REGISTER, {"ids": ids})
        for record in records:
            if record.outcome:
                cabinet.records.save(record)
            else:
                cabinet.records.discard(record.student, record.chapter)
    store.save(*_DONE, {"from": 1})


def _take_over(
    stored: dict[str, Any], ledger: Ledger, releases: dict[str, Release], cabinet: Cabinet
) -> Record:
    student, chapter, file = stored["student"], stored["chapter"], stored["file"]
    person, notes = person_from(stored["person"]), notes_from(stored["notes"])
    outcome, book = outcome_from(stored["outcome"]), ledger.books[chapter]
    hand_in = HandIn(
        [person], file, "", Content(chapter), serial=stored["serial"], late=stored["late"]
    )
    hand_in.time = stored["time"] and datetime.fromisoformat(stored["time"])
    hand_in.first_seen = hand_in.last_seen = book.downloads = 2
    hand_in.came_alone = (
        person.platform is not Platform.FOLDER and folders.bare_stem(file) == student
    )
    if stored["misfiled"]:
        found = (re.search(r"handed in for (\S+)\.$", note.text) for note in notes)
        hand_in.instead_of = next((x[1] for x in found if x), "")
    marked_copy, helpers = cabinet.autograded(student, chapter), {}
    if not outcome:
        hand_in.problem = " ".join(x.text for x in notes) or f"{file} could not be read."
    else:
        hand_in.notes = [
            x for x in notes if x.standing is Standing.FLAGGED and _ABOUT_OTHER_FILES.search(x.text)
        ]
        helpers = {x.name: x.read_text(encoding="utf-8") for x in marked_copy.glob("*.py")}
    kept = sorted(
        cabinet.folder(ORIGINALS, student, chapter).glob("*.*"), key=lambda x: -x.stat().st_mtime
    )
    places = [
        *kept,
        *cabinet.submitted(student, chapter).glob("*.ipynb"),
        *marked_copy.glob("*.ipynb"),
    ]
    path = next(
        (x for x in places if outcome and _holds(x, stored["answers"], releases[chapter])), None
    )
    data = path.read_bytes() if path else b""
    hand_in.digest = files.digest(data)
    place = (
        file
        if person.account in file or hand_in.serial or hand_in.came_alone
        else f"{person.account}/{file}"
    )
    hand_in.id = id_of(place, hand_in.digest, helpers)
    if path:
        hand_in.content = Content(chapter, *_facts(path, releases))
        cabinet.keep(hand_in, student, data, helpers)
        if not (hand_in.time or hand_in.serial or hand_in.came_alone or hand_in.instead_of):
            _add_earlier_versions(
                hand_in, [x for x in kept if x != path], ledger, releases, cabinet
            )
    elif outcome:  # its marks stand, and are flagged
        hand_in.original = f"{ORIGINALS}/{student}/{chapter}/{chapter}.ipynb"
    book.hand_ins.setdefault(hand_in.id, hand_in)
    points = {key: x.points for key, x in releases[chapter].graded.items()} if outcome else {}
    return Record(
        student,
        chapter,
        hand_in.id,
        outcome=outcome,
        answers=stored["answers"],
        pictures=_pictures(path, releases[chapter]) if path else {},
        outdated={key: GivenTo(x, "", points.get(key, 0)) for key, x in stored["outdated"].items()},
        copies=[stored["rebuilt_digest"]],
    )


def _add_earlier_versions(
    latest: HandIn,
    paths: list[Path],
    ledger: Ledger,
    releases: dict[str, Release],
    cabinet: Cabinet,
) -> None:
    """Where nothing is dated, only these show that an old download is old."""
    for path in paths:
        with suppress(Unreadable):
            name, digest = (
                path.relative_to(cabinet.root).as_posix(),
                files.digest(path.read_bytes()),
            )
            content = Content(latest.chapter, *_facts(path, releases))
            version = HandIn(
                latest.people, name, digest, content, first_seen=1, last_seen=1, original=name
            )
            version.id = id_of(name, digest, {})
            ledger.books[latest.chapter].hand_ins.setdefault(version.id, version)


def _facts(path: Path, releases: dict[str, Release]) -> tuple[str, bool, bool]:
    content = content_of(path.read_bytes(), path.suffix == ".py", releases)
    return content.cells, content.is_touched, content.is_master


def _holds(path: Path, answers: dict[str, str], release: Release) -> bool:
    try:
        notebook = rebuild(read_cells(path.read_bytes(), path.suffix == ".py")[0], release)
    except Unreadable:
        return False
    parts = {
        part.key: part
        for part in release.parts
        if part.stored["metadata"].get("nbgrader", {}).get("solution")
    }
    written = {
        key: notebook.source(key) for key, part in parts.items() if notebook.is_answered(part)
    }
    # An untouched cell of another edition used to count as an answer.
    others = (text for key, text in answers.items() if key in parts and key not in written)
    return written.items() <= answers.items() and all(
        "NotImplementedError" in x or "YOUR" in x for x in others
    )


def _pictures(path: Path, release: Release) -> dict[str, str]:
    return rebuild(read_cells(path.read_bytes(), path.suffix == ".py")[0], release).picture_digests


def _take_over_rosters(cabinet: Cabinet, ledger: Ledger) -> None:
    store, lists = cabinet.store, ClassLists(cabinet.store)
    for chapter in sorted(
        store.names("rosters"), key=lambda x: store.path("rosters", x).stat().st_mtime
    ):
        with suppress(Damaged):
            roster = roster_from(store.load("rosters", chapter))
            lists.add([roster], chapter * roster.is_for_one_assignment)
            ledger.books[chapter].worksheet_at = 2 * roster.is_for_one_assignment
    lists.save()
