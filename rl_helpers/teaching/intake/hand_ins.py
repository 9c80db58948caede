"""A file that was handed in, as the class folder remembers it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake.origins import Person, Platform
from rl_helpers.teaching.notes import Note, notes_from

UNKNOWN_CHAPTER = "unknown"


@dataclass(frozen=True)
class Content:
    """What one reading of a file showed."""

    chapter: str
    cells: str = ""
    """A digest of them, so that a file that was only saved again is no new version."""
    is_touched: bool = False
    is_master: bool = False


@dataclass
class HandIn:
    people: list[Person]
    file: str
    """Its name in the download."""
    digest: str
    content: Content
    problem: str = ""
    """Why it cannot be marked."""
    time: datetime | None = None
    serial: int = 0
    late: bool = False
    copy: int = 0
    modified: float = 0.0
    caveat: str = ""
    title: str = ""
    instead_of: str = ""
    """The chapter that was due, if this is another."""
    is_extra: bool = False
    """It came beside the chapter that was due."""
    came_alone: bool = False
    """The instructor gave the grader this one file, as for a correction by e-mail."""
    notes: list[Note] = field(default_factory=list)
    id: str = ""
    original: str = ""
    helpers: list[str] = field(default_factory=list)
    """Both are paths in the class folder."""
    secret: str = ""
    """By which nbgrader's exchange returns feedback."""
    first_seen: int = 0
    last_seen: int = 0
    """Both count the chapter's downloads."""

    @property
    def chapter(self) -> str:
        return self.content.chapter

    @property
    def assignment(self) -> str:
        return self.instead_of or self.chapter

    @property
    def platform(self) -> Platform:
        return self.people[0].platform

    @property
    def code(self) -> str:
        """By which the settings name it."""
        return self.id[:6]

    @property
    def label(self) -> str:
        return f"{self.file} (file {self.code})"


def id_of(place: str, file_digest: str, helpers: dict[str, str]) -> str:
    return digest((place, file_digest, sorted(helpers.items())))[:16]


def person_from(stored: dict[str, Any]) -> Person:
    converted: dict[str, Any] = {"platform": Platform(stored["platform"])}
    return Person(**(stored | converted))


def hand_in_from(stored: dict[str, Any]) -> HandIn:
    converted: dict[str, Any] = {
        "people": list(map(person_from, stored["people"])),
        "content": Content(**stored["content"]),
        "time": stored["time"] and datetime.fromisoformat(stored["time"]),
        "notes": notes_from(stored["notes"]),
    }
    return HandIn(**(stored | converted))
