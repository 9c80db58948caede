"""Which accounts, of all downloads and rosters, are one person.

Ids, addresses and logins decide. A name joins two accounts only if nobody else has it and nothing
speaks against it, and that is always noted.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations

from rl_helpers.teaching.intake.origins import Person, Platform, letters_of, words_of
from rl_helpers.teaching.intake.rosters import Member, Roster, comparable
from rl_helpers.teaching.term.class_lists import Place
from rl_helpers.teaching.term.student_ids import natural_id

_FREELY_NAMED = (Platform.FOLDER, Platform.CLASSROOM)
_MOST_NAMESAKES = 60


@dataclass(eq=False)
class Student:
    id: str = ""
    people: dict[str, Person] = field(default_factory=dict)
    """By their keys."""
    members: dict[Place, Member] = field(default_factory=dict)
    accounts: dict[str, str] = field(default_factory=dict)
    """By scope. Two that differ are two people."""
    signs: dict[str, str] = field(default_factory=dict)
    """Like accounts, but they only keep a name from joining two students."""
    known_by_name: set[str] = field(default_factory=set)
    """The keys that nothing but a name ties to the rest."""
    namesakes: list["Student"] = field(default_factory=list)
    """Those who may be the same person."""

    @property
    def listings(self) -> list[Member | Person]:
        return [*self.members.values(), *self.people.values()]

    @property
    def name(self) -> str:
        altered = (x.account for x in self.people.values() if x.account not in self.id)
        return next((x.name for x in self.listings if x.name), "") or next(altered, "")

    @property
    def email(self) -> str:
        return next((x.email for x in self.listings if x.email), "")

    @property
    def is_unnamed(self) -> bool:
        return all(x.is_anonymous or x.is_group for x in self.people.values())

    def can_be(self, other: "Student") -> bool:
        return all(other.accounts.get(x, y) == y for x, y in self.accounts.items())

    def may_be(self, other: "Student") -> bool:
        return self.can_be(other) and all(other.signs.get(x, y) == y for x, y in self.signs.items())


class Identities:
    def __init__(self) -> None:
        self.by_key: dict[str, Student] = {}
        self._by_login: dict[str, list[str]] = defaultdict(list)

    def __iter__(self) -> Iterator[Student]:
        return iter(dict.fromkeys(self.by_key.values()))

    def add(self, person: Person, chapter: str) -> Student:
        key = person.key(chapter)
        if key not in self.by_key:
            student = self.by_key[key] = Student(people={key: person})
            if person.platform.is_numbered:
                student.accounts[person.scope(chapter)] = person.account
            elif person.platform not in _FREELY_NAMED:
                student.signs[person.platform] = person.account
            if person.email:
                student.signs["email"] = person.email.casefold()
            if not (person.is_anonymous or person.is_group):
                self._by_login[natural_id(person)].append(key)
        return self.by_key[key]

    def add_sender(self, person: Person, chapter: str, came_alone: bool) -> None:
        student = self.add(person, chapter)
        if not came_alone:  # namesakes who both handed in a chapter are two people
            student.signs[f"sent {chapter}"] = person.key(chapter)
        if not (person.is_anonymous or person.is_group):
            self._note_logins(person.key(chapter), [person.email, person.number])

    def add_roster(
        self, place: Place, roster: Roster, senders: Iterable[tuple[Person, str]]
    ) -> None:
        platform, chapter = place
        keys = {}
        for member in roster.members:
            person = roster.person(member)
            if platform is Platform.CANVAS:  # as its downloads have it
                person = replace(person, name=letters_of(person.name))
            student, keys[member.account] = self.add(person, chapter), person.key(chapter)
            student.members[place] = member
            student.accounts[f"roster {place}"] = member.account
            if roster.is_own_email(member):
                student.signs["email"] = member.email.casefold()
            own = [x for x in member.logins if roster.find(Person(Platform.FOLDER, x)) is member]
            self._note_logins(person.key(chapter), own)
        for person, sent_for in senders:
            is_renumbered = chapter not in ("", sent_for) and roster.platform.is_numbered
            if not is_renumbered and (found := roster.find(person)):
                self.join(person.key(sent_for), keys[found.account])

    def join_by_login(self, earlier_ids: dict[str, str]) -> None:
        """A file or folder that is named with a student's id is that student's."""
        for key, student_id in earlier_ids.items():
            if (
                key in self.by_key
                and student_id in self.by_key
                and key != student_id
                and self.by_key[student_id].people[student_id].platform is Platform.FOLDER
            ):
                self.join(key, student_id)
        for keys in self._by_login.values():
            students = list(dict.fromkeys(self.by_key[key] for key in keys))
            if all(one.can_be(other) for one, other in combinations(students, 2)):
                for key in keys[1:]:
                    self.join(keys[0], key)

    def join_by_name(self, earlier_ids: dict[str, str]) -> None:
        order = {key: number for number, key in enumerate(earlier_ids)}

        def seniority(student: Student) -> tuple[bool, int]:
            return not student.members, min(order.get(key, len(order)) for key in student.people)

        for keys in self._keys_by_name():
            students = list(dict.fromkeys(self.by_key[key] for key in keys))
            if all(one.may_be(other) for one, other in combinations(students, 2)):
                _, *others = sorted(students, key=seniority)
                for student in others:
                    student.known_by_name.update(student.people)
                for key in keys[1:]:
                    self.join(keys[0], key)

    def find_namesakes(self) -> None:
        for keys in self._keys_by_name():
            students = list(dict.fromkeys(self.by_key[key] for key in keys))
            for one, other in combinations(students[:_MOST_NAMESAKES], 2):
                signs = (x for x in one.signs if not x.startswith("sent "))
                differ = any(other.signs.get(x, one.signs[x]) != one.signs[x] for x in signs)
                if one.can_be(other) and not differ and other not in one.namesakes:
                    one.namesakes.append(other)
                    other.namesakes.append(one)

    def join(self, key: str, other_key: str, is_forced: bool = False) -> None:
        student, other = self.by_key[key], self.by_key[other_key]
        if student is other or not (is_forced or student.can_be(other)):
            return
        student.people |= other.people
        student.members, student.accounts = (
            other.members | student.members,
            other.accounts | student.accounts,
        )
        student.signs = other.signs | student.signs
        student.known_by_name |= other.known_by_name
        self.by_key |= dict.fromkeys(other.people, student)

    def _note_logins(self, key: str, logins: Iterable[str]) -> None:
        for login in filter(None, logins):
            # A short number is a row's, and means nothing on another list.
            if not (login.isdecimal() and len(comparable(login)) < 4):
                for form in {login, comparable(login)}:
                    self._by_login[form].append(key)

    def _keys_by_name(self) -> Iterator[list[str]]:
        by_form: dict[str, list[str]] = defaultdict(list)
        full_names = set()
        for key, student in self.by_key.items():
            person = student.people[key]
            if person.is_anonymous or person.is_group:
                continue
            own = person.name or person.account * (
                person.platform in _FREELY_NAMED and "@" not in key
            )
            for words in map(words_of, {own, *(x.name for x in student.members.values())}):
                for form in name_forms(words):
                    by_form[form].append(key)
                    full_names.update([form] * (len(words) > 1))
        return (keys for form, keys in by_form.items() if form in full_names and len(keys) > 1)


def name_forms(words: list[str]) -> list[str]:
    """With the last name first or last, wherever it begins."""
    return sorted({"".join(words[i:] + words[:i]) for i in range(len(words))})
