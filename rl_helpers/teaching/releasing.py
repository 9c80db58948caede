"""Keeping a chapter's release in step with its source, the settings and the gradebook."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from nbgrader.api import Gradebook

from rl_helpers.teaching import class_folder, files, materials
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake import releases
from rl_helpers.teaching.intake.editions import Editions
from rl_helpers.teaching.intake.releases import OwnTest, Release, Role
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.gradebook import ChapterBook

FOLDER = "_releases"
_SUPPORTING_BYTES = 50_000_000


def sources_of(cabinet: Cabinet) -> dict[str, Release]:
    """Every chapter with its solutions, as the class has it or else as the course has."""
    paths = {chapter: materials.master(chapter) for chapter in materials.chapters()}
    paths |= releases.notebooks_under(cabinet.root / cabinet.course.source_directory)
    return {chapter: releases.load(path) for chapter, path in paths.items()}


def known_releases(cabinet: Cabinet | None) -> dict[str, Release]:
    """The best that can be had without changing anything, for telling what a file is."""
    found = releases.load_all()
    if cabinet:
        sources = releases.notebooks_under(cabinet.root / cabinet.course.source_directory)
        found = {x: releases.load(path) for x, path in sources.items() if x not in found} | found
        for chapter, path in releases.notebooks_under(_release_folder(cabinet)).items():
            with suppress(CourseError):
                release = releases.load(path)
                found[chapter] = replace(
                    release, editions=release.editions | _earlier(cabinet, chapter)
                )
    return found


def current_release(
    source: Release,
    points: Mapping[str, float],
    cabinet: Cabinet,
    book: Gradebook,
    say: Callable[[str], None],
) -> Release:
    chapter, course = source.chapter, cabinet.course
    path = _release_folder(cabinet) / chapter / f"{source.notebook}.ipynb"
    wanted = {key: points.get(key, part.points) for key, part in source.graded.items()}
    made_from = _digest_of(source, cabinet.root / course.source_directory / chapter)
    stored, editions = cabinet.store.load(FOLDER, chapter), _earlier(cabinet, chapter)
    release = None
    with suppress(CourseError, OSError):
        release = releases.load(path)
        editions |= Editions.of(part.stored for part in release.parts)
    if (
        release is None
        or stored.get("source", made_from) != made_from
        or {key: part.points for key, part in release.graded.items()} != wanted
        or ChapterBook(book, chapter, source.notebook).points != wanted
    ):
        from rl_helpers.teaching import generating  # slow to load

        cabinet.store.save(FOLDER, chapter, {"source": "", "editions": editions.to_json()})
        book.db.commit()
        generating.generate(class_folder.settings(cabinet.root), chapter, points)
        say(f"The release of {chapter} was made again, from its source and the settings.")
        release = releases.load(path)
        editions |= Editions.of(part.stored for part in release.parts)
    cabinet.store.save(FOLDER, chapter, {"source": made_from, "editions": editions.to_json()})

    if others := [x.name for x in path.parent.glob("*.ipynb") if x != path]:
        say(f"Of {chapter}, only {path.name} is graded, and not {', '.join(sorted(others))}.")
    whole = ChapterBook(book, chapter, source.notebook).whole_sources()
    return replace(
        release,
        editions=release.editions | editions,
        model_answers={part.key: part.source for part in source.having(Role.WRITTEN)},
        tests={
            x.key: OwnTest(whole[x.key], source.graded[x.key].points)
            for x in release.having(Role.TEST)
        },
        supporting_files=_supporting_files(path.parent),
    )


def _release_folder(cabinet: Cabinet) -> Path:
    return cabinet.root / cabinet.course.release_directory


def _earlier(cabinet: Cabinet, chapter: str) -> Editions:
    return Editions.from_json(cabinet.store.load(FOLDER, chapter).get("editions", {}))


def _digest_of(source: Release, folder: Path) -> str:
    cells = [(x.key, x.role.name, x.source, x.points) for x in source.parts]
    return files.digest((cells, _supporting_files(folder)))


def _supporting_files(folder: Path) -> dict[str, bytes]:
    paths = {x.relative_to(folder).as_posix(): x for x in sorted(folder.rglob("*")) if x.is_file()}
    paths = {
        name: path
        for name, path in paths.items()
        if path.suffix not in (".ipynb", ".pyc") and not any(x[0] == "." for x in name.split("/"))
    }
    if sum(path.stat().st_size for path in paths.values()) > _SUPPORTING_BYTES:
        raise CourseError(f"The files in {folder} take more than {_SUPPORTING_BYTES // 10**6} MB.")
    return {name: path.read_bytes() for name, path in paths.items()}
