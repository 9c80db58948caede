"""What every platform's module is given, and what it gives back."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.origins import Person, Upload
from rl_helpers.teaching.intake.rosters import Member

Value = str | float | None
Table = list[list[Value]]


@dataclass(frozen=True)
class Survey:
    """A whole download, whose layout is to be decided."""

    entries: Sequence[Entry]
    path: Path
    top: int
    """How many folders seem to be wrapped around the students."""
    chapters: Collection[str]
    is_known: Callable[[Person], bool]
    """Whether a roster or an earlier download has this account."""
    is_forced: bool = False
    """The instructor has named this layout."""

    def matching(self, pattern: re.Pattern[str]) -> Iterator[tuple[Entry, int, re.Match[str]]]:
        """Each entry that has a name or lies in a folder of this form, with the depth of that."""
        for entry in self.entries:
            if found := first_match(pattern, entry.parts):
                yield entry, *found


class Claim(NamedTuple):
    entry: Entry
    depth: int
    upload: Upload | None
    """None for the platform's own files."""


class Grade(NamedTuple):
    """One line of an import file."""

    person: Person
    member: Member | None
    name: str
    score: Value
    out_of: float

    def copied(self, heading: str) -> str:
        return self.member.get(heading) if self.member else ""


class LayoutInDoubt(CourseError):
    pass


def first_match(pattern: re.Pattern[str], parts: Sequence[str]) -> tuple[int, re.Match[str]] | None:
    for depth, part in enumerate(parts):
        if match := pattern.fullmatch(part):
            return depth, match
    return None


def inner_name(entry: Entry, depth: int, own_name: str | None) -> str:
    return entry.parts[-1] if depth < len(entry.parts) - 1 else own_name or ""
