"""The rosters that a class has been given. A worksheet is one chapter's, and the rest are all's."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.rosters import Member, Roster
from rl_helpers.teaching.store import Store

FOLDER = "_rosters"
Place = tuple[Platform, str]
"""With the chapter, if the roster is for one alone."""


class ClassLists:
    def __init__(self, store: Store) -> None:
        self._store, self._changed = store, set[Place]()
        self.rosters: dict[Place, Roster] = {}
        for name in store.names(FOLDER):
            roster = roster_from(store.load(FOLDER, name))
            self.rosters[roster.platform, name.partition("-")[2]] = roster

    def of(self, platform: Platform, chapter: str) -> Roster | None:
        return self.rosters.get((platform, chapter)) or self.rosters.get((platform, ""))

    def places(self, chapter: str) -> list[Place]:
        return [place for place in self.rosters if place[1] in ("", chapter)]

    def add(self, rosters: Sequence[Roster], chapter: str = "") -> None:
        """Several of one platform are sections of the class. Nobody is forgotten."""
        place = rosters[0].platform, chapter
        earlier = self.rosters[place].members if place in self.rosters else []
        members = {x.account: replace(x, has_left=True) for x in earlier}
        members |= {x.account: x for roster in rosters for x in roster.members}
        self.rosters[place] = replace(
            rosters[0],
            headings=list(dict.fromkeys(x for roster in rosters for x in roster.headings)),
            members=sorted(members.values(), key=lambda member: member.has_left),
            points={x: y for roster in rosters for x, y in roster.points.items()},
        )
        self._changed.add(place)

    def save(self) -> None:
        for place in self._changed:
            self._store.save(FOLDER, "-".join(filter(None, place)), self.rosters[place])


def roster_from(stored: dict[str, Any]) -> Roster:
    converted: dict[str, Any] = {
        "platform": Platform(stored["platform"]),
        "members": [Member(**member) for member in stored["members"]],
    }
    return Roster(**(stored | converted))
