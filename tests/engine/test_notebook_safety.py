"""A check leaves the notebook, the disk and the global generators as it found them."""

import random

import numpy as np
import pytest

from rl_helpers.checks.explain.copying import Names, Unsafe
from tests.harness.answers import checked, typed_in

WRONG_UPDATES = "def q_updates(Q, steps, alpha, gamma): pass"


def wrong_return(first_line):
    return f"""
    def discounted_return(rewards, gamma):
        {first_line}
        return sum(gamma**k + r for k, r in enumerate(rewards))
    """


@pytest.mark.parametrize(
    ("chapter", "exercise_id", "cells"),
    [
        ("05_dyna", "dyna_q", [WRONG_UPDATES]),
        ("05_dyna", "dyna_q", [WRONG_UPDATES, "del imagine_steps"]),
        ("00_start_here", "discounted_return", ["n = 0", wrong_return("global n; n += 1")]),
        ("00_start_here", "discounted_return", [wrong_return("global new; new = gamma")]),
    ],
)
def test_no_name_is_lost_changed_or_added(chapter, exercise_id, cells):
    notebook = typed_in(chapter, *cells)
    before = notebook.copy()
    for call in ("check", "use"):
        eval(f"rl.{call}({exercise_id!r})", notebook)
        assert notebook.keys() == before.keys()
        assert all(notebook[name] is before[name] for name in before)


def test_changed_code_runs_on_a_copy_of_the_notebooks_data():
    notebook = typed_in("00_start_here", "log = []", wrong_return("log.append(0.25)"))
    assert "gamma**k + r" in eval("rl.check('discounted_return')", notebook).line
    assert 0 < len(notebook["log"]) < 100 and set(notebook["log"]) == {0.25}


def test_an_answer_that_writes_files_is_never_changed(tmp_path):
    path = tmp_path / "log.txt"
    writing = f"print(0.25, file=open({str(path)!r}, 'a'), flush=True)"
    verdict = checked("discounted_return", wrong_return(writing))
    assert not verdict.passed and verdict.line is None
    assert set(path.read_text(encoding="utf-8").split()) == {"0.25"}


@pytest.mark.parametrize(
    ("setup", "use"),
    [
        ("import os", "os.getcwd()"),
        ("", "import subprocess"),
        ("", "from shutil import which"),
        ("from os import remove as tidy", "tidy"),
        ("from pathlib import Path; out = Path('x')", "out.name"),
        ("import sys; say = sys.__stdout__.write", "say"),
        ("import os; tools = {'a': [os.remove]}", "tools"),
        ("import functools, os; go = functools.partial(os.system, 'x')", "go"),
        ("import os\ndef helper(run=os.system): pass", "helper"),
        ("import os\nclass Log:\n  def add(self): os.getcwd()\nlog = Log()", "log.add"),
        ("from numpy import save as keep", "keep"),
        ("", "np.save"),
        ("", "get_ipython()"),
        ("", "__import__('os')"),
    ],
)
def test_every_way_to_files_or_processes_is_seen(setup, use):
    notebook = typed_in("00_start_here", setup, wrong_return(use))
    with pytest.raises(Unsafe):
        Names(notebook["discounted_return"], notebook)


@pytest.mark.parametrize(
    ("setup", "use"),
    [
        ("import math, heapq, random", "print(math.pi, heapq, random)"),
        ("import sys", "print(gamma, file=sys.stderr)"),
        ("from functools import cache\n@cache\ndef helper(x): return x", "helper(1)"),
        ("class Box:\n  def get(self): return 1", "Box().get()"),
        ("rng = np.random.default_rng(0); STEPS = [(0, 1)]", "rng.random(), STEPS"),
        ("import os as real", "gamma.real"),  # a variable that shares an attribute's name
    ],
)
def test_ordinary_code_is_not_taken_for_dangerous(setup, use):
    assert "gamma**k + r" in checked("discounted_return", setup, wrong_return(use)).line


def test_an_explanation_does_not_move_the_global_generators():
    checked("discounted_return", wrong_return("pass"))
    drawn = random.random(), np.random.random()
    assert drawn == (random.Random(0).random(), np.random.RandomState(0).random())


def test_no_code_is_changed_in_a_kernel_that_nbgrader_marks(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    assert checked("discounted_return", wrong_return("pass")).line is None
