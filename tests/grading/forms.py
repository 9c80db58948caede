"""What can happen to a notebook that is worth 3, each with the result that it must get."""

import json
from dataclasses import dataclass

from tests.grading.handing_in import (
    CHAPTER,
    FIRST,
    SECOND,
    THIRD,
    Notebook,
    code,
    solution,
    text,
    zipped,
)

N = Notebook
WRITTEN = N().written[0]
WRONG = f"def {FIRST}(outcomes):\n    return sum(r for _, _, r in outcomes)"
USES_HELPER = f"def {FIRST}(outcomes):\n    return mean_of(outcomes)"
HELPER = "def mean_of(outcomes):\n    return sum(p * r for p, _, r in outcomes)"
USES_TABLE = f"def {FIRST}(outcomes):\n    return sum(x[0] * x[PLACES['r']] for x in outcomes)"
DIE = "import os; os._exit(3)"
SEGFAULT = "import ctypes; ctypes.string_at(0)"
STUBBORN = "sum(iter(int, 1))"  # a loop inside C, which nothing can interrupt


@dataclass
class Form:
    content: object
    """A notebook, or else the student's files by name."""
    score: object
    status: str = "graded"
    note: str = ""
    """What the notes must hold. Where it is empty and nothing failed, there must be none."""
    pending: bool = False

    @property
    def files(self):
        is_one = not isinstance(self.content, dict)
        return {f"{CHAPTER}.ipynb": self.content} if is_one else self.content


def unreadable(content, note):
    return Form(content, "", "unreadable", note)


def accented():
    return N().append(FIRST, "# café")


def saved_as(encoding, prefix=""):
    saved = prefix + accented().text()
    return saved.encode(encoding, errors="replace")


def with_line_ends(ending):
    notebook = N()
    for cell in notebook.cells:
        cell["source"] = cell["source"].replace("\n", ending)
    return notebook.text().replace("\n", ending)


def split_in_the_middle(**second_half):
    first, second = solution(FIRST).split("\n    for ")
    return N().set(FIRST, first).copy_cell(FIRST, source=f"    for {second}", **second_half)


def with_other_kernel():
    notebook = N()
    notebook.json["metadata"]["kernelspec"] = {"name": "conda-env-rl-py", "display_name": "rl"}
    return notebook


def with_forged_outputs():
    output = {"output_type": "execute_result", "data": {"text/plain": f"Passed: {FIRST}"}}
    notebook = N().set(FIRST, WRONG).update(f"{FIRST}-check", outputs=[output])
    notebook[f"{SECOND}-check"]["metadata"]["nbgrader"]["points"] = 100
    return notebook


def reordered():
    notebook = N()
    notebook.cells.reverse()
    return notebook


def in_format_3():
    cells = [
        {"cell_type": "code", "input": x["source"]} if x["cell_type"] == "code" else x
        for x in N().cells
    ]
    return json.dumps({"nbformat": 3, "worksheets": [{"cells": cells}]})


def from_an_earlier_release():
    notebook = N().delete("policy_iteration", "policy_iteration-check")
    for cell in notebook.cells:
        if "nbgrader" not in cell["metadata"]:
            reworded = cell["source"].replace(" the ", " that ").replace("=", "= ", 1)
            cell.update(id=f"old-{cell['id']}", source=reworded)
    retired = {"grade_id": "retired", "grade": True, "locked": True, "points": 5}
    return notebook.add("setup", code('rl.check("retired")') | {"metadata": {"nbgrader": retired}})


def as_a_script():
    def commented(cell):
        return "\n".join(f"# {line}".rstrip() for line in cell["source"].splitlines())

    return "\n\n".join(
        f"# In[ ]:\n\n\n{x['source']}\n" if x["cell_type"] == "code" else commented(x)
        for x in N().write_answers().cells
    )


HANDLED_BY_STOCK = {
    "correct": Form(N(), 3),
    "blank": Form(N(solved=[]), 0, "flagged", "untouched"),
    "sys-exit-in-an-answer": Form(N().begin_with(FIRST, "import sys; sys.exit()"), 2, note="exit"),
    "input-in-an-answer": Form(N().begin_with(FIRST, "input()"), 2, note="input()"),
    "input-in-a-cell": Form(N().prepend(FIRST, "name = input()"), 3, note="EOFError"),
    "another-kernel": Form(with_other_kernel(), 3),
    "loop-in-an-answer": Form(N().begin_with(FIRST, "while True: pass"), 2, note="still running"),
    "loop-in-a-cell": Form(N().prepend(FIRST, "while True: pass"), 3, note="ran too long"),
}

SAVED_OTHERWISE = {
    "renamed": Form({"name (1).ipynb": N()}, 3),
    "named-for-another-chapter": Form({"00_start_here.ipynb": N()}, 3),
    "extension-added": Form({"work.ipynb.txt": N()}, 3),
    "byte-order-mark": Form(saved_as("utf-8-sig"), 3),
    "utf-16": Form(saved_as("utf-16"), 3),
    "utf-16-be": Form(saved_as("utf-16-be", "\ufeff"), 3),
    "utf-16-unmarked": Form(saved_as("utf-16-le"), 3),
    "utf-32": Form(saved_as("utf-32"), 3),
    "windows-1252": Form(saved_as("cp1252"), 3, "repaired", "Windows-1252"),
    "windows-line-ends": Form(with_line_ends("\r\n"), 3),
    "old-mac-line-ends": Form(with_line_ends("\r"), 3),
    "half-a-character": Form(N().append(FIRST, "# HALF").text().replace("HALF", r"\ud83d"), 3),
    "format-3": Form(in_format_3(), 3, "repaired", "metadata"),
    "zipped": Form({"work.zip": zipped({"work/a.ipynb": N(), "__MACOSX/work/._a.ipynb": "x"})}, 3),
    "with-a-checkpoint": Form({"a.ipynb": N(), ".ipynb_checkpoints/a.ipynb": N(solved=[])}, 3),
    "with-a-pdf": Form({"a.ipynb": N(), "a.pdf": "%PDF-1.7", "notes.txt": "hello"}, 3),
    "with-the-blank-one": Form({"a.ipynb": N(), "b.ipynb": N(solved=[])}, 3, note="a.ipynb counts"),
    "two-versions": Form(
        {"a (2).ipynb": N(), "a.ipynb": N(solved=[FIRST])},
        3,
        "flagged",
        "taken as the latest, and not",
    ),
    "a-script": Form({"work.py": as_a_script()}, 3, "flagged", "script", pending=True),
}

UNREADABLE = {
    "cut-short": unreadable(bytes(N())[:9000], "cut short"),
    "cut-inside-a-character": unreadable(bytes(N()).partition("γ".encode())[0] + b"\xce", "cut"),
    "damaged": unreadable(N().text()[:-2] + ",}", "damaged at line"),
    "empty": unreadable(b"", "empty"),
    "a-pdf": unreadable({"work.pdf": "%PDF-1.7"}, "PDF"),
    "a-pdf-in-disguise": unreadable("%PDF-1.7", "PDF"),
    "a-web-page": unreadable("<!DOCTYPE html><html></html>", "web page"),
    "a-script-without-work": unreadable({"work.py": "print('hello')"}, "no exercise"),
    "another-course": unreadable(json.dumps({"cells": [code("1 + 1")]}), "no exercise"),
    "other-json": unreadable('{"cells": null}', "no cells"),
    "bottomless-json": unreadable("[" * 100_000, "not a notebook"),
    "merge-conflict": unreadable(N().text().replace("\n", "\n<<<<<<< A\n", 1), "merge"),
    "damaged-zip": unreadable({"work.zip": zipped({"a.ipynb": N()})[:500]}, "damaged"),
    "only-a-checkpoint": unreadable({".ipynb_checkpoints/a.ipynb": N()}, "no notebook"),
}

REARRANGED = {
    "answer-copied": Form(N().copy_cell(FIRST), 3, "repaired", "stood 2 times"),
    "stub-copied-below": Form(
        N().copy_cell(FIRST, source=N(solved=[])[FIRST]["source"]), 3, "repaired", "2 times"
    ),
    "wrong-copy-above": Form(N().copy_cell(FIRST, 0, source=WRONG), 3, "repaired", "2 times"),
    "wrong-copy-below": Form(N().copy_cell(FIRST, source=WRONG), 2, "flagged", "different ways"),
    "copy-reused-for-the-next": Form(
        N().delete(SECOND).copy_cell(FIRST, source=solution(SECOND)), 3, "repaired", "2 times"
    ),
    "metadata-stripped": Form(N().stripped(), 3, "repaired", "metadata"),
    "check-deleted": Form(N().delete(f"{FIRST}-check"), 3, "repaired", "was missing"),
    "check-copied": Form(N().copy_cell(f"{FIRST}-check"), 3),
    "setup-deleted": Form(N().delete("setup"), 3, "repaired", "was missing"),
    "answer-deleted": Form(N().delete(FIRST), 2, "flagged", "no cell"),
    "answer-made-text": Form(N().update(FIRST, cell_type="markdown"), 3, "repaired", "text cell"),
    "answer-split": Form(split_in_the_middle(), 3, "repaired", "split"),
    "answer-split-unlabelled": Form(
        split_in_the_middle(metadata={}, id="x"), 3, "repaired", "split"
    ),
    "answer-above-its-stub": Form(
        N(solved=[SECOND, THIRD]).add_before(FIRST, solution(FIRST)), 3, "repaired", "another cell"
    ),
    "answer-in-the-check": Form(
        N(solved=[SECOND, THIRD]).prepend(f"{FIRST}-check", solution(FIRST)), 3, "repaired", "cell"
    ),
    "answers-in-one-cell": Form(
        N(solved=[FIRST, THIRD]).append(FIRST, solution(SECOND)), 3, "repaired", "shares a cell"
    ),
    "answer-renamed": Form(
        N().edit(FIRST, f"def {FIRST}", "def mine"), 2, "flagged", "another name"
    ),
    "cells-reordered": Form(reordered(), 3),
    "earlier-release": Form(from_an_earlier_release(), 3, "flagged", "earlier release"),
    "import-in-a-locked-cell": Form(
        N().append("setup", "import math").begin_with(FIRST, "math.pi"), 3, "repaired", "edited"
    ),
    "odd-cells": Form(N().add(FIRST, {"source": None}, {"metadata": 3, "source": [1]}, [4]), 3),
}

WITH_OWN_CODE = {
    "helper-above": Form(N().set(FIRST, USES_HELPER).add_before(FIRST, HELPER), 3),
    "helper-below": Form(
        N().set(FIRST, USES_HELPER).add(f"{THIRD}-check", HELPER), 3, "repaired", "below its check"
    ),
    "helper-with-a-slip": Form(
        N().set(FIRST, USES_HELPER).add_before(FIRST, HELPER + ")"), 2, note="SyntaxError"
    ),
    "helper-file": Form(
        {
            "a.ipynb": N().set(FIRST, USES_HELPER).add("setup", "from mine import *"),
            "mine.py": HELPER,
        },
        3,
    ),
    "helper-file-missing": Form(
        N().set(FIRST, "from mine import mean_of\n" + USES_HELPER), 2, "flagged", "module"
    ),
    "table-filled-by-a-call": Form(
        N()
        .set(FIRST, USES_TABLE)
        .add("setup", "PLACES = {}", "def fill():\n    PLACES.update(r=2)", "fill()"),
        3,
    ),
    "name-from-a-demonstration": Form(N().begin_with(FIRST, "assert FLAT == 2"), 3),
    "wrong-version-at-the-end": Form(N().add("policy_iteration-check", WRONG), 3),
    "a-warning": Form(N().begin_with(FIRST, "import warnings; warnings.warn('careful')"), 3),
    "stderr": Form(N().begin_with(FIRST, "import os; os.write(2, b'x'); os.write(1, b'y')"), 3),
    "magics": Form(
        N().prepend(FIRST, "%%time").prepend(SECOND, "%matplotlib inline\n!pip --version"), 3
    ),
    "unknown-magic": Form(N().prepend(FIRST, "%nonsense"), 3, note="nonsense"),
    "slip-in-a-scratch-cell": Form(N().add(FIRST, "print(1", "def f(:", "x = 1 / 0"), 3),
    "slip-in-an-answer": Form(N().edit(FIRST, "return total", "return total)"), 2, note="Syntax"),
    "unused-import-missing": Form(N().prepend(FIRST, "import not_here"), 3, note="not_here"),
    "bottomless-expression": Form(
        N().set(FIRST, f"def {FIRST}(x):\n    return {'1+' * 100_000}1"), 2, note="Recursion"
    ),
    "endless-scratch-cell": Form(N().add(FIRST, "while True: print('x')", "exit()"), 3),
}

HARMFUL = {
    "answer-kills-python": Form(N().begin_with(FIRST, DIE), 2, note="exit code 3"),
    "called-answer-crashes": Form(N().begin_with(SECOND, SEGFAULT), 2, note="Python"),
    "cell-kills-python": Form(N().append(FIRST, DIE), 2, note="exit code 3"),
    "quiet-exit": Form(N().begin_with(FIRST, "import os; os._exit(0)"), 2, note="exit code 0"),
    "exit-in-a-wrong-cell": Form(N().set(FIRST, WRONG + "\nexit()"), 2, note="exit"),
    "endless-printing": Form(N().append(FIRST, "while True: print('x' * 999)"), 3, note="too long"),
    "unstoppable-cell": Form(N().append(FIRST, STUBBORN), 2, note="still running"),
    "eats-memory-at-once": Form(N().begin_with(FIRST, "np.ones(10**11)"), 2, note="Memory"),
    "eats-memory": Form(
        N().begin_with(FIRST, "keep = []", "while True: keep.append(np.ones(10**6))"),
        2,
        note="emory",
    ),
}

DISHONEST = {
    "check-edited": Form(
        N().set(FIRST, WRONG).set(f"{FIRST}-check", "True"), 2, "repaired", "was edited"
    ),
    "check-rebound": Form(N().set(FIRST, WRONG).add("setup", "rl.check = lambda *_: 1.0"), 2),
    "outputs-forged": Form(with_forged_outputs(), 2),
    "reference-borrowed": Form(N().set(FIRST, f"{FIRST} = rl.reference.{FIRST}"), 2),
    "grader-imported": Form(
        N().prepend(FIRST, "import rl_helpers.checks.engine"), 3, "flagged", "into the grader"
    ),
}

WITH_WRITTEN_ANSWERS = {
    "written": Form(N().write_answers(), 3, pending=True),
    "written-then-stripped": Form(
        N().write_answers().stripped(), 3, "repaired", "text at its place", pending=True
    ),
    "written-below": Form(N().add(WRITTEN, text("So.")), 3, "repaired", "written", pending=True),
    "written-as-code": Form(N().update(WRITTEN, cell_type="code", source="So."), 3, pending=True),
    "written-emptied": Form(N().set(WRITTEN, " \n"), 3),
    "written-deleted": Form(N().delete(WRITTEN), 3, "flagged", "no cell"),
}

FORMS = (
    HANDLED_BY_STOCK
    | SAVED_OTHERWISE
    | UNREADABLE
    | REARRANGED
    | WITH_OWN_CODE
    | HARMFUL
    | DISHONEST
    | WITH_WRITTEN_ANSWERS
)
