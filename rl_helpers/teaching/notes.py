"""What the grader has to say about a submission, besides its marks."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any


class Standing(StrEnum):
    """The `status` column of grades.csv, from the least trouble to the most."""

    GRADED = "graded"
    REPAIRED = "repaired"
    FLAGGED = "flagged"
    UNREADABLE = "unreadable"


@dataclass(frozen=True)
class Note:
    standing: Standing
    text: str
    is_private: bool = False
    """For the staff alone: it names other students, or a suspicion."""
    withholds: bool = False
    """The score stays out of the import file for as long as this flag stands."""
    code: str = ""
    """By which the settings can dismiss it."""
    is_dismissed: bool = False

    @property
    def needs_a_person(self) -> bool:
        return self.standing in (Standing.FLAGGED, Standing.UNREADABLE) and not self.is_dismissed


def remark(text: str, is_private: bool = False) -> Note:
    return Note(Standing.GRADED, text, is_private)


def repair(text: str) -> Note:
    return Note(Standing.REPAIRED, text)


def flag(text: str, is_private: bool = False, withholds: bool = False) -> Note:
    return Note(Standing.FLAGGED, text, is_private, withholds)


def doubt(text: str) -> Note:
    """About whose work a file is."""
    return flag(text, is_private=True, withholds=True)


def notes_from(stored: Iterable[dict[str, Any]]) -> list[Note]:
    notes = (Note(**note) for note in stored)
    return [replace(note, standing=Standing(note.standing)) for note in notes]


def standing_of(notes: Iterable[Note]) -> Standing:
    in_force = (x.standing for x in notes if not x.is_dismissed or x.standing != Standing.FLAGGED)
    return max(in_force, key=list(Standing).index, default=Standing.GRADED)


def counted(number: float, noun: str) -> str:
    return f"{round(number, 2):g} {noun}{'' if number == 1 else 's'}"


def listed(words: Iterable[str], most: int = 5) -> str:
    """`a, b and c`, or `a, b and 7 more`."""
    *others, last = list(words) or [""]
    if len(others) >= most:
        others, last = others[: most - 1], f"{len(others) - most + 2} more"
    return f"{', '.join(others)} and {last}" if others else last
