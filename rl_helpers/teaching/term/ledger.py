"""Every file that was ever handed in. Which of them counts is decided afresh on each run."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from rl_helpers.teaching.intake.hand_ins import UNKNOWN_CHAPTER, Content, HandIn, hand_in_from
from rl_helpers.teaching.intake.sorting import Arrival
from rl_helpers.teaching.store import Store

FOLDER = "_hand_ins"


@dataclass
class Book:
    """One chapter's part of the ledger."""

    hand_ins: dict[str, HandIn] = field(default_factory=dict)
    downloads: int = 0
    worksheet_at: int = 0
    """How many downloads there had been when its worksheet was last given."""
    column: str = ""
    """Of the platform's gradebook, if the instructor has named it."""


class Ledger:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.books: dict[str, Book] = defaultdict(Book)
        for chapter in store.names(FOLDER):
            stored = store.load(FOLDER, chapter)
            stored["hand_ins"] = {key: hand_in_from(x) for key, x in stored["hand_ins"].items()}
            self.books[chapter] = Book(**stored)

    def __iter__(self) -> Iterator[HandIn]:
        for chapter in sorted(self.books):
            yield from self.books[chapter].hand_ins.values()

    @property
    def contents(self) -> dict[str, Content]:
        return {x.digest: x.content for x in self if not x.problem}

    def add(self, arrivals: Sequence[Arrival]) -> None:
        """Each arrival's hand-in becomes the one that the ledger holds."""
        for chapter in {arrival.hand_in.chapter for arrival in arrivals}:
            self.books[chapter].downloads += 1
        by_file = {
            (x.chapter, x.file, x.digest, x.people[0].account): x for x in self if not x.helpers
        }
        by_serial = {(x.chapter, x.serial, x.digest): x for x in self if x.serial}
        first_seen = {_work(x): x.first_seen for x in reversed(list(self))}
        for arrival in arrivals:
            new, book = arrival.hand_in, self.books[arrival.hand_in.chapter]
            # Canvas renames a file when its student is no longer anonymous, or no longer late.
            old = book.hand_ins.get(new.id) or by_serial.get((new.chapter, new.serial, new.digest))
            if not old and not arrival.helpers:
                old = by_file.get((new.chapter, new.file, new.digest, new.people[0].account))
            if old and old.came_alone and new.came_alone and new.id == old.id:
                new = old
            elif old and old.platform is new.platform and _may_replace(new, old):
                new = _seen_again(new, old)
            else:
                is_repeat = not new.came_alone and not new.problem and _work(new) in first_seen
                new.first_seen = first_seen[_work(new)] if is_repeat else book.downloads
            new.last_seen = book.downloads
            arrival.hand_in = book.hand_ins[new.id] = new
        self._forget_unknown(arrivals)

    def save(self) -> None:
        for chapter, book in self.books.items():
            self._store.save(FOLDER, chapter, book)

    def _forget_unknown(self, arrivals: Sequence[Arrival]) -> None:
        """A file that gave no clue to its chapter is made good by the next readable one."""
        if UNKNOWN_CHAPTER in self.books:
            readable = {x.hand_in.people[0].key() for x in arrivals if not x.hand_in.problem}
            book = self.books[UNKNOWN_CHAPTER]
            for key, lost in list(book.hand_ins.items()):
                person = lost.people[0]
                if readable & {person.key(), f"{person.name}_{person.account}"}:
                    del book.hand_ins[key]


def _work(hand_in: HandIn) -> tuple[str, str, str]:
    return hand_in.chapter, hand_in.people[0].key(), hand_in.content.cells


def _may_replace(new: HandIn, old: HandIn) -> bool:
    one, other = new.people[0], old.people[0]
    is_unnamed = one.is_anonymous or other.is_anonymous or bool(old.caveat)
    return new.id == old.id or one.account == other.account or is_unnamed


def _seen_again(new: HandIn, old: HandIn) -> HandIn:
    if new.people[0].is_anonymous and not old.people[0].is_anonymous:
        return old
    return replace(
        new,
        id=old.id,
        time=new.time or old.time,
        came_alone=new.came_alone or old.came_alone,
        # A small download may not show which chapter was due, so a doubt does not come back.
        instead_of=new.instead_of if old.instead_of else "",
        original=old.original,
        helpers=old.helpers,
        first_seen=old.first_seen,
    )
