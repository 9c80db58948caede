"""Who handed in a file, when only a folder or the file's own name says so."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

from rl_helpers.teaching.intake.archives import Entry
from rl_helpers.teaching.intake.decoding import decode
from rl_helpers.teaching.intake.origins import Person, Platform, Upload, parse_time

TIMESTAMP_FILE = "timestamp.txt"
_COPY = re.compile(r"(?: ?\((\d+)\)|-Copy(\d+)| - Copy| copy)$")
_WORK = (".ipynb", ".py", ".zip", ".pdf", ".html", ".docx", ".rar", ".7z", ".gz", ".tgz", ".tar")
_DATE = re.compile(
    r"[-_ ]+(20\d\d([-_.]?\d\d){2}|\d\d?[-_.]\d\d?[-_.]20\d\d)([-_ T][-_.\d]+)?(?=$|[-_ ])"
)
NAMELESS = "The file's name does not say whose it is."
COLLECTIONS = ("submitted", "submissions")


def stem(name: str) -> str:
    endings = "|".join(map(re.escape, (*_WORK, ".json", ".txt")))
    return re.sub(f"(?i)(?<=.)({endings})+$", "", name)


def bare_stem(name: str) -> str:
    return _COPY.sub("", stem(name))


def copy_number(name: str) -> int:
    """2 for `name (2).ipynb`, as browsers and Jupyter number repeats; otherwise 0."""
    match = _COPY.search(stem(name))
    return int(match[1] or match[2] or 1) if match else 0


def chapter_named(name: str, chapters: Collection[str]) -> str:
    return bare_stem(name) if bare_stem(name) in chapters else ""


def student_depth(entries: Sequence[Entry], download: Path, chapters: Collection[str]) -> int:
    """How many folders are wrapped around the students. It is -1 if the download is one's work."""
    paths = [x.parts for x in entries if may_be_work(x)]
    depth = 0
    while paths and all(len(x) > depth + 1 and x[depth] == paths[0][depth] for x in paths):
        depth += 1
    names = {path[depth] for path in paths}
    if not names:
        return 0
    stems = {stem(x[depth]) for x in paths if len(x) > depth + 1 or not x[-1].endswith(".py")}
    named = [chapter_named(name, chapters) for name in stems]
    if len(named) > 1 and all(named) and all(len(path) > depth + 2 for path in paths):
        return depth + 1  # <chapter>/<student>/<file>
    # Loose copies of one chapter are several students' work; in a folder, they are one's.
    is_workspace = all(named) and len(set(named)) == len(named)
    is_one_students = is_workspace or (depth > 0 and 2 * sum(map(bool, named)) >= len(named))
    if len(stems) > 1 and not is_one_students:
        return depth
    # One student: the name before the chapter's, or else the first that is not a collection's.
    chain = [*paths[0][:depth], max(names, key=lambda name: chapter_named(name, chapters))]
    for level, name in enumerate(chain):
        if chapter_named(name, chapters):
            return level - 1
    wrappers = (*COLLECTIONS, stem(download.name).lower())
    return next((i for i, x in enumerate(chain) if stem(x).lower() not in wrappers), 0)


def from_folders(
    entries: Sequence[Entry], depth: int, download: Path, chapters: Collection[str]
) -> tuple[list[Upload], list[Entry]]:
    """The uploads, and the files that belong to nobody."""
    times = {
        entry.parts[:-1]: parse_time(decode(entry.read()).text)
        for entry in entries
        if entry.parts[-1] == TIMESTAMP_FILE and entry.path
    }
    uploads, others = [], []
    for entry in entries:
        is_loose = len(entry.parts) == depth + 1 and not entry.is_folder
        if len(entry.parts) <= depth or (is_loose and not may_be_work(entry)):
            others += [entry] * (not entry.is_folder)
            continue
        account = _owner(download, chapters) if depth < 0 else entry.parts[depth]
        if is_loose or account.lower().endswith(".zip"):
            account = _account_in(account, chapters)
        folders = reversed(entry.parts[: None if entry.is_folder else -1])
        uploads.append(
            Upload(
                entry,
                Person(Platform.FOLDER, account or entry.parts[depth]),
                entry.parts[-1],
                times.get(entry.parts[:-1]),
                filed_under=next((x for x in folders if x in chapters), ""),
                caveat=NAMELESS if chapter_named(account, chapters) else "",
            )
        )
    return uploads, others


def _account_in(file_name: str, chapters: Collection[str]) -> str:
    """Without a date or a chapter's name, which would make a new student of every week's file."""
    account = _DATE.sub("", bare_stem(file_name))
    for chapter in (x for x in chapters if x in account):
        account = account.removeprefix(chapter).removesuffix(chapter).strip("-_ .")
    return account or stem(file_name)


def may_be_work(entry: Entry) -> bool:
    return not entry.is_folder and (entry.suffix in _WORK or ".ipynb." in entry.parts[-1].lower())


def _owner(download: Path, chapters: Collection[str]) -> str:
    names = [stem(name) for name in reversed(download.resolve().parts[1:])]
    return next((name for name in names if not chapter_named(name, chapters)), download.name)
