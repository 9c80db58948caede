"""Whose work a file is, once its name has been held against the rosters."""

import re
from dataclasses import replace
from typing import NamedTuple

from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.intake.origins import Person, Platform, letters_of, names_agree
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.notes import Note, doubt, flag, remark
from rl_helpers.teaching.term.class_lists import ClassLists

_GROUP_WORDS = re.compile(
    r"(?i)\b(group|team|pair|gruppe|groupe|grupo|gruppo|groep|[ée]quipe?o?)(\b|\d)"
)


class Senders(NamedTuple):
    people: list[Person]
    notes: list[Note]
    if_alone: Note | None = None
    """A flag that stands for as long as the student has no partner."""


def senders_of(hand_in: HandIn, lists: ClassLists) -> Senders:
    person, roster = hand_in.people[0], lists.of(hand_in.platform, hand_in.assignment)
    settle = f"Say whose it is under `owners` in the settings (file {hand_in.code})."
    if person.platform is Platform.MOODLE and not person.is_anonymous:
        return _in_moodle(person, roster, settle)
    if person.is_group:
        return Senders([person], [doubt(f"It comes from the group {person.name}. {settle}")])
    if person.platform is Platform.CANVAS:
        return _in_canvas(person, roster)
    if hand_in.caveat and not any(x.find(person) for x in lists.rosters.values()):
        # Next week, a file of the same name may be somebody else's.
        return Senders([replace(person, is_anonymous=True)], [doubt(f"{hand_in.caveat} {settle}")])
    return Senders(hand_in.people, [])


def _in_moodle(person: Person, worksheet: Roster | None, settle: str) -> Senders:
    """A group's folder has the group's id, which may be some other person's too."""
    member = worksheet.find(person) if worksheet else None
    group = worksheet.group_called(person.name) if worksheet else []
    if worksheet and group and not (member and letters_of(member.name) == letters_of(person.name)):
        return Senders(list(map(worksheet.person, group)), [remark(f"Handed in by {person.name}.")])
    if member and not names_agree(person.name, member.name):
        text = f"The folder says {person.name}, but on the worksheet its id is {member.name}'s."
    elif not member and (person.is_group or _GROUP_WORDS.search(person.name)):
        text = (
            f"{person.name or 'This'} seems to be a group, which a worksheet's `Group` would show."
        )
    else:
        return Senders([person], [])
    return Senders([replace(person, is_group=True)], [doubt(f"{text} {settle}")])


def _in_canvas(person: Person, roster: Roster | None) -> Senders:
    """A group's file has the group's name, and the id of one of its members."""
    if person.is_anonymous:
        return Senders([person], [remark("Anonymous in Canvas.", is_private=True)])
    member = roster.find(person) if roster else None
    if member and not names_agree(person.name, member.name):
        person, named = replace(person, name=letters_of(member.name)), person.name
    elif not member and re.match(r"(?i)(project)?(group|team|pair)(\d+|[a-z])$", person.name):
        named = person.name
    else:
        return Senders([person], [])
    text = f"The file is named for {named}. If that is a group, list its members under `partners`."
    return Senders([person], [], flag(text, is_private=True))
