"""Blackboard: `<title>_<username>_attempt_<time>_<file>`, and a receipt for each attempt."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, timezone

from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.platforms.common import Claim, Grade, Survey, Table, inner_name

_NAME = re.compile(r"(.+?)_([^\W\d_]+)_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
_ATTEMPT = {
    "attempt",
    "poging",
    "tentative",
    "tentativa",
    "tentativo",
    "intento",
    "versuch",
    "尝试",
}
_HOURS = {
    **{"UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2},
    **{"EET": 2, "EEST": 3, "SAST": 2, "SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AWST": 8},
    **{"ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "HST": -10},
    **{"AKST": -9, "AKDT": -8, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "CST": -6, "CDT": -5},
    **{"EST": -5, "EDT": -4},
}


def read(survey: Survey) -> Iterator[Claim]:
    found = list(survey.matching(_NAME))
    receipts = {
        match.group(1, 2, 3): decode(entry.read()).text + "\n"
        for entry, depth, match in found
        if not match[4] and entry.path and depth == len(entry.parts) - 1
    }
    words = _ATTEMPT | {word.casefold() for _, word, _ in receipts}
    found = [x for x in found if survey.is_forced or x[2][2].casefold() in words]
    people = _people({match[1] for _, _, match in found}, {k[0]: x for k, x in receipts.items()})
    for entry, depth, match in found:
        try:
            time = datetime.strptime(match[3], "%Y-%m-%d-%H-%M-%S")
        except ValueError:
            continue
        time = time.replace(tzinfo=_zone(receipts.get(match.group(1, 2, 3), "")))
        person, name = people[match[1]], inner_name(entry, depth, match[4])
        file = entry if match[4] else replace(entry, is_folder=True)  # a receipt holds no work
        title = match[1].removesuffix(f"_{person.account}")
        yield Claim(entry, depth, Upload(file, person, name, time, title=title))


def _people(prefixes: set[str], receipts: dict[str, str]) -> dict[str, Person]:
    """Titles and usernames may both hold `_`; only a receipt tells them apart for sure."""
    people, titles = {}, set()
    for prefix, text in receipts.items():
        line = re.match(r"[^:：\n]+[:：] *(.*) \((.+)\) *\n", text)
        if line and prefix.endswith(f"_{line[2]}"):
            people[prefix] = Person(Platform.BLACKBOARD, line[2], line[1])
            titles.add(prefix.removesuffix(line[2]))
    columns = zip(*(prefix.split("_") for prefix in prefixes))
    shared = next((i for i, column in enumerate(columns) if len(set(column)) > 1), 0)
    for prefix in prefixes - people.keys():
        guess = "_".join(prefix.split("_")[shared or -1 :])
        account = next((prefix[len(x) :] for x in sorted(titles) if prefix.startswith(x)), guess)
        people[prefix] = Person(Platform.BLACKBOARD, account)
    return people


def _zone(receipt: str) -> timezone | None:
    head = "\n".join(receipt.splitlines()[:5])  # the student's own comment comes later
    found = re.search(r"(?m)\d:\d\d.*\b([A-Z]{3,4})(?:([-+])(\d\d?):?(\d\d)?)? *$", head)
    if not found or found[1] not in _HOURS or (found[1] == "CST" and not head.startswith("Name")):
        return None  # CST is China's too
    offset = timedelta(hours=int(found[3] or 0), minutes=int(found[4] or 0))
    return timezone(timedelta(hours=_HOURS[found[1]]) + (-offset if found[2] == "-" else offset))


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    heading = roster.heading_for("Username") if roster else "Username"
    return [[heading, column], *([x.person.account, x.score] for x in grades)]
