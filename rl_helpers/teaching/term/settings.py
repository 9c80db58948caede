"""The class folder's settings.yml. The template beside this file says what each setting means."""

import re
import zoneinfo
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta, tzinfo
from pathlib import Path

from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.term import amounts
from rl_helpers.teaching.term.amounts import Penalty
from rl_helpers.teaching.term.outline import Item, read_outline

FILE = "settings.yml"
TEMPLATE = Path(__file__).with_name(FILE)
_OF_THE_CLASS = ("time_zone", "late_penalty", "grace", "partners", "same_person", "dismissed")
_OF_A_CHAPTER = (
    *("due", "late_penalty", "weight", "out_of", "points", "dropped"),
    *("extensions", "late", "excused", "partners", "attempts", "owners"),
)

StudentFinder = Callable[[Item], str]


@dataclass
class ChapterSettings:
    """Students are named by their ids. A file's name is an Item, to be looked up later."""

    due: datetime | None = None
    late_penalty: Penalty | None = None
    weight: float = 1.0
    out_of: float | None = None
    points: dict[str, float] = field(default_factory=dict)
    """By graded cell. One that is dropped has none."""
    dropped: set[str] = field(default_factory=set)
    extensions: dict[str, timedelta | datetime] = field(default_factory=dict)
    late: dict[str, timedelta] = field(default_factory=dict)
    excused: set[str] = field(default_factory=set)
    partners: list[list[str]] = field(default_factory=list)
    attempts: dict[str, Item] = field(default_factory=dict)
    owners: list[tuple[Item, list[str]]] = field(default_factory=list)


@dataclass
class Settings:
    time_zone: tzinfo | None = None
    grace: timedelta = timedelta()
    same_person: list[list[Item]] = field(default_factory=list)
    dismissed: set[str] = field(default_factory=set)
    chapters: dict[str, ChapterSettings] = field(default_factory=dict)
    defaults: ChapterSettings = field(default_factory=ChapterSettings)

    def of(self, chapter: str) -> ChapterSettings:
        return self.chapters.get(chapter, self.defaults)


def read_settings(
    class_dir: Path, sources: Mapping[str, Release], student: StudentFinder = lambda x: x.text
) -> Settings:
    given = {
        key.text: value
        for key, value in read_outline(class_dir / FILE).pairs()
        if _is_at_the_top(key, sources) and not value.is_empty
    }
    settings = Settings()
    if zone := given.get("time_zone"):
        settings.time_zone = _zone(zone)
    if grace := given.get("grace"):
        settings.grace = grace.read(amounts.duration)
    if penalty := given.get("late_penalty"):
        settings.defaults.late_penalty = penalty.read(amounts.penalty)
    if partners := given.get("partners"):
        settings.defaults.partners = _partners(partners, student)
    if same := given.get("same_person"):
        settings.same_person = _groups(same)
    if dismissed := given.get("dismissed"):
        settings.dismissed = {item.read(_code) for item in dismissed.items()}
    for chapter in (x for x in given if x in sources):
        settings.chapters[chapter] = _chapter(given[chapter], sources[chapter], settings, student)
    return settings


def _is_at_the_top(key: Item, sources: Mapping[str, Release]) -> bool:
    if key.text in _OF_A_CHAPTER and key.text not in _OF_THE_CLASS:
        key.refuse(f"`{key.text}` belongs under a chapter's name, and is indented")
    return bool(key.one_of([*_OF_THE_CLASS, *sources], "a setting or a chapter"))


def _chapter(
    block: Item, source: Release, general: Settings, student: StudentFinder
) -> ChapterSettings:
    own = ChapterSettings(
        late_penalty=general.defaults.late_penalty, partners=general.defaults.partners
    )
    zone = general.time_zone
    for key, value in block.pairs():
        name = key.one_of(_OF_A_CHAPTER, "a setting of a chapter")
        if value.is_empty and name != "partners":
            continue
        match name:
            case "due":
                own.due = value.read(lambda text: amounts.moment(text, zone))
            case "late_penalty":
                own.late_penalty = value.read(amounts.penalty)
            case "weight":
                own.weight = value.read(amounts.number)
            case "out_of":
                own.out_of = value.read(amounts.number) or value.refuse("a scale cannot be 0")
            case "points":
                own.points = {_cell(x, source): y.read(amounts.number) for x, y in value.pairs()}
            case "dropped":
                own.dropped = {cell for x in value.items() for cell in _cells(x, source)}
            case "extensions":
                own.extensions = {student(x): _extension(y, zone) for x, y in value.pairs()}
            case "late":
                own.late = {student(x): _lateness(y) for x, y in value.pairs()}
            case "excused":
                own.excused = set(map(student, value.items()))
            case "partners":
                own.partners = _partners(value, student)
            case "attempts":
                own.attempts = {student(x): y for x, y in value.pairs()}
            case "owners":
                own.owners = [(x, _owners(y, student)) for x, y in value.pairs()]
    own.points |= dict.fromkeys(own.dropped, 0.0)
    return own


def _cells(item: Item, source: Release) -> list[str]:
    """The graded cells of an exercise or a question."""
    cells: dict[str, list[str]] = {}
    for key, part in source.graded.items():
        cells.setdefault(source.answer_to(part) or key, []).append(key)
    if item.text in source.graded:
        return [item.text]
    return cells[item.one_of(cells, f"an exercise or a question of {source.chapter}")]


def _cell(item: Item, source: Release) -> str:
    first, *others = _cells(item, source)
    if others:
        item.refuse(f"`{item.text}` has several tests. Name one of them, such as `{first}`")
    return first


def _zone(item: Item) -> tzinfo:
    try:
        return zoneinfo.ZoneInfo(item.text)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        what = "a time zone, such as America/New_York"
        return zoneinfo.ZoneInfo(item.one_of(sorted(zoneinfo.available_timezones()), what))


def _code(text: str) -> str:
    if not (found := re.fullmatch("(?:flag )?([0-9a-f]{6})", text.lower())):
        raise ValueError("the code of a flag, which has six letters and digits")
    return found[1]


def _extension(item: Item, zone: tzinfo | None) -> timedelta | datetime:
    if re.search(r"\d[-/]\d", item.text):
        return item.read(lambda text: amounts.moment(text, zone))
    return item.read(amounts.duration)


def _lateness(item: Item) -> timedelta:
    return timedelta() if item.text.lower() in ("no", "0") else item.read(amounts.duration)


def _owners(item: Item, student: StudentFinder) -> list[str]:
    if item.is_empty:
        item.refuse("name the file's owner, or write `nobody`")
    return [student(x) for x in item.items() if x.text != "nobody"]


def _groups(item: Item) -> list[list[Item]]:
    groups = [group.items() for group in item.items()]
    for group in (x for x in groups if len(x) < 2):
        (group or [item])[0].refuse("each line needs at least two names, as in `- [one, another]`")
    return groups


def _partners(item: Item, student: StudentFinder) -> list[list[str]]:
    groups, seen = [], set()
    for names in _groups(item):
        groups.append(list(map(student, names)))
        for name, found in zip(names, groups[-1]):
            if found in seen:
                name.refuse(f"{found} is listed as a partner twice")
            seen.add(found)
    return groups
