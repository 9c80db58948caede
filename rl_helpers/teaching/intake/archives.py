"""Listing a download: a folder, a zip with more zips inside, or one file.

Members are unpacked under numbers of our own, so no name in an archive is ever used as a path.
"""

import itertools
import os
import re
import shutil
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path, PurePosixPath

from rl_helpers.teaching.errors import CourseError, Unreadable
from rl_helpers.teaching.intake.decoding import tidy

MEGABYTE = 1_000_000
FILE_BYTES = 50 * MEGABYTE
NESTING = 3
DOWNLOAD_LIMITS = (50_000, 5_000 * MEGABYTE)
INNER_LIMITS = (5_000, 500 * MEGABYTE)
"""Entries and unpacked bytes. Each student's archive has its own, so it can cost nobody else."""

_LONGEST_NAME = 1_000
_CLUTTER = re.compile(r"\..*|__MACOSX|__pycache__|site-packages|Thumbs\.db|desktop\.ini|~\$.*")
_WORTH_READING = {"", ".ipynb", ".py", ".json", ".txt", ".yml", ".csv", ".tsv", ".xlsx", ".xls"}
_COURSES_OWN = {"solutions", "examples", "rl_helpers", "tests", "benchmarks", "docs", "book"}
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)

Parts = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Entry:
    """A file of the download. An archive counts as a folder."""

    parts: Parts
    path: Path | None = None
    modified: float = 0.0
    refusal: str = ""
    is_folder: bool = False
    """Folders are listed too, so that a student whose folder is empty is not forgotten."""

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    @property
    def suffix(self) -> str:
        return _suffix(self.parts[-1])

    def read(self) -> bytes:
        if self.refusal or self.path is None:
            kind = f"a {self.suffix[1:].upper()} file"
            raise Unreadable(self.refusal or f"is {kind}, not a notebook")
        try:
            return self.path.read_bytes()
        except OSError as error:
            raise Unreadable(f"cannot be opened: {error.strerror}") from None


@dataclass
class Listing:
    entries: list[Entry] = field(default_factory=list)
    refused: list[str] = field(default_factory=list)
    """A sentence for each entry that has no place inside the download."""


@dataclass
class _Allowance:
    entries: int
    size: int
    entries_used: int = 0
    size_used: int = 0

    def spend(self, entries: int, size: int) -> None:
        self.entries_used += entries
        self.size_used += size
        if self.entries_used > self.entries:
            raise _PastLimit(f"was refused: it holds more than {self.entries:,} entries")
        if self.size_used > self.size:
            raise _PastLimit(f"was refused: it unpacks to more than {self.size // MEGABYTE:,} MB")


class _PastLimit(Unreadable):
    pass


def unpack(download: Path, staging: Path, leave_out: Path | None = None) -> Listing:
    """List the download, unpacking into `staging` the files that are worth reading."""
    unpacker = _Unpacker(staging)
    try:
        if download.is_dir():
            entries = list(unpacker.folder(download, leave_out))
        elif _is_zip(download.name, download):
            entries = list(unpacker.archive(download, (), _Allowance(*DOWNLOAD_LIMITS), depth=1))
        else:
            entries = list(unpacker.loose_file(download.resolve(), (_clean(download.name),)))
    except Unreadable as error:
        raise CourseError(f"{download} {error}.") from None
    entries = _without_the_courses_own(entries)
    return Listing(sorted(entries, key=lambda entry: entry.parts), unpacker.refused)


def _without_the_courses_own(entries: list[Entry]) -> list[Entry]:
    """A clone of the course holds solved notebooks and examples, which are nobody's work."""

    def holding(name: str) -> set[Parts]:
        return {x.parts[: x.parts.index(name)] for x in entries if name in x.parts[:-1]}

    clones = holding("solutions") & (holding("course") | holding("workspace"))
    return [
        entry
        for entry in entries
        if not any(
            x in _COURSES_OWN and entry.parts[:i] in clones for i, x in enumerate(entry.parts)
        )
    ]


class _Unpacker:
    def __init__(self, staging: Path) -> None:
        self.refused: list[str] = []
        self._places = (staging / str(number) for number in itertools.count())

    def folder(self, root: Path, leave_out: Path | None) -> Iterator[Entry]:
        allowance = _Allowance(*DOWNLOAD_LIMITS)

        def parts_of(path: Path) -> Parts:
            return tuple(map(_clean, path.relative_to(root).parts))

        def cannot_list(error: OSError) -> None:
            self.refused.append(f"{error.filename} cannot be opened: {error.strerror}.")

        for here, folders, names in os.walk(root, onerror=cannot_list):
            folders[:] = [x for x in folders if not _CLUTTER.fullmatch(x)]
            folders[:] = [x for x in folders if Path(here, x).resolve() != leave_out]
            if {"course", "solutions"} <= set(folders):  # a class's clones would pass the limit
                folders[:] = [x for x in folders if x not in _COURSES_OWN]
            allowance.spend(len(folders) + len(names), 0)
            for name in folders + [x for x in names if not _CLUTTER.fullmatch(x)]:
                path = Path(here, name)
                if path.is_symlink():
                    yield Entry(parts_of(path), refusal="was refused: it is a link")
                elif path.is_dir():
                    yield Entry(parts_of(path), is_folder=True)
                else:
                    yield from self.loose_file(path, parts_of(path))

    def loose_file(self, path: Path, parts: Parts) -> Iterator[Entry]:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            yield Entry(parts, refusal="was refused: it is not an ordinary file")
        elif _is_zip(parts[-1], path):
            yield from self._inner_archive(path, parts, None, depth=1)
        elif _suffix(parts[-1]) not in _WORTH_READING:
            yield Entry(parts)
        elif status.st_size > FILE_BYTES:
            yield _too_large(parts)
        else:
            yield Entry(parts, path, status.st_mtime)

    def archive(self, path: Path, at: Parts, allowance: _Allowance, depth: int) -> Iterator[Entry]:
        if depth > NESTING:
            raise _PastLimit(f"was refused: its archives are nested more than {NESTING} deep")
        declared = _declared_entries(path)
        allowance.spend(declared, 0)
        try:
            archive = zipfile.ZipFile(path)
        except (*_ZIP_ERRORS, OSError):
            raise Unreadable("is damaged or cut short, and cannot be opened as a zip") from None
        with archive:
            members = archive.infolist()
            allowance.spend(len(members) - declared, sum(x.file_size for x in members))
            for member in members:
                yield from self._member(archive, member, at, allowance, depth)

    def _inner_archive(
        self, path: Path, parts: Parts, shared: _Allowance | None, depth: int
    ) -> list[Entry]:
        try:
            inside = list(self.archive(path, parts, shared or _Allowance(*INNER_LIMITS), depth))
        except Unreadable as error:
            if shared and isinstance(error, _PastLimit):
                raise
            return [Entry(parts, refusal=str(error))]
        return [Entry(parts, is_folder=True), *inside]

    def _member(
        self,
        archive: zipfile.ZipFile,
        member: zipfile.ZipInfo,
        at: Parts,
        allowance: _Allowance,
        depth: int,
    ) -> Iterator[Entry]:
        name = _member_name(member)
        own = PurePosixPath(name).parts
        if len(name) > _LONGEST_NAME:
            self.refused.append(
                f"{'/'.join([*at, name[:60]])}... was refused: its name is too long."
            )
            return
        if re.match(r"/|[A-Za-z]:", name) or ".." in own:
            where = "/".join([*at, name])
            self.refused.append(f"{where} was refused: it would land outside its folder.")
            return
        kept = tuple(itertools.takewhile(lambda part: not _CLUTTER.fullmatch(part), own))
        parts, suffix = at + kept, _suffix(name)
        if not kept:
            return
        if kept != own or name.endswith("/"):
            yield Entry(parts, is_folder=True)
        elif stat.S_ISLNK(member.external_attr >> 16):
            yield Entry(parts, refusal="was refused: it is a link")
        elif suffix not in _WORTH_READING and suffix != ".zip":
            yield Entry(parts)
        elif member.file_size > (INNER_LIMITS[1] if suffix == ".zip" else FILE_BYTES):
            yield _too_large(parts, INNER_LIMITS[1] if suffix == ".zip" else FILE_BYTES)
        elif member.flag_bits & 1:
            yield Entry(parts, refusal="is protected by a password")
        elif member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # Python unpacks the other methods without heeding the declared size.
            yield Entry(parts, refusal="was refused: it is packed by a method other than Deflate")
        elif (path := self._unpacked(archive, member)) is None:
            yield Entry(parts, refusal="is damaged inside its archive")
        elif _is_zip(name, path):
            yield from self._inner_archive(path, parts, allowance if at else None, depth + 1)
            path.unlink()
        else:
            yield Entry(parts, path, _modified(member))

    def _unpacked(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Path | None:
        path = next(self._places)
        if member.header_offset < 0:
            return None
        try:
            with archive.open(member) as source, path.open("wb") as copy:
                shutil.copyfileobj(source, copy)
        except _ZIP_ERRORS:
            return None
        return path


def _is_zip(name: str, path: Path) -> bool:
    if _suffix(name) in ("", ".ipynb") and path.is_file() and os.access(path, os.R_OK):
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04"
    return _suffix(name) == ".zip"


def _declared_entries(path: Path) -> int:
    """The count in the archive's last record, which is known before its index is loaded."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 66_000))
        _, found, record = file.read().rpartition(b"PK\x05\x06")
    return int.from_bytes(record[6:8], "little") if found else 0


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        try:
            name = name.encode("cp437").decode()
        except UnicodeError:
            name = member.filename
    return _clean(name.replace("\\", "/"))


def _modified(member: zipfile.ZipInfo) -> float:
    try:
        return datetime(*member.date_time).timestamp()
    except (ValueError, OverflowError):
        return 0.0


def _too_large(parts: Parts, limit: int = FILE_BYTES) -> Entry:
    return Entry(parts, refusal=f"was refused: it is larger than {limit // MEGABYTE} MB")


def _suffix(name: str) -> str:
    match = re.search(r"\.[a-z0-9]{1,6}$", name.lower())
    return match[0] if match else ""


def _clean(name: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", "?", unicodedata.normalize("NFC", tidy(name)))
