"""`rl-course grade`: from a download to marks in the gradebook, spreadsheets and pages."""

import hashlib
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from tqdm import tqdm

import rl_helpers
from rl_helpers.checks.engine import VISIBLE_SEED
from rl_helpers.teaching import class_folder, materials, receiving, releasing, upgrading
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.download import Download, Hints, open_download
from rl_helpers.teaching.intake.origins import Platform
from rl_helpers.teaching.intake.rosters import Roster
from rl_helpers.teaching.results.cabinet import Cabinet
from rl_helpers.teaching.results.filing import Clerk
from rl_helpers.teaching.results.gradebook import ChapterBook
from rl_helpers.teaching.results.publishing import Published, publish
from rl_helpers.teaching.running.limits import Limits
from rl_helpers.teaching.running.marking import Outcome
from rl_helpers.teaching.running.planning import plan
from rl_helpers.teaching.running.pool import Pool, default_jobs
from rl_helpers.teaching.running.sandbox import find_sandbox
from rl_helpers.teaching.term.class_lists import ClassLists
from rl_helpers.teaching.term.ledger import Ledger
from rl_helpers.teaching.term.state import Term
from rl_helpers.teaching.triage import Conditions, Task, Triage


@dataclass(frozen=True)
class Options:
    rosters: Sequence[Path] = ()
    layout: Platform | None = None
    chapter: str | None = None
    student: str | None = None
    column: str | None = None
    jobs: int | None = None
    limits: Limits = field(default_factory=Limits)


@dataclass(frozen=True)
class Run:
    """What one run did."""

    published: Published
    term: Term
    chapters: set[str]
    marked: int
    unchanged: int


def grade(
    submissions: Path | None, class_dir: Path, options: Options, say: Callable[[str], None] = print
) -> Run:
    """With or without a download, every mark of the term is brought up to date."""
    class_dir = class_dir.resolve()
    if submissions is None and not class_folder.exists(class_dir):
        raise CourseError(f"{class_dir} is not a class folder. Name the submissions to grade.")
    if submissions is None and (options.student or options.layout):
        raise CourseError("--student and --layout are about submissions, and none were named.")
    if submissions and submissions.resolve() == class_dir:
        if not class_folder.exists(class_dir):
            raise CourseError("The class folder must not be the folder of submissions.")
        submissions = class_dir / "submitted"
    rosters = list(map(receiving.roster_in, options.rosters))

    with tempfile.TemporaryDirectory(prefix="rl-course-") as staging, ExitStack() as stack:
        # The download is read first, so that one which is refused leaves no class folder behind.
        download, chapter = _read(submissions, class_dir, Path(staging), rosters, options)
        for line in [download.reading] * bool(submissions) + download.warnings:
            say(line)
        rosters = rosters or [download.roster] * bool(download.roster)  # type: ignore[list-item]
        if any(roster.guessed_encoding for roster in rosters):
            say("The roster is not UTF-8, and was read as Windows-1252. Check the names in it.")

        stack.enter_context(class_folder.locked(class_dir, say))
        stack.enter_context(class_folder.explaining_the_gradebook(class_dir))
        class_folder.create(class_dir, [])
        cabinet = Cabinet(class_folder.course(class_dir))
        upgrading.upgrade(cabinet)
        sources, ledger, lists = (
            releasing.sources_of(cabinet),
            Ledger(cabinet.store),
            ClassLists(cabinet.store),
        )
        arrivals = receiving.without_our_copies(download.arrivals, cabinet)
        ledger.add(arrivals)
        arrived = [arrival.hand_in for arrival in arrivals]
        receiving.add_rosters(rosters, arrived, chapter, ledger, lists)
        if options.column is not None:
            receiving.name_column(options.column, arrived, chapter, ledger, lists)
        term = Term(cabinet.store, ledger, lists, sources)
        if options.student:
            receiving.require_student(options.student, arrived, term)
        for line in dict.fromkeys(term.students.warnings):
            say(line)

        book = stack.enter_context(class_folder.gradebook(class_dir))
        receiving.keep(arrivals, term, cabinet)
        in_use = [
            name
            for name, source in sorted(sources.items())
            if name in {*term.submissions, *term.settings.chapters, *cabinet.records.chapters()}
            or ChapterBook(book, name, source.notebook).students()
        ]
        class_folder.create(
            class_dir, [x for x in in_use if x in materials.chapters()], is_repairing=False
        )
        releases = {
            name: releasing.current_release(
                sources[name], term.settings.of(name).points, cabinet, book, say
            )
            for name in in_use
        }

        seeds, limits = [VISIBLE_SEED, class_folder.hidden_seed(class_dir)], options.limits
        conditions = Conditions(seeds, _version(limits), {hand_in.id for hand_in in arrived})

        @cache
        def pool() -> Pool:
            sandbox = find_sandbox([class_dir, Path(staging), *filter(None, [submissions])], limits)
            if sandbox.warning:
                say(sandbox.warning)
            return workers.enter_context(
                Pool(options.jobs or default_jobs(limits), seeds, sandbox, limits)
            )

        marked = unchanged = 0
        with ExitStack() as workers:
            for name, release in releases.items():
                clerk = Clerk(cabinet, release, ChapterBook(book, name, release.notebook))
                triage = Triage(term, clerk, conditions)
                marked += _mark_all(triage, pool)
                unchanged += triage.unchanged
        published = publish(term, cabinet, book, releases, conditions.version)
        chapters = {x for y in download.arrivals for x in (y.hand_in.chapter, y.hand_in.assignment)}
        return Run(published, term, chapters, marked, unchanged)


def _read(
    submissions: Path | None,
    class_dir: Path,
    staging: Path,
    rosters: list[Roster],
    options: Options,
) -> tuple[Download, str | None]:
    """The download, and the whole name of the chapter that the options give."""
    if not submissions and not options.chapter:
        return Download(), None
    cabinet = Cabinet(class_folder.course(class_dir)) if class_folder.exists(class_dir) else None
    releases = releasing.known_releases(cabinet)
    chapter = options.chapter and receiving.chapter_called(options.chapter, releases)
    if not submissions:
        return Download(), chapter
    ledger = Ledger(cabinet.store) if cabinet else None
    known = [*rosters, *(ClassLists(cabinet.store).rosters.values() if cabinet else ())]
    is_known = receiving.recogniser(list(ledger or ()), known)
    hints = Hints(
        options.layout, chapter, options.student, is_known, ledger.contents if ledger else {}
    )
    return open_download(submissions, releases, staging, class_dir, hints), chapter


def _mark_all(triage: Triage, pool: Callable[[], Pool]) -> int:
    """Only a few notebooks are in memory at a time, and each is filed as soon as it is marked."""
    running: dict[Future[Outcome], Task] = {}
    marked = 0
    with tqdm(total=len(triage.stale), desc="Grading", unit="", leave=False, disable=None) as bar:

        def collect(until: int) -> None:
            while len(running) > until:
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    triage.finish(running.pop(future), future.result())
                    bar.update()

        for task in triage.tasks():
            if task:
                running[pool().mark(task.notebook, plan(task.notebook), task.helpers)] = task
                marked += 1
                collect(until=2 * pool().jobs)
            else:
                bar.update()
        collect(until=0)
    return marked


@cache
def _version(limits: Limits) -> str:
    sources = hashlib.sha256(repr(limits).encode())
    for path in sorted(Path(rl_helpers.__file__).parent.rglob("*.py")):
        sources.update(path.read_bytes())
    return sources.hexdigest()[:16]
