"""nbgrader's `generate_assignment`, with the class's points, and also after marking has begun."""

import logging
import shutil
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader import api
from nbgrader.converters import GenerateAssignment, NbGraderException
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import NbGraderPreprocessor, SaveCells
from traitlets.config import Config

from rl_helpers.teaching import files
from rl_helpers.teaching.errors import CourseError
from rl_helpers.teaching.results.set_aside import Kept, SetAside
from rl_helpers.teaching.store import Store

_STAGING = ".generating"


def generate(config: Config, chapter: str, points: Mapping[str, float]) -> None:
    """The release is replaced only by a whole one."""
    course = CourseDirectory(config=config, assignment_id=chapter)
    root, target = (
        Path(course.root),
        Path(course.format_path(course.release_directory, ".", chapter)),
    )
    course.release_directory = _STAGING
    log, complaints = logging.Logger(__name__, logging.ERROR), _Complaints()
    log.addHandler(complaints)
    converter = GenerateAssignment(coursedir=course, config=config, force=True, log=log)
    saver = _SaveChangedCells(parent=converter)
    saver.aside = SetAside(Store(root), chapter)
    steps = [saver if step is SaveCells else step for step in converter.preprocessors]
    converter.preprocessors = [_SetPoints(points), *steps]
    try:
        converter.start()
        made = Path(course.format_path(_STAGING, ".", chapter))
        for path in sorted(made.rglob("*"), key=lambda path: path.suffix == ".ipynb"):
            if path.is_file():
                files.write(target / path.relative_to(made), path.read_bytes())
    except NbGraderException as error:
        cause = complaints.cause or error
        raise CourseError(f"nbgrader could not generate {chapter} from source/: {cause}") from None
    finally:
        shutil.rmtree(root / _STAGING, ignore_errors=True)


class _Complaints(logging.Handler):
    """nbgrader logs the cause of a failure, and raises only that there was one."""

    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage().strip()).startswith("Traceback"):
            self.cause = text.rpartition("\n")[2]


class _SetPoints(NbGraderPreprocessor):
    def __init__(self, points: Mapping[str, float]) -> None:
        super().__init__()
        self._points = points

    def preprocess_cell(self, cell: NotebookNode, resources: Any, index: int) -> tuple[Any, Any]:
        grading = cell.metadata.get("nbgrader", {})
        if grading.get("grade_id") in self._points:
            grading["points"] = self._points[grading["grade_id"]]
        return cell, resources


class _SaveChangedCells(SaveCells):
    """nbgrader's own refuses to add or remove a cell once there are submissions."""

    aside: SetAside

    def _create_notebook(self, nb: NotebookNode) -> None:
        book, names = self.gradebook, (self.notebook_id, self.assignment_id)
        try:
            notebook = book.find_notebook(*names)
        except api.MissingEntry:
            super()._create_notebook(nb)
            return
        kinds = [
            (notebook.grade_cells, self.new_grade_cells, book.update_or_create_grade_cell),
            (notebook.solution_cells, self.new_solution_cells, book.update_or_create_solution_cell),
            (notebook.task_cells, self.new_task_cells, book.update_or_create_task_cell),
            (notebook.source_cells, self.new_source_cells, book.update_or_create_source_cell),
        ]
        removed = [cell for old, new, _ in kinds for cell in old if cell.name not in new]
        self.aside.add([kept for cell in removed for kept in self._manual_work(cell)])
        for cell in removed:
            for table in (api.Grade, api.Comment):
                book.db.query(table).filter_by(cell_id=cell.id).delete(synchronize_session=False)
            book.db.delete(cell)
        book.db.commit()
        for _, new, save in kinds:
            for name, details in new.items():
                save(name, *names, **details)

    def _manual_work(self, cell: Any) -> Iterator[Kept]:
        def rows(table: Any, *columns: Any) -> Any:
            query = self.gradebook.db.query(api.SubmittedAssignment.student_id, *columns)
            query = query.select_from(table).filter(table.cell_id == cell.id)
            query = query.join(api.SubmittedNotebook, api.SubmittedNotebook.id == table.notebook_id)
            return query.join(
                api.SubmittedAssignment,
                api.SubmittedAssignment.id == api.SubmittedNotebook.assignment_id,
            )

        for student, manual, extra in rows(
            api.Grade, api.Grade.manual_score, api.Grade.extra_credit
        ):
            if manual is not None or extra:
                yield Kept(student, cell.name, manual, extra, points=cell.max_score)
        for student, text in rows(api.Comment, api.Comment.manual_comment):
            if text:
                yield Kept(student, cell.name, comment=text)
