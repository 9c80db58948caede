"""Choosing the cells that the marks depend on."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from rl_helpers.teaching.intake.code import Names, names_in
from rl_helpers.teaching.intake.rebuilding import Rebuilt
from rl_helpers.teaching.intake.releases import Role

_UNTRACEABLE = {"get_ipython", "exec", "globals", "setattr", "open", "sys", "builtins"}
"""With these, a cell can have effects that its names do not show."""


class Step(NamedTuple):
    action: Literal["run", "check", "recheck", "explain", "test"]
    cell: int
    subject: str
    """The source to run, the exercise to check, or the id of an instructor's test."""


def plan(notebook: Rebuilt, explaining: bool = True) -> list[Step]:
    """The notebook from top to bottom, as Run All would take it, without what cannot matter.

    A failed exercise is checked again at the end, in case what it needs stands below its check.
    Explanations come last, when every mark is in.
    """
    wanted = _needed_cells(notebook)
    steps = []
    for index, placed in enumerate(notebook.cells):
        if placed.part and placed.role is Role.CHECK:
            steps.append(Step("check", index, placed.part.exercise))
        elif placed.part and placed.role is Role.TEST:
            steps.append(Step("test", index, placed.part.key))
        elif index in wanted:
            steps.append(Step("run", index, placed.cell.source))
    checks = [step for step in steps if step.action == "check"]
    rechecks = [step._replace(action="recheck") for step in checks]
    return steps + rechecks + [step._replace(action="explain") for step in checks if explaining]


def _needed_cells(notebook: Rebuilt) -> set[int]:
    cells = notebook.cells
    names = {
        index: names_in(placed.cell.source)
        for index, placed in enumerate(cells)
        if placed.cell.is_code and placed.role not in (Role.CHECK, Role.TEST, Role.TASK)
    }
    setup = {i for i in names if cells[i].role is Role.SETUP}
    provided = _union(names[i].imports for i in setup)
    variables = _union(found.variables for found in names.values()) - provided
    own = {i for i in names if not notebook.release.has_text(cells[i].cell)}

    def may_change(index: int) -> set[str]:
        found = names[index]
        # A student's cell may fill a table that it only mentions, or that its calls mention.
        touched = _reach(found.mentions, names) & variables if index in own else set()
        return touched | found.functions | found.variables | (found.imports - provided)

    changes = {index: may_change(index) for index in names}
    untraceable = {i for i in own if "*" in names[i].imports or names[i].mentions & _UNTRACEABLE}
    chosen = setup | {i for i in names if cells[i].role is Role.ANSWER}
    tested = _union(names_in(test.source).mentions for test in notebook.release.tests.values())
    tested.update(notebook.release.exercises)
    while True:
        needed = _union(names[i].mentions for i in chosen) | tested
        more = {i for i in names if changes[i] & needed} - chosen
        if not more:
            return chosen | untraceable
        chosen |= more


def _reach(mentions: frozenset[str], names: Mapping[int, Names]) -> set[str]:
    """These names, and those that the notebook's functions among them mention."""
    found: set[str] = set()
    new = set(mentions)
    while new:
        found |= new
        new = _union(x.mentions for x in names.values() if x.functions & new) - found
    return found


def _union(sets: Iterable[frozenset[str]]) -> set[str]:
    return set().union(*sets)
