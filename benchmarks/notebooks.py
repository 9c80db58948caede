"""How long a student waits: for the check of a correct answer, and for Run All."""

import os
import tempfile
import time
from collections.abc import Iterator

import nbformat
from nbclient import NotebookClient

from benchmarks.measuring import Figure
from rl_helpers.checks import catalogue
from rl_helpers.checks.explain.explanation import judge
from rl_helpers.experiments.audience import UNATTENDED
from rl_helpers.teaching import materials
from tests.harness.answers import solution

_SECONDS_ALLOWED = {"08": 45, "09": 45, "10": 150, "11": 150}


def measure() -> Iterator[Figure]:
    seconds = {}
    for exercise in catalogue.exercises():
        answer, began = solution(exercise.id), time.perf_counter()
        assert judge(exercise, answer).passed
        seconds[exercise.id] = time.perf_counter() - began
    slowest = max(seconds, key=seconds.__getitem__)
    yield Figure(f"slowest of {len(seconds)} checks ({slowest})", seconds[slowest], "s", at_most=2)

    for chapter in materials.chapters():
        master = nbformat.read(materials.master(chapter), 4)
        with tempfile.TemporaryDirectory() as scratch:
            client = NotebookClient(master, extra_arguments=["--log-level=ERROR"])
            began = time.perf_counter()
            client.execute(cwd=scratch, env={**os.environ, UNATTENDED: "1"})
        allowed = _SECONDS_ALLOWED.get(chapter[:2], 30)
        yield Figure(chapter, time.perf_counter() - began, "s", at_most=allowed)
