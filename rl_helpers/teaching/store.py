"""The class folder's `grading/`: what the grader keeps beside nbgrader's gradebook, as JSON.

Every release must read every earlier FORMAT: add fields with defaults, or convert on reading.
"""

import dataclasses
import json
from pathlib import Path
from typing import Any

from rl_helpers.teaching import files
from rl_helpers.teaching.errors import CourseError

FORMAT = 2
FOLDER = "grading"


class Damaged(CourseError):
    pass


class Store:
    def __init__(self, class_dir: Path) -> None:
        self.class_dir, self.root = class_dir, class_dir / FOLDER

    def path(self, folder: str, name: str) -> Path:
        return self.root.joinpath(folder, f"{name}.json")

    def names(self, folder: str) -> list[str]:
        return sorted(path.stem for path in (self.root / folder).glob("[!.]*.json"))

    def load(self, folder: str, name: str) -> dict[str, Any]:
        """Empty if there is no such file."""
        path = self.path(folder, name)
        try:
            stored = json.loads(path.read_bytes())
            is_newer = stored.pop("format") > FORMAT
        except FileNotFoundError:
            return {}
        except (ValueError, LookupError, TypeError, AttributeError):
            raise Damaged(
                f"{path} is damaged. Restore it from a copy, or else delete it."
            ) from None
        if is_newer:
            raise CourseError(
                f"{path} was written by a newer version of the course. Please upgrade."
            )
        return stored

    def save(self, folder: str, name: str, content: Any) -> None:
        stored = {"format": FORMAT, **(content if isinstance(content, dict) else _plain(content))}
        text = json.dumps(stored, ensure_ascii=False, default=_plain)
        files.write(self.path(folder, name), text + "\n")


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return {name: getattr(value, name) for name in value.__dataclass_fields__}
    return str(value)
