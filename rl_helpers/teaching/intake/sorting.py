"""Sorting what each student uploaded: which files matter, and which chapter each is for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.files import digest
from rl_helpers.teaching.intake import folders
from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.intake.hand_ins import UNKNOWN_CHAPTER, Content, HandIn, id_of
from rl_helpers.teaching.intake.origins import Platform, Upload
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.releases import Release, guess_chapter, recognise
from rl_helpers.teaching.intake.suspicions import is_master

SECRET_FILE = "submission_secret.txt"
_HELPER_BYTES = 1_000_000
_WORKSPACE = 3
"""So many untouched chapters at once are a copy of the course, and not that many submissions."""


@dataclass
class Arrival:
    """A hand-in, while its files are still in the download."""

    hand_in: HandIn
    upload: Upload
    helpers: dict[str, Entry] = field(default_factory=dict)
    """The Python files that came with the notebook."""


def helper_files(entries: Mapping[str, Entry]) -> dict[str, str]:
    """The text of the Python files that a notebook could import."""
    found, room = {}, _HELPER_BYTES
    for name, entry in entries.items():
        with suppress(Unreadable):
            if name.removesuffix(".py").isidentifier() and len(data := entry.read()) <= room:
                found[name], room = decode(data).text, room - len(data)
    return found


def content_of(data: bytes, is_script: bool, releases: Mapping[str, Release]) -> Content:
    cells, _ = read_cells(data, is_script)
    release = recognise(cells, releases.values())
    sources = digest([cell.source for cell in cells])[:16]
    return Content(release.chapter, sources, not release.is_untouched_in(cells), is_master(cells))


class Sorter:
    def __init__(self, releases: Mapping[str, Release], known: Mapping[str, Content]) -> None:
        """`known` has the content of the files that were read before, by their digests."""
        self._releases, self._known = releases, known

    def sort(self, uploads: Sequence[Upload], due: str | None) -> list[Arrival]:
        """Without `due`, the chapters due are those that most of the class has worked on."""
        by_student: dict[str, list[Upload]] = defaultdict(list)
        for upload in uploads:
            by_student[upload.person.key()].append(upload)
        looks = {key: self._look_through(own) for key, own in by_student.items()}
        chapters = [due] if due else _chapters_due(list(looks.values()))
        arrivals = [
            x for key in sorted(looks) for x in _of_student(looks[key], chapters, bool(due))
        ]
        for arrival in arrivals:
            _complete(arrival, by_student[arrival.upload.person.key()])
        return arrivals

    def _look_through(self, uploads: list[Upload]) -> list[Arrival]:
        own = (folders.TIMESTAMP_FILE, SECRET_FILE)
        files = [x for x in uploads if not x.entry.is_folder and x.file_name not in own]
        looks = [self._look(upload) for upload in files if upload.entry.suffix != ".py"]
        if all(look.hand_in.problem for look in looks):
            looks += [self._look(upload) for upload in files if upload.entry.suffix == ".py"]
        last = uploads[-1]
        return looks or [_arrival(last, "", Content(last.filed_under), "came with no notebook")]

    def _look(self, upload: Upload) -> Arrival:
        """The cells are not kept, so memory stays flat."""
        data = b""
        try:
            data = upload.entry.read()
            known = self._known.get(file_digest := digest(data))
            content = known or content_of(data, upload.entry.suffix == ".py", self._releases)
            return _arrival(upload, file_digest, content)
        except Unreadable as problem:
            traces = decode(data[:200_000]).text + upload.entry.name
            chapter = upload.filed_under or guess_chapter(traces, self._releases.values()) or ""
            return _arrival(upload, digest(data), Content(chapter), str(problem))


def _arrival(upload: Upload, file_digest: str, content: Content, problem: str = "") -> Arrival:
    hand_in = HandIn(
        [upload.person, *upload.others],
        upload.entry.name,
        file_digest,
        content,
        problem and f"{upload.entry.name} {problem}.",
        upload.time,
        upload.serial,
        upload.late,
        folders.copy_number(upload.file_name),
        upload.entry.modified,
        upload.caveat,
        upload.title,
    )
    return Arrival(hand_in, upload)


def _chapters_due(students: list[list[Arrival]]) -> list[str]:
    """The commonest first."""
    readable = [[x.hand_in.content for x in own if not x.hand_in.problem] for own in students]
    held = [{x.chapter for x in own} for own in readable]
    touched = [{x.chapter for x in own if x.is_touched and not x.is_master} for own in readable]
    votes = [x or (y if len(y) < _WORKSPACE else set()) for x, y in zip(touched, held)]
    votes = list(filter(None, votes if any(votes) else held))
    counts = Counter(chapter for own in votes for chapter in sorted(own))
    return [chapter for chapter, count in counts.most_common() if count > len(votes) / 2]


def _of_student(looks: list[Arrival], due: list[str], is_told: bool) -> Iterator[Arrival]:
    readable: dict[str, list[Arrival]] = defaultdict(list)
    for look in (x for x in looks if not x.hand_in.problem):
        readable[look.hand_in.chapter].append(look)
    has_what_is_due = any(chapter in readable for chapter in due)
    is_for_one = is_told or looks[0].hand_in.platform is not Platform.FOLDER
    idle = [
        chapter
        for chapter, versions in readable.items()
        if not any(
            x.hand_in.content.is_touched and not x.hand_in.content.is_master for x in versions
        )
    ]
    for chapter, versions in readable.items():
        # A student who zips a whole workspace has not handed in its untouched chapters.
        if (
            has_what_is_due
            and chapter not in due
            and (is_told or (chapter in idle and (is_for_one or len(idle) >= _WORKSPACE)))
        ):
            continue
        for look in versions:
            expected = "" if is_told else look.upload.filed_under
            if not expected and due and chapter not in due and (is_for_one or not has_what_is_due):
                expected = due[0]
            if expected and expected != chapter:
                look.hand_in.instead_of, look.hand_in.is_extra = expected, expected in readable
            yield look

    broken = [look for look in looks if look.hand_in.problem]
    if readable:  # a PDF or a data file beside a notebook is no trouble
        first = min(_moment(x.hand_in) for own in readable.values() for x in own)
        broken = [look for look in broken if _matters(look, first)]
    guesses = [*due[:is_told], *(x.hand_in.chapter for x in broken if not readable)]
    guesses += [*(x for x in due if x in readable), *readable, *due, UNKNOWN_CHAPTER]
    for look in broken:
        hand_in, chapter = look.hand_in, "" if is_told else look.hand_in.chapter
        # A file with no trace of the course, beside a notebook, is only worth a remark.
        hand_in.is_extra = not hand_in.chapter and not look.upload.entry.refusal
        hand_in.content = replace(hand_in.content, chapter=chapter or next(filter(None, guesses)))
        yield look


def _moment(hand_in: HandIn) -> float:
    return hand_in.time.timestamp() if hand_in.time else 0.0


def _matters(broken: Arrival, first_readable: float) -> bool:
    suffix = broken.upload.entry.suffix
    is_later = _moment(broken.hand_in) > first_readable
    return suffix in (".ipynb", ".zip") or (is_later and suffix == ".pdf")


def _complete(arrival: Arrival, uploads: list[Upload]) -> None:
    notebook, hand_in = arrival.upload, arrival.hand_in
    beside = {
        # Canvas calls a repeat `name-1.py`.
        re.sub(r"-\d+\.py$", ".py", upload.file_name): upload.entry
        for upload in sorted(uploads, key=lambda upload: upload.serial)
        if upload is not notebook
        and upload.entry.parts[:-1] == notebook.entry.parts[:-1]
        and upload.time == notebook.time
    }
    if not hand_in.problem:
        arrival.helpers = {name: x for name, x in beside.items() if name.endswith(".py")}
    if SECRET_FILE in beside and beside[SECRET_FILE].path:
        hand_in.secret = decode(beside[SECRET_FILE].read()).text[:1000]
    # Some files are told apart only by a folder around the download, or by the instructor.
    owner = notebook.person.account
    place = hand_in.file if owner in hand_in.file or hand_in.serial else f"{owner}/{hand_in.file}"
    hand_in.id = id_of(place, hand_in.digest, helper_files(arrival.helpers))
