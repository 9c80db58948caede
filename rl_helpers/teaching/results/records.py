"""What marking a notebook showed: one JSON file for each student and chapter.

Scores live in the gradebook alone.
"""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rl_helpers.teaching.files import digest
from rl_helpers.teaching.notes import Note, notes_from
from rl_helpers.teaching.running.marking import Outcome, verdict_from
from rl_helpers.teaching.store import Damaged, Store

_DAMAGE = (Damaged, ValueError, LookupError, TypeError, AttributeError)


class GivenTo(NamedTuple):
    """What a manual mark was meant for."""

    score: float
    answer: str
    """A digest of it."""
    points: float


@dataclass(frozen=True)
class Record:
    student: str
    chapter: str
    hand_in: str
    basis: str = ""
    """A digest of what the marks rest on. Being written last, it proves that all is filed."""
    version: str = ""
    """Of the course's code and the limits."""
    fingerprint: str = ""
    """Of the code that ran. While it stays the same, the outcome can be used again."""
    outcome: Outcome | None = None
    notes: list[Note] = field(default_factory=list)
    answers: dict[str, str] = field(default_factory=dict)
    pictures: dict[str, str] = field(default_factory=dict)
    """A digest of those in each answer that has any."""
    points: dict[str, float] = field(default_factory=dict)
    never_had: list[str] = field(default_factory=list)
    """The graded cells that the student's edition lacked."""
    outdated: dict[str, GivenTo] = field(default_factory=dict)
    copies: list[str] = field(default_factory=list)
    """Digests of what the grader has put in submitted/."""

    def answer_digest(self, key: str) -> str:
        return digest((self.answers.get(key, "").strip(), self.pictures.get(key)))[:16]


class Records:
    def __init__(self, store: Store) -> None:
        self.store = store

    def chapters(self) -> list[str]:
        folders = (x.name for x in self.store.root.glob("[!_.]*") if x.is_dir())
        return sorted(set(folders) - {"rosters"})

    def students(self, chapter: str) -> list[str]:
        return self.store.names(chapter)

    def find(self, student: str, chapter: str) -> Record | None:
        """One that is damaged counts as missing, so the next run marks the notebook again."""
        try:
            stored = self.store.load(chapter, student)
            converted: dict[str, Any] = {
                "outcome": outcome_from(stored["outcome"]),
                "notes": notes_from(stored["notes"]),
                "outdated": {key: GivenTo(*x) for key, x in stored["outdated"].items()},
            }
            return Record(**(stored | converted))
        except _DAMAGE:
            return None

    def save(self, record: Record) -> None:
        self.store.save(record.chapter, record.student, record)

    def discard(self, student: str, chapter: str) -> None:
        self.store.path(chapter, student).unlink(missing_ok=True)


def outcome_from(stored: dict[str, Any] | None) -> Outcome | None:
    if not stored:
        return None
    return Outcome(
        {name: verdict_from(verdict) for name, verdict in stored["verdicts"].items()},
        {int(cell): text for cell, text in stored["printed"].items()},
        {int(cell): errors for cell, errors in stored["errors"].items()},
        notes_from(stored["notes"]),
        stored.get("shares", {}),
    )
