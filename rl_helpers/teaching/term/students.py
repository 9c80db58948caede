"""The students of a class, each with an id that lasts for the term."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.origins import Person, Platform, words_of
from rl_helpers.teaching.intake.rosters import comparable
from rl_helpers.teaching.notes import listed
from rl_helpers.teaching.store import Store
from rl_helpers.teaching.term.class_lists import ClassLists
from rl_helpers.teaching.term.identities import Identities, Student, name_forms
from rl_helpers.teaching.term.outline import Item, suggestion
from rl_helpers.teaching.term.student_ids import natural_id, new_id

REGISTER = "_state", "students"


class Students:
    def __init__(
        self,
        store: Store,
        sent: Sequence[tuple[Person, HandIn]],
        lists: ClassLists,
        same_person: Sequence[Sequence[Item]] = (),
    ) -> None:
        self._store, self._has_roster = store, bool(lists.rosters)
        self._register: dict[str, str] = store.load(*REGISTER).get("ids", {})
        """The id that each key was first given, the earliest first."""
        self.warnings: list[str] = []
        self._identities = identities = Identities()
        for person, hand_in in sent:
            identities.add_sender(person, hand_in.assignment, hand_in.came_alone)
        senders = list({(person, hand_in.assignment): None for person, hand_in in sent})
        for place, roster in sorted(lists.rosters.items()):
            identities.add_roster(place, roster, senders)
        identities.join_by_login(self._register)
        identities.join_by_name(self._register)
        self._give_ids()
        for names in same_person:
            self._merge(names)
        identities.find_namesakes()

    def of(self, person: Person, chapter: str) -> Student:
        return self._identities.by_key[person.key(chapter)]

    def named(self, item: Item) -> str:
        """The id of a student whom the settings name."""
        found = self.called(item.text)
        if len(found) > 1:
            item.refuse(f"`{item.text}` could be {listed(sorted(x.id for x in found))}. Use an id")
        if found:
            return found[0].id
        nearest = suggestion(item.text, self.by_id)
        if self._has_roster:
            item.refuse(f"`{item.text}` is on no roster, and has handed in nothing{nearest}")
        self.warnings.append(f"{item.place}: `{item.text}` has handed in nothing yet{nearest}.")
        person, taken = Person(Platform.FOLDER, item.text), set(map(str.casefold, self.by_id))
        student = self._identities.add(person, "")
        student.id = student.id or new_id(person, item.text, taken)
        self.by_id[student.id] = student
        self._index[comparable(item.text)].append(person.key())
        return student.id

    def called(self, name: str) -> list[Student]:
        if name in self.by_id:
            return [self.by_id[name]]
        keys = self._index.get(comparable(name)) or self._index.get("".join(words_of(name)), [])
        return list(dict.fromkeys(self._identities.by_key[key] for key in keys))

    def save(self) -> None:
        self._store.save(*REGISTER, {"ids": self._register})

    def _give_ids(self) -> None:
        by_key, register = self._identities.by_key, self._register
        self.by_id: dict[str, Student] = {}
        for key, earlier in register.items():
            if key in by_key and not by_key[key].id and earlier not in self.by_id:
                by_key[key].id, self.by_id[earlier] = earlier, by_key[key]
        taken = set(map(str.casefold, register.values()))
        for key, student in by_key.items():
            if not student.id:
                student.id = new_id(student.people[key], key, taken)
                self.by_id[student.id] = student
                taken.add(student.id.casefold())
            # An id that has gone to somebody else shows that the two were told apart.
            if key not in register or self.by_id.get(register[key], student) is not student:
                register[key] = student.id

    def _merge(self, names: Sequence[Item]) -> None:
        """The first keeps its id. The register is left alone, so that this can be undone."""
        first, *others = (self.by_id[x] for x in dict.fromkeys(map(self.named, names)))
        self._index  # noqa: B018  (it must be made while the others still have their ids)
        for other in others:
            self._identities.join(
                next(iter(first.people)), next(iter(other.people)), is_forced=True
            )
            del self.by_id[other.id]
        first.known_by_name.clear()

    @cached_property
    def _index(self) -> dict[str, list[str]]:
        index = defaultdict(list)
        for key, student in self._identities.by_key.items():
            person, members = student.people[key], student.members.values()
            names = [student.id, self._register.get(key, ""), natural_id(person), person.email]
            names += [person.number, person.account * (person.platform is not Platform.MOODLE)]
            names += [login for member in members for login in member.logins]
            forms = [y for x in student.listings for y in name_forms(words_of(x.name))]
            for name in filter(None, {*map(comparable, names), *forms}):
                index[name].append(key)
        return index
