"""The `rl-course` command. Each subcommand imports what it needs, since nbgrader loads slowly."""

import io
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from rl_helpers.teaching import materials
from rl_helpers.teaching.errors import CourseError

_FOLDER = click.Path(file_okay=False, path_type=Path)
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


class _PlainErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (CourseError, OSError) as error:
            raise click.ClickException(_printable(str(error))) from None


def _printable(text: str) -> str:
    """Students' names and outputs must not be able to steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def _say(text: str) -> None:
    click.echo(_printable(text))


def _say_all(lines: Iterable[str]) -> None:
    for line in lines:
        _say(line)


@click.group(cls=_PlainErrors)
@click.version_option(package_name="rl-helpers")
def main() -> None:
    """A course on planning and learning, from dynamic programming to AlphaZero."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a pipe on Windows has no ✓, nor every name


@main.command()
@click.argument("folder", metavar="[DIR]", type=_FOLDER, required=False)
@click.option("--no-browser", is_flag=True, help="Print the address instead of opening it.")
@click.option("--port", type=click.IntRange(0, 65535), help="Default: the first free from 8888.")
def start(folder: Path | None, no_browser: bool, port: int | None) -> None:
    """Copy the course into DIR (default: ./workspace) and open JupyterLab.

    Run it again whenever you like: it adds missing chapters and never overwrites your work.
    """
    from rl_helpers.teaching import workspace

    folder = folder or workspace.default_workspace()
    added = workspace.fill(folder)
    click.echo(f"Your notebooks are in {folder.resolve()} ({len(added)} added).")
    click.echo("Starting JupyterLab. Leave this window open; Ctrl+C stops it.")
    workspace.serve(folder, browser=not no_browser, port=port)


@main.command()
@click.argument("notebooks", metavar="NOTEBOOK...", type=_FILE, nargs=-1, required=True)
def check(notebooks: tuple[Path, ...]) -> None:
    """Show the marks of a saved notebook, as the grader will see them."""
    from rl_helpers.teaching import self_check, terminal

    problems = []
    for marks in self_check.own_marks(notebooks):
        if marks.problem:
            problems.append(f"{marks.path} {marks.problem}.")
        else:
            _say_all(terminal.marks_in_full(marks))
    if problems:
        raise CourseError("\n".join(problems))


@main.command()
@click.argument("folder", metavar="[DIR]", type=_FOLDER, required=False)
def progress(folder: Path | None) -> None:
    """Show your marks in every chapter of DIR (default: ./workspace)."""
    from tqdm import tqdm

    from rl_helpers.teaching import self_check, terminal, workspace

    paths = self_check.notebooks_in(folder or workspace.default_workspace())
    checking = self_check.own_marks(paths, explaining=False)
    bar = tqdm(checking, "Checking", len(paths), leave=False, disable=None)
    _say_all(terminal.progress_table(list(bar)))


@main.command()
@click.argument("class_dir", type=_FOLDER)
def init(class_dir: Path) -> None:
    """Make CLASS_DIR an nbgrader course directory, or add what it lacks."""
    from rl_helpers.teaching import class_folder

    with class_folder.locked(class_dir, _say), class_folder.explaining_the_gradebook(class_dir):
        added = class_folder.create(class_dir)
    click.echo(f"{class_dir} is ready ({len(added)} chapters added).")
    click.echo(f"Hand out release/. Keep source/ and {class_folder.SEED_FILE} to yourself.")


@main.command()
@click.argument("submissions", type=click.Path(exists=True, path_type=Path), required=False)
@click.option("--class-dir", type=_FOLDER, help="Default: this folder if it is one, else ./class.")
@click.option("--jobs", type=click.IntRange(min=1), help="Default: one for each processor.")
@click.option(
    "--roster", type=_FILE, help="The platform's gradebook or worksheet, or a class list."
)
def grade(
    submissions: Path | None, class_dir: Path | None, jobs: int | None, roster: Path | None
) -> None:
    """Grade a zip, a folder or one notebook, and write grades, feedback and a report.

    SUBMISSIONS is the download as it came from Canvas, Moodle, Blackboard, Gradescope or nbgrader.
    Leave it out after marking in Formgrader, to bring the grades and the feedback up to date.
    """
    # jsonschema would spend two seconds on building this package's grammar, which nothing uses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from rl_helpers.teaching import class_folder, grading, terminal

    if class_dir is None:
        nearby = [Path(), *([submissions, submissions.parent] if submissions else [])]
        class_dir = next(filter(class_folder.exists, nearby), Path("class"))
    run = grading.grade(submissions, class_dir, jobs, roster, say=_say)
    _say_all(terminal.run_summary(run, class_dir))


@main.command()
@click.argument("prefixes", metavar="[CHAPTER]...", nargs=-1)
@click.option("--check", is_flag=True, help="Change nothing; fail if a generated file is stale.")
def build(prefixes: tuple[str, ...], check: bool) -> None:
    """For authors: sync and execute the masters, and regenerate course/.

    A CHAPTER is the start of a folder's name, such as 03. The default is all of them.
    """
    from rl_helpers.teaching import build as builder

    if not (materials.ROOT / "pyproject.toml").exists():
        raise CourseError("build works in a checkout of the course, not in an installed copy.")
    for prefix in prefixes:
        if not any(chapter.startswith(prefix) for chapter in materials.chapters()):
            raise CourseError(f"no chapter begins with {prefix!r}.")
    chapters = [chapter for chapter in materials.chapters() if chapter.startswith(prefixes or "")]
    if not check:
        for path in builder.build(chapters):
            click.echo(f"rebuilt {path.relative_to(materials.ROOT)}")
    elif stale := builder.stale_files(chapters):
        names = "".join(f"\n  {path.relative_to(materials.ROOT)}" for path in stale)
        raise CourseError(f"run `rl-course build`; these files are stale:{names}")
    click.echo("Everything is up to date.")


@main.command()
@click.argument("out", metavar="[OUT]", type=_FOLDER, default="book")
def book(out: Path) -> None:
    """Build the solved course as a static site in OUT (default: ./book)."""
    from rl_helpers.teaching.book import build_book

    click.echo(build_book(out))
