"""Who handed in a file, and when, as far as its place in a download tells."""

import difflib
import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum

from rl_helpers.teaching.intake.archives import Entry


class Platform(StrEnum):
    FOLDER = "folder"
    CANVAS = "canvas"
    MOODLE = "moodle"
    BLACKBOARD = "blackboard"
    BRIGHTSPACE = "brightspace"
    SAKAI = "sakai"
    GRADESCOPE = "gradescope"
    ILIAS = "ilias"
    GITHUB = "github"
    CLASSROOM = "classroom"

    @property
    def label(self) -> str:
        special = {"ilias": "ILIAS", "github": "GitHub Classroom", "classroom": "Google Classroom"}
        return special.get(self, "plain folders" if self is Platform.FOLDER else self.title())

    @property
    def is_numbered(self) -> bool:
        """Its accounts are numbers of its own, which mean nothing elsewhere."""
        return self in (Platform.CANVAS, Platform.MOODLE, Platform.BRIGHTSPACE, Platform.ILIAS)


@dataclass(frozen=True)
class Person:
    platform: Platform
    account: str
    """What the platform knows the person by. Names can repeat, and accounts cannot."""
    name: str = ""
    email: str = ""
    number: str = ""
    """The institution's own id or login."""
    is_anonymous: bool = False
    is_group: bool = False
    """The account may be a group's, and so must not be taken for a person's."""

    def scope(self, chapter: str) -> str:
        """Within a scope, two accounts are two people."""
        is_renumbered = self.platform is Platform.MOODLE or self.is_anonymous
        return f"{self.platform}{'-group' * self.is_group}{f'/{chapter}' * is_renumbered}"

    def key(self, chapter: str = "") -> str:
        is_scoped = self.platform.is_numbered or self.is_anonymous or self.is_group
        return f"{self.scope(chapter)}/{self.account}" if is_scoped else self.account


@dataclass(frozen=True)
class Upload:
    """One file, with what its place in the download says about it."""

    entry: Entry
    person: Person
    file_name: str
    """As the student called it."""
    time: datetime | None = None
    """Without a zone if the platform gives none."""
    serial: int = 0
    """The platform's number for the upload, which grows with time."""
    late: bool = False
    filed_under: str = ""
    """The chapter whose folder it is in."""
    caveat: str = ""
    """Why its owner is in doubt."""
    others: tuple[Person, ...] = ()
    """The rest of its group."""
    title: str = ""
    """The platform's name for the assignment."""


def parse_time(text: str) -> datetime | None:
    """A time as nbgrader or Gradescope writes it. Without a zone it is UTC, as in nbgrader."""
    try:
        time = datetime.fromisoformat(re.sub(r" (?=[-+]\d)| ?(UTC|GMT|Z)$", "", text.strip()))
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None


def words_of(name: str) -> list[str]:
    """Without case, accents or punctuation, since platforms drop those from file names."""
    if not name.isascii():
        name = "".join(
            x for x in unicodedata.normalize("NFKD", name) if not unicodedata.combining(x)
        )
    return re.findall(r"[^\W_]+", re.sub("['’]", "", name.casefold()))


def letters_of(name: str) -> str:
    return "".join(words_of(name))


def names_agree(in_file: str, in_roster: str) -> bool:
    """Whether an account's two names can be one person's. Either may be missing."""
    one, other = letters_of(in_file), letters_of(in_roster)
    if not one or one.endswith(other) or sorted(one) == sorted(other):
        return True
    # Middle names and a spoilt accent must pass, and `Pair 1` must not pass for `Pair 2`.
    has_every_word = all(word in one for word in words_of(in_roster))
    are_alike = difflib.SequenceMatcher(None, one, other).ratio() >= 0.75
    return has_every_word or (are_alike and re.findall(r"\d", one) == re.findall(r"\d", other))
