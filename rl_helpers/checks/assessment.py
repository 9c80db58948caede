"""Judging an answer where it lives, among a notebook's other answers, so that each stands alone."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from rl_helpers.checks import catalogue
from rl_helpers.checks.containment import replaced
from rl_helpers.checks.definitions import names_used
from rl_helpers.checks.engine import Examination, examine
from rl_helpers.checks.exercise import Answer, Exercise
from rl_helpers.checks.verdict import Status, Verdict


def assess(exercise: Exercise, namespace: dict[str, Any], seeds: Sequence[int]) -> Examination:
    """Mark `namespace[exercise.id]`. One failed exercise never costs a second one."""
    if exercise.id not in namespace:
        finding = f"`{exercise.id}` is not defined. Run its answer cell first, and keep its name."
        return Examination(exercise, None, Verdict(exercise.id, Status.NOT_ATTEMPTED, finding))
    began, answer = time.process_time(), namespace[exercise.id]
    examination = examine(exercise, answer, seeds)
    if examination.verdict.passed:
        return examination

    used = names_used(exercise.id, namespace)
    stand_ins: dict[str, Answer] = {}
    for earlier in (x for x in catalogue.earlier_ids(exercise, same_chapter=True) if x in used):
        with replaced(namespace, stand_ins):
            passes = examine(catalogue.find(earlier), namespace.get(earlier), seeds).verdict.passed
        if not passes:
            stand_ins[earlier] = catalogue.find(earlier).reference
    if stand_ins:
        with replaced(namespace, stand_ins):
            examination = examine(exercise, answer, seeds)
    notes = tuple(
        f"Your `{name}` does not pass yet, so its reference version stood in for it here."
        for name in stand_ins
    )
    return replace(
        examination,
        verdict=replace(examination.verdict, notes=examination.verdict.notes + notes),
        stand_ins=stand_ins,
        seconds=time.process_time() - began,
    )
