"""A term as it stands: for each chapter and student, the file that counts.

It is worked out in memory from the ledger, the rosters and the settings, so it does not depend on
the runs that came before, and a mistake in the settings is found before anything is written.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.notes import Note, flag, listed, remark
from rl_helpers.teaching.platforms import moodle
from rl_helpers.teaching.store import Store
from rl_helpers.teaching.term.choosing import Choice, choose
from rl_helpers.teaching.term.class_lists import ClassLists
from rl_helpers.teaching.term.identities import Student
from rl_helpers.teaching.term.ledger import Ledger
from rl_helpers.teaching.term.outline import Item
from rl_helpers.teaching.term.ownership import Senders, senders_of
from rl_helpers.teaching.term.settings import read_settings
from rl_helpers.teaching.term.students import Students


@dataclass
class Submission:
    student: Student
    chapter: str
    choice: Choice
    group: list[str]
    """The student, and then those who share the mark."""
    notes: list[Note]


class Term:
    def __init__(
        self, store: Store, ledger: Ledger, lists: ClassLists, sources: Mapping[str, Release]
    ) -> None:
        self.ledger, self.lists = ledger, lists
        # The settings name students, and also say who is a student. So they are read twice.
        self.settings = read_settings(store.class_dir, sources)
        told = self._told_owners()
        self._senders = {x.id: senders_of(x, lists) for x in ledger if x.id not in told}
        sent = [(y, x) for x in ledger if x.id not in told for y in self._senders[x.id].people]
        self.students = Students(store, sent, lists, self.settings.same_person)
        self.settings = read_settings(store.class_dir, sources, self.students.named)

        self._owners = self._told_owners()
        for person, hand_in in sent:
            student = self.students.of(person, hand_in.assignment)
            self._owners.setdefault(hand_in.id, []).append(student.id)
        self.submissions: dict[str, dict[str, Submission]] = defaultdict(dict)
        for chapter in sorted({*ledger.books, *self.settings.chapters}):
            self._choose_in(chapter)
        self._note_wrong_chapters()

    def owners_of(self, hand_in: HandIn) -> list[str]:
        return self._owners[hand_in.id]

    def _told_owners(self) -> dict[str, list[str]]:
        owners: dict[str, list[str]] = {}
        for chapter, own in self.settings.chapters.items():
            files = list(self.ledger.books[chapter].hand_ins.values()) if own.owners else []
            for name, students in own.owners:
                owners |= {
                    x.id: list(students) for x in _files_called(name, files, f"of {chapter}")
                }
        return owners

    def _choose_in(self, chapter: str) -> None:
        own, book = self.settings.of(chapter), self.ledger.books.get(chapter)
        partners = {student: group for group in own.partners for student in group}
        files: dict[str, list[HandIn]] = defaultdict(list)
        sharing = {}
        for hand_in in book.hand_ins.values() if book else ():
            owners = self._owners[hand_in.id]
            sharing[hand_in.id] = list({y: None for x in owners for y in partners.get(x, [x])})
            for student in sharing[hand_in.id]:
                files[student].append(hand_in)
        pins: dict[str, HandIn] = {}
        for student, name in own.attempts.items():
            readable = [x for x in files.get(student, []) if not x.problem]
            pinned, *others = _files_called(name, readable, f"of {student}'s that can be marked")
            if others:
                name.refuse(f"there are several: {listed(x.label for x in (pinned, *others))}")
            pins |= dict.fromkeys(sharing[pinned.id], pinned)
        for student in sorted(files):
            choice = choose(files[student], pins.get(student))
            shown = choice.counted or choice.dated
            assert shown
            group = sorted(sharing[shown.id], key=lambda other: other != student)
            submission = Submission(self.students.by_id[student], chapter, choice, group, [])
            submission.notes = [*choice.notes, *shown.notes, *self._about_owners(submission, shown)]
            if student not in pins:
                submission.notes += self._about_partners_files(submission, shown)
            self.submissions[chapter][student] = submission

    def _about_owners(self, submission: Submission, hand_in: HandIn) -> Iterator[Note]:
        student, chapter = submission.student, hand_in.assignment
        senders = self._senders.get(hand_in.id, Senders([], []))
        yield from senders.notes
        if partners := submission.group[1:]:
            names = (self.students.by_id[x].name or x for x in partners)
            yield remark(f"The mark is shared with {listed(names, 8)}.")
        elif senders.if_alone:
            yield senders.if_alone
        if student.is_unnamed:
            return
        if any(x.key(chapter) in student.known_by_name for x in senders.people):
            yield remark("Recognised by name alone.", is_private=True)
        places = self.lists.places(chapter)
        is_listed = any(place in student.members for place in places)
        is_a_stranger = len(student.people) == 1 and all(
            x.came_alone for x in submission.choice.files
        )
        if student.namesakes and not student.members:
            others = listed(x.id for x in student.namesakes)
            yield flag(f"This may be {others}. If so, say it under `same_person`.", is_private=True)
        elif places and not is_listed and not hand_in.instead_of:
            yield flag("Not on the roster.", is_private=True)
        elif is_a_stranger and not is_listed and self._has_platform(chapter):
            yield flag("No download has a student of this name.", is_private=True)
        member = student.members.get((Platform.MOODLE, chapter))
        if member and moodle.is_draft(member) and hand_in.platform is Platform.MOODLE:
            yield flag("Moodle has it as a draft, which was never submitted.")

    def _about_partners_files(self, submission: Submission, best: HandIn) -> Iterator[Note]:
        if best.problem or best.came_alone or len(submission.choice.files) == 1:
            return
        by_owners = defaultdict(list)
        for hand_in in (x for x in submission.choice.files if not x.problem):
            by_owners[frozenset(self._owners[hand_in.id])].append(hand_in)
        latest = (choose(own).counted for own in by_owners.values())
        differing = [x.label for x in latest if x and x.content.cells != best.content.cells]
        if differing and len(by_owners) > 1:
            yield flag(
                f"Partners handed in different work. {best.label} counts, and not "
                f"{listed(differing)}."
            )

    def _has_platform(self, chapter: str) -> bool:
        files = self.ledger.books[chapter].hand_ins.values()
        return any(x.platform is not Platform.FOLDER for x in files)

    def _note_wrong_chapters(self) -> None:
        """A chapter that was marked in its time is not replaced by a file handed in for another."""
        for hand_in in (x for x in self.ledger if x.instead_of and not x.is_extra):
            text = (
                f"{hand_in.label} is {hand_in.chapter}, whose earlier marks were left as they are."
            )
            for student in self._owners[hand_in.id]:
                is_counted = self.submissions[hand_in.chapter][student].choice.counted is hand_in
                if not is_counted and student not in self.submissions[hand_in.instead_of]:
                    self.submissions[hand_in.instead_of][student] = Submission(
                        self.students.by_id[student],
                        hand_in.instead_of,
                        Choice([], dated=hand_in),
                        [student],
                        [flag(text)],
                    )


def _files_called(name: Item, files: list[HandIn], whose: str) -> list[HandIn]:
    text = name.text.removeprefix("file ")
    found = [
        x for x in files if text in (x.code, x.file, x.file.rpartition("/")[2], x.people[0].name)
    ]
    if not found:
        known = f". There are {listed((x.label for x in files), 4)}" if files else ""
        name.refuse(f"`{name.text}` is not a file {whose}{known}")
    return found
