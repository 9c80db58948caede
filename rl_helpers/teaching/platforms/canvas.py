"""Canvas: `<name>[_LATE]_<user id>_<attachment id>_<file>`."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from rl_helpers.teaching.intake import folders
from rl_helpers.teaching.intake.archives import Entry, Parts
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.notes import listed
from rl_helpers.teaching.platforms.common import (
    Claim,
    Grade,
    LayoutInDoubt,
    Survey,
    Table,
    first_match,
    inner_name,
)

_NAMED = re.compile(
    r"(?P<name>.*?)_(?P<late>LATE_|late_)?(?P<user>[1-9]\d*)_"
    r"(?P<rest>(?P<serial>[1-9]\d*)_(?P<file>.+)|text\.html|link\.html)"
)
_ANONYMOUS = re.compile(
    r"(?P<late>LATE_)?(?P<name>anon)_(?P<user>[A-Za-z0-9]{5})_"
    r"(?P<rest>(?P<serial>[1-9]\d*)_(?P<file>.+)|text\.html|link\.html)"
)
_DATED = re.compile(
    r"20\d\d_1?\d_.*|[123]?\d_[123]?\d_20\d\d(\D.*)?|20\d\d[01]\d[0-3]\d_\d{4,6}_.*"
)


def read(survey: Survey) -> Iterator[Claim]:
    by_folder: dict[Parts, list[Claim]] = defaultdict(list)
    for entry in survey.entries:
        if claim := _claim(entry, survey):
            by_folder[entry.parts[: claim.depth]].append(claim)
    for folder, claims in by_folder.items():
        if survey.is_forced or _is_canvas(folder, claims, survey):
            yield from claims


def _claim(entry: Entry, survey: Survey) -> Claim | None:
    if not (found := first_match(_ANONYMOUS, entry.parts) or first_match(_NAMED, entry.parts)):
        return None
    depth, match = found
    if match["rest"].startswith(tuple(survey.chapters)):
        return None  # `ann_7_10_alphago`
    person = Person(
        Platform.CANVAS, match["user"], match["name"], is_anonymous=match.re is _ANONYMOUS
    )
    name, serial = inner_name(entry, depth, match["file"]), int(match["serial"] or 0)
    return Claim(entry, depth, Upload(entry, person, name, serial=serial, late=bool(match["late"])))


def _is_canvas(folder: Parts, claims: list[Claim], survey: Survey) -> bool:
    """Other people's file names hold numbers too, so the folder is judged as a whole."""
    depth, uploads = len(folder), [x.upload for x in claims if x.upload]
    names: dict[str, set[str]] = defaultdict(set)
    for upload in uploads:
        names[upload.person.account].add(upload.person.name)
    own = {x.entry.parts[depth] for x in claims}
    dated = [x for x in own if _DATED.fullmatch(re.sub(r"^\D*_", "", x))]
    if (depth > survey.top and len(names) < 2) or 2 * len(dated) > len(own):
        return False
    shared = {user: found for user, found in names.items() if len(found) > 1}
    if 2 * sum(map(len, shared.values())) > sum(map(len, names.values())):
        return False
    for user, found in shared.items():
        raise LayoutInDoubt(
            f"it looks like Canvas's, but {listed(sorted(found))} share the id {user}"
        )
    if 2 * sum(survey.is_known(x.person) for x in uploads) >= len(uploads):
        return True
    loose = (x for x in survey.entries if x.parts[:-1] == folder and folders.may_be_work(x))
    if len({x.parts[depth] for x in loose} - own) > len(own):
        return False
    notebooks = {
        re.sub(r"(-\d+)?\.ipynb$", "", x.file_name) for x in uploads if _is_loose(x, depth)
    }
    if len(names) == 1 and len(notebooks) > 1:
        raise LayoutInDoubt(f"{listed(sorted(own), 3)} are one student's, if they come from Canvas")
    return True


def _is_loose(upload: Upload, depth: int) -> bool:
    return upload.entry.suffix == ".ipynb" and len(upload.entry.parts) == depth + 1


def table(grades: Sequence[Grade], column: str, roster: Roster | None) -> Table:
    copied = ["SIS User ID", "SIS Login ID", "Section"]
    lines = ([x.name, x.person.account, *map(x.copied, copied), x.score] for x in grades)
    return [["Student", "ID", *copied, column], *lines]


def feedback_name(file: str) -> str | None:
    parts = file.split("/")
    _, match = first_match(_ANONYMOUS, parts) or first_match(_NAMED, parts) or (0, None)
    if not match or not match["serial"]:
        return None
    # Canvas takes the first two numbers of the name for the ids.
    name = re.sub(r"\W|_", "", match["name"])
    name = name if re.search(r"\D", name) else "student"
    return f"{name}_{match['user']}_{match['serial']}_feedback.html"
