"""The ways in which an answer can fail a case."""

from collections.abc import Sequence
from typing import Any, NamedTuple

NOTHING: Any = object()


class Place(NamedTuple):
    """A line of a student's code."""

    function: str
    file: str
    number: int
    text: str


def listing(places: Sequence[Place]) -> str:
    return "\n".join(f"line {x.number}, in {x.function}:\n    {x.text}".rstrip() for x in places)


class Wrong(BaseException):
    """A finding against an answer. No `except Exception` in the answer can swallow it."""

    places: Sequence[Place] = ()
    """Where the answer broke off, from the outermost call to the innermost."""
    guess: str = ""
    """A possible cause, offered only if nothing better is known."""

    def __init__(
        self,
        finding: str,
        *,
        expected: Any = NOTHING,
        actual: Any = NOTHING,
        mistake: str | None = None,
        exhibits: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(finding)
        self.finding, self.expected, self.actual = finding, expected, actual
        self.mistake = mistake
        self.exhibits = exhibits or {}
        """More to show beside the case, by title."""


class Unreadable(Wrong):
    """The result has the wrong type or shape."""


class Crashed(Wrong):
    def __init__(self, finding: str, error: BaseException, places: Sequence[Place]) -> None:
        super().__init__(finding, exhibits={"Your code": listing(places[-3:])} if places else None)
        self.error, self.places = error, places


class Stopped(Wrong):
    """The answer ran out of time or memory."""

    def __init__(self, finding: str, places: Sequence[Place]) -> None:
        shown = {"It was stopped at": listing(places[-3:])} if places else None
        super().__init__(finding, exhibits=shown)
        self.places = places


class Borrowed(Wrong):
    """The answer called the reference version of its own exercise."""


class NotAttempted(Wrong):
    """The answer is still the stub."""
