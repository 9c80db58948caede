"""Taking a download, rosters and a column's name into what a class folder knows."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from rl_helpers.teaching.errors import CourseError, Unreadable
from rl_helpers.teaching.intake.hand_ins import UNKNOWN_CHAPTER, HandIn
from rl_helpers.teaching.intake.origins import Person, Platform, letters_of, names_agree, words_of
from rl_helpers.teaching.intake.roster_files import read_roster
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.intake.sorting import Arrival, helper_files
from rl_helpers.teaching.notes import listed
from rl_helpers.teaching.results import columns
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.term.class_lists import ClassLists
from rl_helpers.teaching.term.identities import name_forms
from rl_helpers.teaching.term.ledger import Ledger
from rl_helpers.teaching.term.outline import suggestion
from rl_helpers.teaching.term.state import Term
from rl_helpers.teaching.term.student_ids import natural_id


def roster_in(path: Path) -> Roster:
    try:
        return read_roster(path.read_bytes())
    except Unreadable as problem:
        raise CourseError(f"{path} {problem}.") from None


def chapter_called(prefix: str, chapters: Collection[str]) -> str:
    found = [prefix] if prefix in chapters else [x for x in chapters if x.startswith(prefix)]
    if len(found) != 1:
        raise CourseError(
            f"`{prefix}` does not name one chapter. There are {listed(found or chapters, 20)}."
        )
    return found[0]


def recogniser(hand_ins: Collection[HandIn], rosters: Sequence[Roster]) -> Callable[[Person], bool]:
    people = {person for hand_in in hand_ins for person in hand_in.people}
    known = {name for person in people for name in (person.key(), natural_id(person))}
    return lambda person: person.key() in known or any(x.find(person) for x in rosters)


def without_our_copies(arrivals: Sequence[Arrival], cabinet: Cabinet) -> list[Arrival]:
    """submitted/ holds rebuilt notebooks beside those that nbgrader has collected."""

    def is_ours(hand_in: HandIn) -> bool:
        if hand_in.platform is not Platform.FOLDER or hand_in.came_alone:
            return False
        record = cabinet.records.find(hand_in.people[0].account, hand_in.chapter)
        return record is not None and hand_in.digest in record.copies

    return [arrival for arrival in arrivals if not is_ours(arrival.hand_in)]


def add_rosters(
    rosters: Sequence[Roster],
    arrived: Sequence[HandIn],
    chapter: str | None,
    ledger: Ledger,
    lists: ClassLists,
) -> None:
    places: dict[tuple[Platform, str], list[Roster]] = defaultdict(list)
    for roster in rosters:
        hand_ins = list(arrived if arrived and roster.is_for_one_assignment else ledger)
        fitting = _fitting(roster, hand_ins)
        if chapter and roster.is_for_one_assignment:
            has_files = any(x.assignment == chapter for x in hand_ins)
            fitting = {chapter} if chapter in fitting or not has_files else set()
        is_a_section = any(
            x is not roster and x.platform is roster.platform and _fitting(x, hand_ins)
            for x in rosters
        )
        has_names = any(not x.people[0].is_anonymous for x in hand_ins)
        if not fitting and (roster.is_for_one_assignment or (has_names and not is_a_section)):
            raise CourseError(
                "The roster lists none of these students. Is it for another assignment?"
            )
        for own in fitting if roster.is_for_one_assignment else [""]:
            places[roster.platform, own].append(roster)
    for (_, own), found in places.items():
        lists.add(found, own)
        if own:
            ledger.books[own].worksheet_at = ledger.books[own].downloads


def _fitting(roster: Roster, hand_ins: Sequence[HandIn]) -> set[str]:
    """The chapters in which it lists somebody."""
    names = {form for x in roster.members for form in name_forms(words_of(x.name))}

    def is_listed(person: Person) -> bool:
        member = roster.find(person)
        if roster.is_for_one_assignment and person.platform is roster.platform:
            return bool(
                roster.group_called(person.name)
                or (member and names_agree(person.name, member.name))
            )
        return bool(member) or letters_of(person.name or person.account) in names

    return {x.assignment for x in hand_ins if any(map(is_listed, x.people))}


def name_column(
    name: str, arrived: Sequence[HandIn], chapter: str | None, ledger: Ledger, lists: ClassLists
) -> None:
    chapters = (
        {chapter} if chapter else {x.assignment for x in arrived or ledger} - {UNKNOWN_CHAPTER}
    )
    if len(chapters) != 1:
        raise CourseError("Say which chapter the column is for, with --chapter.")
    own = chapters.pop()
    rosters = [lists.rosters[place] for place in lists.places(own)]
    ledger.books[own].column = name and columns.require_column(name, rosters)


def require_student(name: str, arrived: Sequence[HandIn], term: Term) -> None:
    """Where a platform or a roster says who is in the class, a slip must not add to it."""
    student = (
        term.students.by_id[term.owners_of(arrived[0])[0]] if term.owners_of(arrived[0]) else None
    )
    if not student or student.members or len(student.people) > 1:
        return
    others = [x for x in term.ledger if x not in arrived]
    is_known = any(student.id in term.owners_of(x) for x in others)
    if not is_known and (
        term.lists.rosters or any(x.platform is not Platform.FOLDER for x in others)
    ):
        nearest = suggestion(name, term.students.by_id.keys() - {student.id})
        raise CourseError(
            f"The class has no student `{name}`, or several{nearest}. Nothing was changed."
        )


def keep(arrivals: Sequence[Arrival], term: Term, cabinet: Cabinet) -> None:
    """The ledger comes after the files that it speaks of."""
    for arrival in arrivals:
        hand_in = arrival.hand_in
        if not hand_in.problem and not cabinet.has(hand_in):
            owner = next(iter(term.owners_of(hand_in)), "nobody")
            cabinet.keep(hand_in, owner, arrival.upload.entry.read(), helper_files(arrival.helpers))
    term.students.save()
    term.lists.save()
    term.ledger.save()
