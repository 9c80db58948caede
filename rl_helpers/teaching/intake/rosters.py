"""A class list: a platform's gradebook or worksheet, or a plain roster."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from rl_helpers.teaching.intake.origins import Person, Platform, letters_of

_LOGINS = (
    *("sis login id", "sis user id", "username", "orgdefinedid", "github username"),
    *("display id", "login id", "login", "student id", "sid", "id number"),
)


@dataclass(frozen=True)
class Member:
    account: str
    columns: dict[str, str]
    """Those that a platform has translated stand under their English headings too."""
    has_left: bool = False
    """An earlier roster had them, and the latest does not."""

    def get(self, *headings: str) -> str:
        return next((self._values[x] for x in map(plain, headings) if self._values.get(x)), "")

    @cached_property
    def _values(self) -> dict[str, str]:
        return {plain(heading): value for heading, value in self.columns.items()}

    @cached_property
    def name(self) -> str:
        both = f"{self.get('first name', 'firstname')} {self.get('last name', 'lastname')}"
        return self.get("full name", "name") or both.strip() or self.get("student")

    @cached_property
    def email(self) -> str:
        return self.get("email", "email address")

    @property
    def group(self) -> str:
        return self.get("group", "group name", "team")

    @cached_property
    def logins(self) -> list[str]:
        return [x.lstrip("#") for x in (self.email, *map(self.get, _LOGINS)) if x]


@dataclass(frozen=True)
class Roster:
    platform: Platform
    headings: list[str]
    members: list[Member]
    points: dict[str, float] = field(default_factory=dict)
    """What the platform marks each column out of, where it says."""
    guessed_encoding: bool = False
    translations: dict[str, str] = field(default_factory=dict)
    """The platform's own heading for each English one."""
    preamble: list[list[str]] = field(default_factory=list)
    """The rows above the header."""

    @property
    def is_for_one_assignment(self) -> bool:
        return self.platform in (Platform.MOODLE, Platform.SAKAI)

    def heading_for(self, english: str) -> str:
        return self.translations.get(english, english)

    def person(self, member: Member) -> Person:
        """As a download would name them. Brightspace's has ids that its roster lacks."""
        platform = Platform.FOLDER if self.platform is Platform.BRIGHTSPACE else self.platform
        is_blind = platform is Platform.MOODLE and not member.name
        name = "Participant" if is_blind else member.name
        return Person(platform, member.account, name, member.email, is_anonymous=is_blind)

    def find(self, person: Person) -> Member | None:
        """By account, and never by name. One platform's number 12 is not another's."""
        if person.is_group or (person.is_anonymous and person.platform is not self.platform):
            return None
        by_account = (
            (person.platform is self.platform and self.platform is not Platform.BRIGHTSPACE)
            or person.platform is Platform.FOLDER
            or (self.platform is Platform.FOLDER and person.platform is Platform.CANVAS)
        )
        if by_account and (member := self._accounts.get(comparable(person.account))):
            return member
        logins = (person.account * (not person.platform.is_numbered), person.email, person.number)
        return next((self._logins[x] for x in map(comparable, logins) if x in self._logins), None)

    def group_called(self, name: str) -> list[Member]:
        return self._groups.get(letters_of(name), []) if self._groups else []

    def is_own_email(self, member: Member) -> bool:
        """Some sites give many students the same address."""
        return self._logins.get(comparable(member.email)) is member

    @cached_property
    def _accounts(self) -> dict[str, Member]:
        return {comparable(member.account): member for member in self.members}

    @cached_property
    def _logins(self) -> dict[str, Member]:
        has_logins = not self.platform.is_numbered
        pairs = [
            (login, member)
            for member in self.members
            for login in set(map(comparable, [*member.logins, member.account * has_logins]))
        ]
        counts = Counter(login for login, _ in pairs)
        return {login: member for login, member in pairs if login and counts[login] == 1}

    @cached_property
    def _groups(self) -> dict[str, list[Member]]:
        groups = defaultdict(list)
        for member in self.members:
            if letters_of(member.group) and not member.has_left:
                groups[letters_of(member.group)].append(member)
        return groups


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", heading.casefold().replace("e-mail", "email")))


def comparable(account: str) -> str:
    # Spreadsheets drop leading zeros.
    return account.casefold().lstrip("0")
