"""Where things lie in a class folder, by nbgrader's settings."""

from collections.abc import Mapping
from pathlib import Path

from nbgrader.coursedir import CourseDirectory

from rl_helpers.teaching import files
from rl_helpers.teaching.intake.hand_ins import HandIn
from rl_helpers.teaching.results.records import Records
from rl_helpers.teaching.store import Store

ORIGINALS = "originals"


class Cabinet:
    def __init__(self, course: CourseDirectory) -> None:
        self.course, self.root = course, Path(course.root)
        self.store = Store(self.root)
        self.records = Records(self.store)

    def folder(self, step: str, student: str, chapter: str) -> Path:
        return Path(self.course.format_path(step, student, chapter))

    def submitted(self, student: str, chapter: str) -> Path:
        return self.folder(self.course.submitted_directory, student, chapter)

    def autograded(self, student: str, chapter: str) -> Path:
        return self.folder(self.course.autograded_directory, student, chapter)

    def feedback(self, student: str, chapter: str) -> Path:
        return self.folder(self.course.feedback_directory, student, chapter)

    def keep_original(
        self, student: str, chapter: str, data: bytes, suffix: str = ".ipynb"
    ) -> Path:
        path = self.folder(ORIGINALS, student, chapter) / f"{files.digest(data)[:12]}{suffix}"
        files.add(path, data)
        return path

    def keep(self, hand_in: HandIn, student: str, data: bytes, helpers: Mapping[str, str]) -> None:
        """So that it can be marked again when the download is long gone."""
        suffix = ".py" if hand_in.file.lower().endswith(".py") else ".ipynb"
        path = self.keep_original(student, hand_in.chapter, data, suffix)
        hand_in.original, hand_in.helpers = path.relative_to(self.root).as_posix(), []
        for name, text in helpers.items():
            files.write(place := path.parent / hand_in.id / name, text)
            hand_in.helpers.append(place.relative_to(self.root).as_posix())

    def has(self, hand_in: HandIn) -> bool:
        paths = [hand_in.original, *hand_in.helpers]
        return bool(hand_in.original) and all((self.root / x).is_file() for x in paths)

    def helpers_of(self, hand_in: HandIn) -> dict[str, str]:
        paths = (self.root / x for x in hand_in.helpers)
        return {path.name: path.read_text(encoding="utf-8") for path in paths}
