"""Manual marks and comments that have lost their place in the gradebook, until they have one again.

That happens when a file turns out to be somebody else's, or a question is taken out.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from rl_helpers.teaching.store import Store

FOLDER = "_set_aside"


@dataclass(frozen=True)
class Kept:
    student: str
    cell: str
    manual: float | None = None
    extra: float | None = None
    comment: str = ""
    hand_in: str = ""
    """If this is given, they follow the file and not the student."""
    answer: str = ""
    """A digest of what was marked, if that is known."""
    points: float = 0.0


class SetAside:
    def __init__(self, store: Store, chapter: str) -> None:
        self._store, self._chapter = store, chapter
        self._kept = [Kept(**x) for x in store.load(FOLDER, chapter).get("marks", [])]

    def add(self, marks: Collection[Kept]) -> None:
        self._save([*self._kept, *(x for x in marks if x not in self._kept)])

    def of(self, student: str, hand_ins: Collection[str]) -> Iterator[Kept]:
        """The latest first."""
        for kept in reversed(self._kept):
            if kept.hand_in in hand_ins if kept.hand_in else kept.student == student:
                yield kept

    def remove(self, marks: Collection[Kept]) -> None:
        self._save([x for x in self._kept if x not in marks])

    def _save(self, marks: list[Kept]) -> None:
        if marks != self._kept:
            self._kept = marks
            self._store.save(FOLDER, self._chapter, {"marks": marks})
