"""`rl-course build`: from the text files to executed masters and student versions."""

import json
import os
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from rl_helpers.experiments.audience import UNATTENDED
from rl_helpers.teaching import bookkeeping, class_folder, files, masters, materials
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.intake.editions import COURSE_EDITIONS, Editions

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def build(chapters: Sequence[str], root: Path = materials.ROOT) -> Iterator[Path]:
    """Rebuild the chapters, and yield each file that changed."""
    for path, content in bookkeeping.derived_files(chapters, root).items():
        if files.write(path, content):
            yield path
    for chapter in chapters:
        master = materials.master(chapter, root)
        if files.write(master, _serialised(_executed(masters.sync(master), chapter))):
            yield master
    for chapter, content in _student_versions(chapters, root).items():
        if files.write(materials.student_version(chapter, root), content):
            yield materials.student_version(chapter, root)
    for path, content in _editions(root).items():
        if files.write(path, content):
            yield path


def stale_files(chapters: Sequence[str], root: Path = materials.ROOT) -> list[Path]:
    """The generated files that no longer follow from their sources. nbval checks the outputs."""
    stale = [
        path
        for path, content in bookkeeping.derived_files(chapters, root).items()
        if not path.exists() or path.read_text(encoding="utf-8") != content
    ]
    for chapter in chapters:
        master = materials.master(chapter, root)
        if not master.exists() or _inputs(nbformat.read(master, 4)) != _inputs(
            masters.from_text(master)
        ):
            stale.append(master)
    built = [chapter for chapter in chapters if materials.master(chapter, root).exists()]
    for chapter, content in _student_versions(built, root).items():
        path = materials.student_version(chapter, root)
        if not path.exists() or path.read_text(encoding="utf-8") != content:
            stale.append(path)
    stale += [
        x for x, content in _editions(root).items() if x.read_text(encoding="utf-8") != content
    ]
    known = {materials.student_version(chapter, root) for chapter in materials.chapters(root)}
    return stale + sorted(set((root / materials.STUDENT_VERSIONS).glob("*/*.ipynb")) - known)


def _executed(notebook: NotebookNode, chapter: str) -> NotebookNode:
    metadata = dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as scratch:
        client = NotebookClient(
            notebook,
            timeout=900,
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            extra_arguments=["--log-level=ERROR"],
            resources={"metadata": {"path": scratch}},
        )
        try:
            client.execute(env={**os.environ, UNATTENDED: "1"})
        except CellExecutionError as error:
            raise CourseError(f"{chapter} does not run to its end:\n{error}") from None
    notebook.metadata = metadata  # without the version of Python that happened to run it
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            # A stored widget would only say that its kernel is gone; its still picture stays.
            if output.get("data", {}).pop(_WIDGET_VIEW, None):
                output.metadata[masters.STILL] = True
            if output.get("name") == "stderr":
                raise CourseError(f"{chapter} writes to stderr:\n{output.text}")
        exercise = masters.checked_exercise(cell)
        if exercise and not cell.outputs[-1].data["text/plain"].startswith("Passed"):
            raise CourseError(f"In {chapter}, the solution of {exercise} fails its own check.")
    return notebook


def _student_versions(chapters: Sequence[str], root: Path) -> dict[str, str]:
    """What a class folder would release, so that both kinds of student get the same notebook."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        class_folder.create(folder, chapters, root)
        return {
            chapter: _serialised(
                nbformat.read(materials.notebook_in(folder / "release", chapter), 4)
            )
            for chapter in chapters
        }


def _editions(root: Path) -> dict[Path, str]:
    """The record of all student versions there have been, with the present ones added."""
    if not (path := root / COURSE_EDITIONS.relative_to(COURSE_EDITIONS.parents[3])).exists():
        return {}
    stored = json.loads(path.read_bytes())
    for chapter in materials.chapters(root):
        if (notebook := materials.student_version(chapter, root)).exists():
            present = Editions.of(json.loads(notebook.read_bytes())["cells"])
            stored[chapter] = (Editions.from_json(stored.get(chapter, {})) | present).to_json()
    return {path: json.dumps(stored, indent=1, sort_keys=True) + "\n"}


def _inputs(notebook: NotebookNode) -> list[object]:
    return [notebook.metadata, *((c.id, c.cell_type, c.source, c.metadata) for c in notebook.cells)]


def _serialised(notebook: NotebookNode) -> str:
    return nbformat.writes(notebook) + "\n"
