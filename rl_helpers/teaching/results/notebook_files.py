"""A rebuilt notebook as the file that nbgrader expects, before marking and after."""

import json
import re
from pathlib import Path
from typing import Any

from rl_helpers.checks.verdict import Status, Verdict
from rl_helpers.teaching.errors import Unreadable
from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import Placed, Rebuilt
from rl_helpers.teaching.intake.releases import Role
from rl_helpers.teaching.running.marking import Outcome


def as_submitted(notebook: Rebuilt) -> bytes:
    return _file(notebook, [_stored(x, i) for i, x in enumerate(notebook.cells)])


def as_autograded(notebook: Rebuilt, outcome: Outcome) -> bytes:
    """What Formgrader shows. It has only outputs of our own making."""
    return _file(notebook, [_marked(i, notebook, outcome) for i in range(len(notebook.cells))])


def pictures_in(path: Path, key: str) -> dict[str, dict[str, str]]:
    """Those of one answer, in a notebook that was filed."""
    try:
        cells, _ = read_cells(path.read_bytes())
    except (OSError, Unreadable):
        return {}
    return next((cell.attachments for cell in cells if cell.grade_id == key), {})


def _marked(index: int, notebook: Rebuilt, outcome: Outcome) -> dict[str, Any]:
    placed = notebook.cells[index]
    cell = _stored(placed, index)
    if placed.part and placed.role in (Role.CHECK, Role.TEST):
        cell["outputs"] = [_verdict_output(outcome.verdicts[placed.part.name])]
        if test := notebook.release.tests.get(placed.part.key):
            cell["source"] = test.source
    elif placed.cell.is_code:
        streams = {
            "stdout": outcome.printed.get(index),
            "stderr": "\n".join(outcome.errors.get(index, [])),
        }
        cell["outputs"] = [
            {"output_type": "stream", "name": x, "text": y} for x, y in streams.items() if y
        ]
    elif placed.part is None or placed.cell.source != placed.part.source:
        # Formgrader would run a student's HTML with the instructor's rights. The space spoils a
        # tag, and changes nothing in a formula.
        cell["source"] = re.sub(r"<(?=[A-Za-z/!?])", "< ", cell["source"])
        cell["source"] = re.sub(
            r"(?i)(script|data):(?!image/(png|jpeg)|\s)", r"\1 :", cell["source"]
        )
    return cell


def _stored(placed: Placed, index: int) -> dict[str, Any]:
    original = placed.part.stored if placed.part else {}
    cell = {
        "cell_type": "code" if placed.cell.is_code else "markdown",
        "id": original.get("id", f"added-{index}"),
        "metadata": original.get("metadata", {}),
        "source": placed.cell.source,
    }
    if placed.cell.is_code:
        return cell | {"execution_count": None, "outputs": []}
    attachments = placed.cell.attachments or original.get("attachments")
    return cell | ({"attachments": attachments} if attachments else {})


def _verdict_output(verdict: Verdict) -> dict[str, Any]:
    if verdict.status is Status.BROKEN:
        return {"output_type": "stream", "name": "stderr", "text": str(verdict)}
    data = {"text/plain": repr(verdict), "text/html": verdict._repr_html_()}
    return {"output_type": "execute_result", "execution_count": None, "metadata": {}, "data": data}


def _file(notebook: Rebuilt, cells: list[dict[str, Any]]) -> bytes:
    metadata = notebook.release.metadata
    stored = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return (json.dumps(stored, ensure_ascii=False, sort_keys=True) + "\n").encode()
