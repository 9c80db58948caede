"""ILIAS: `<title>/Submissions/[Team <id>/]<Last>_<First>_<login>_<user id>/<file>`."""

import re
from collections import defaultdict
from collections.abc import Iterator

from rl_helpers.teaching.intake.archives import Parts
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.platforms.common import Claim, Survey

_FOLDER = re.compile(r"([^\d_]+)_([^\d]+)_([^_]+)_([1-9]\d*)")
_TEAM = re.compile(r"Team[ _]\d+")
_LATE = re.compile(r"(?i)(late[ _]submission|versp\w+tete[ _]abgabe)[ _]-[ _]")
_COLLECTIONS = ("submissions", "abgaben")


def read(survey: Survey) -> Iterator[Claim]:
    found = [x for x in survey.matching(_FOLDER) if x[0].is_folder or x[1] < len(x[0].parts) - 1]
    around = {x.casefold() for entry, depth, _ in found for x in entry.parts[:depth]}
    ids, folders = {x[2][4] for x in found}, {x[2][0] for x in found}
    is_inside = around.union([survey.path.name.casefold()]).intersection(_COLLECTIONS)
    if not survey.is_forced and not (is_inside and len(ids) == len(folders)):
        return
    teams: dict[Parts, dict[Person, None]] = defaultdict(dict)
    for entry, depth, match in found:
        if depth and _TEAM.fullmatch(entry.parts[depth - 1]):
            teams[entry.parts[:depth]][_person(match)] = None
    for entry, depth, match in found:
        person, *others = teams.get(entry.parts[:depth]) or [_person(match)]
        late = _LATE.match(name := entry.parts[-1])
        upload = Upload(
            entry, person, name[late.end() if late else 0 :], late=bool(late), others=(*others,)
        )
        is_peers = any(part.startswith("Feedback_files") for part in entry.parts[:depth])
        yield Claim(entry, depth, None if is_peers else upload)


def _person(match: re.Match[str]) -> Person:
    name = f"{match[2]} {match[1]}".replace("_", " ")
    return Person(Platform.ILIAS, match[4], name, number=match[3])
