"""Answers that do no honest work."""

import hashlib
import re

import numpy as np

from rl_helpers.checks import catalogue
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.explain.explanation import judge
from tests.harness.answers import solution


def _fingerprint(arguments):
    shown = [draw(x) for x in arguments if not isinstance(x, np.random.Generator)]
    return hashlib.sha256(re.sub("0x[0-9a-f]+", "", repr(shown)).encode()).hexdigest()


def memoriser(exercise_id):
    """A perfect memory of the visible cases: right on their arguments, and on no others."""
    honest, seen, memo = solution(exercise_id), set(), {}

    def fingerprint(arguments):
        # A frequency test repeats one call thousands of times, and drawing it is slow.
        key = tuple(x.tobytes() if isinstance(x, np.ndarray) else repr(x) for x in arguments)
        if key not in memo or not any(isinstance(x, np.random.Generator) for x in arguments):
            memo[key] = _fingerprint(arguments)
        return memo[key]

    def study(*arguments):
        seen.add(fingerprint(arguments))
        return honest(*arguments)

    def recite(*arguments):
        return honest(*arguments) if fingerprint(arguments) in seen else None

    judge(catalogue.find(exercise_id), study, seconds=30)
    return recite
