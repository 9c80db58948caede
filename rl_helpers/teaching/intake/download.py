"""Everything that a download holds: submissions, perhaps a roster, and what was left aside."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from rl_helpers.teaching.errors import CourseError, Unreadable
from rl_helpers.teaching.intake import archives, folders, layouts
from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.hand_ins import Content
from rl_helpers.teaching.intake.origins import Person, Platform, Upload
from rl_helpers.teaching.intake.releases import Release
from rl_helpers.teaching.intake.roster_files import read_roster
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.intake.sorting import Arrival, Sorter
from rl_helpers.teaching.notes import counted, listed
from rl_helpers.teaching.platforms.common import LayoutInDoubt, Survey

_SPREADSHEETS = (".csv", ".tsv", ".xlsx", ".xls")


@dataclass(frozen=True)
class Hints:
    """What the instructor has said about a download, and what the class folder knows."""

    layout: Platform | None = None
    chapter: str | None = None
    student: str | None = None
    is_known: Callable[[Person], bool] = lambda person: False
    contents: Mapping[str, Content] = field(default_factory=dict)


@dataclass(frozen=True)
class Download:
    arrivals: list[Arrival] = field(default_factory=list)
    roster: Roster | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def reading(self) -> str:
        """What was understood."""
        owners = Counter(x.platform for x in {x.upload.person for x in self.arrivals})
        kinds = (
            f"{counted(n, 'sender')} in the layout of {x.label}" for x, n in owners.most_common()
        )
        return f"Found files from {listed(kinds)}."


def open_download(
    path: Path,
    releases: Mapping[str, Release],
    staging: Path,
    leave_out: Path | None = None,
    hints: Hints = Hints(),
) -> Download:
    """The submissions can be read for as long as `staging` exists."""
    listing = archives.unpack(path, staging, leave_out)
    try:
        uploads, others, remarks = _uploads(listing.entries, path, releases, hints)
        roster, warnings = _roster_among(others, uploads)
        warnings = [*listing.refused, *warnings, *remarks]
        if not uploads:
            raise CourseError(" ".join([f"{path} holds no submissions.", *warnings[:10]]))
        arrivals = Sorter(releases, hints.contents).sort(uploads, hints.chapter)
        if not hints.layout and not hints.student:
            _refuse_a_class_in_one(arrivals, hints)
    except LayoutInDoubt as doubt:
        raise CourseError(
            f"The layout of {path} is in doubt: {doubt}. Nothing was changed. Say which it is with "
            f"--layout and one of: {', '.join(Platform)}. In `folder`, each file or folder is "
            "named after its student, and in `classroom` each file is another student's."
        ) from None
    for arrival in arrivals:
        is_one_file = len(listing.entries) == 1 and path.is_file() and path.suffix != ".zip"
        is_named = arrival.hand_in.platform is Platform.FOLDER
        arrival.hand_in.came_alone = bool(hints.student) or (is_one_file and is_named)
    return Download(arrivals, roster, warnings)


def _uploads(
    entries: list[Entry], path: Path, releases: Mapping[str, Release], hints: Hints
) -> tuple[list[Upload], list[Entry], list[str]]:
    if hints.student:
        person = Person(Platform.FOLDER, hints.student)
        found, others = folders.from_folders(entries, -1, path, releases)
        return [replace(x, person=person, caveat="") for x in found], others, []
    depth = folders.student_depth(entries, path, releases)
    survey = Survey(entries, path, max(depth, 0), releases, hints.is_known)
    uploads, others = layouts.from_platforms(survey, hints.layout)
    # The folders around a platform's files are nobody's.
    around = {x.entry.parts[:end] for x in uploads for end in range(len(x.entry.parts))}
    others = [entry for entry in others if entry.parts not in around]
    beside = [x for x in others if x.parts[:-1] in around and not folders.may_be_work(x)]
    beside = [entry for entry in beside if not entry.is_folder or len(entry.parts) <= depth]
    others = [entry for entry in others if entry not in beside]
    if uploads and others:  # what is left is judged by itself, but never from further out
        depth = max(depth, 0)
    in_folders, others = folders.from_folders(others, depth, path, releases)
    wrappers = {x.entry.parts[:depth] for x in in_folders if depth > 0}
    remarks = [
        f"Each entry of {'/'.join(wrapper)}/ was taken as one student's."
        for wrapper in sorted(wrappers)
        if wrapper[-1].lower() not in folders.COLLECTIONS
    ]
    return uploads + in_folders, [x for x in beside + others if not x.is_folder], remarks


def _roster_among(
    entries: Sequence[Entry], uploads: list[Upload]
) -> tuple[Roster | None, list[str]]:
    roster, warnings = None, []
    for entry in entries:
        try:
            if roster or entry.suffix not in _SPREADSHEETS:
                raise Unreadable(entry.refusal or "belongs to no student")
            found = read_roster(entry.read())
            if not any(found.find(x.person) or found.group_called(x.person.name) for x in uploads):
                raise Unreadable("lists none of these students")
            roster = found
            warnings.append(f"{entry.name} was taken as the roster.")
        except Unreadable as reason:
            warnings.append(f"Left aside: {entry.name} {reason}.")
    return roster, warnings


def _refuse_a_class_in_one(arrivals: Sequence[Arrival], hints: Hints) -> None:
    """A folder of files that all have the chapter's name looks like one student's."""
    person, *others = {arrival.upload.person for arrival in arrivals}
    contents = {x.hand_in.content for x in arrivals if not x.hand_in.problem}
    versions = max(Counter(x.chapter for x in contents).values(), default=0)
    if (
        not others
        and person.platform is Platform.FOLDER
        and versions > 2
        and not hints.is_known(person)
    ):
        raise LayoutInDoubt(f"it holds {versions} different notebooks, all under {person.account}")
