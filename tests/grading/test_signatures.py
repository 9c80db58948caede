"""Code that has passed is not run again, and nothing else is taken for it."""

import pytest

from rl_helpers.teaching.intake.reading import read_cells
from rl_helpers.teaching.intake.rebuilding import rebuild
from rl_helpers.teaching.intake.releases import load_all
from rl_helpers.teaching.running.planning import plan
from rl_helpers.teaching.running.signatures import signatures
from tests.grading.handing_in import CHAPTER, FIRST, SECOND, THIRD, Notebook
from tests.harness.answers import solution_source
from tests.harness.mutations import mutants

RELEASE = load_all()[CHAPTER]


def signature(notebook, exercise=THIRD):
    rebuilt = rebuild(read_cells(bytes(notebook))[0], RELEASE)
    return signatures(rebuilt, plan(rebuilt)).get(exercise)


@pytest.mark.parametrize(
    "notebook",
    [
        Notebook().edit(THIRD, "new_V", "fresh"),
        Notebook().edit(SECOND, '."""', ', as I see it."""\n    # Why not?\n'),
        Notebook().edit(FIRST, "p * r", "r").append(FIRST, "unused = 7").write_answers(),
    ],
)
def test_what_cannot_matter_leaves_the_signature(notebook):
    assert signature(notebook) == signature(Notebook()) is not None


def test_every_change_to_a_function_that_it_calls_gives_another():
    changed = [
        signature(Notebook().set(SECOND, source))
        for source in mutants(solution_source(SECOND)).values()
    ]
    assert len(changed) > 3 and signature(Notebook()) not in changed


@pytest.mark.parametrize(
    "line",
    [
        "np.zeros = np.ones",
        "import sys",
        "from numpy import *",
        "import math as np",
        "np = 3",
        "action_value = 0",
        "def other():\n    global np\n    np = 0",
        "def other():\n    np.zeros = np.ones",
        "def other():\n    setattr(np, 'zeros', np.ones)",
        "def other(seen=[]):\n    pass",
        "%time 1",
    ],
)
def test_whatever_could_bear_on_the_check_gives_another_or_none(line):
    assert signature(Notebook().append(FIRST, line)) != signature(Notebook())


@pytest.mark.slow
def test_a_twin_gets_the_same_marks_and_a_near_twin_its_own(classroom):
    near = Notebook().edit(THIRD, "+=", "=")
    classroom.grade(
        {"a.ipynb": Notebook(), "b.ipynb": Notebook().edit(THIRD, "new_V", "W"), "c.ipynb": near}
    )
    assert classroom.scores() == {"a": "3", "b": "3", "c": "2"}
    assert classroom.feedback("a").count("Passed") == classroom.feedback("b").count("Passed") == 3
