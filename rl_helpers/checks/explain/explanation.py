"""From a mark to an explained verdict. Whatever fails or runs out of time here is left out."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from rl_helpers.checks import catalogue
from rl_helpers.checks.containment import namespace_of, replaced
from rl_helpers.checks.engine import (
    SECONDS_PER_CASE,
    VISIBLE_SEED,
    Examination,
    examine,
    rejection,
    telling_failures,
)
from rl_helpers.checks.exercise import Answer, Case, Exercise, Mistake
from rl_helpers.checks.explain import locating, naming
from rl_helpers.checks.explain.agent_steps import first_wrong_step
from rl_helpers.checks.explain.copying import Unsafe
from rl_helpers.checks.explain.divergence import first_divergence
from rl_helpers.checks.explain.known_answers import provided_names
from rl_helpers.checks.explain.probes import symptoms
from rl_helpers.checks.explain.program import NoSource, Program
from rl_helpers.checks.explain.repair.search import Repair
from rl_helpers.checks.explain.retrying import (
    FRESH_SEEDS,
    Retrier,
    TimeIsUp,
    keeping_the_global_generators,
)
from rl_helpers.checks.explain.shrinking import Shrinker
from rl_helpers.checks.explain.terms import terms_apart
from rl_helpers.checks.failures import Borrowed, Crashed, Stopped, Wrong, listing
from rl_helpers.checks.trials import MANNERS
from rl_helpers.checks.verdict import Clue, Verdict

T = TypeVar("T")

SECONDS = 7.0
"""Of processor time, for a mark and its explanation together."""
_LEAST_SECONDS = 1.0
_AFTER_THE_SEARCH = 0.8
_SEARCH_IF_TOLD_ALREADY = 2.5
"""A name or a traceback has then said much of what the line would."""

strict = False
"""The tests set this, so that a fault in an explanation is raised and not passed over."""


def judge(
    exercise: Exercise,
    answer: Answer,
    seeds: Sequence[int] = (VISIBLE_SEED,),
    seconds: float = SECONDS_PER_CASE,
) -> Verdict:
    """The mark, and the name of the mistake if it is a known one."""
    return explained(examine(exercise, answer, seeds, seconds), changing_code=False)[0]


def explained(
    examination: Examination, seconds: float = SECONDS, changing_code: bool = True
) -> tuple[Verdict, Case | None]:
    """The verdict with all that can be said of it, and the case that it shows."""
    if not examination.trials:
        return examination.verdict, None
    deadline = time.process_time() + max(_LEAST_SECONDS, seconds - examination.seconds)
    inquiry = _Inquiry(examination, Retrier(examination.exercise, deadline))
    namespace = namespace_of(examination.answer)
    with keeping_the_global_generators(), replaced(namespace, examination.stand_ins):
        inquiry.find_the_name()
        if changing_code and not isinstance(inquiry.shown.failure, Borrowed):
            inquiry.look_into_the_code()
    verdict = _attempt(inquiry.verdict)
    case = None if isinstance(inquiry.shown.failure, Borrowed) else inquiry.shown.case
    return examination.verdict if verdict is None else verdict, case


class _Inquiry:
    def __init__(self, examination: Examination, retrier: Retrier) -> None:
        self._examination, self._retrier, self._trials = examination, retrier, examination.trials
        self.shown = telling_failures(self._trials)[0]
        self._mistakes: tuple[Mistake, ...] = ()
        self._repair: Repair | None = None
        self._line: str | None = None
        self._clues: list[Clue] = []

    def find_the_name(self) -> None:
        evidence = self._examination.answer, self._trials
        self._mistakes = (
            _attempt(naming.named_mistakes, self._retrier, *evidence)
            or _attempt(naming.named_pair, self._retrier.within(1.0), *evidence)
            or ()
        )
        for trial in telling_failures(self._trials) if self._mistakes else ():
            if trial.failure and trial.failure.mistake == self._mistakes[0].name:
                self.shown = trial
                break

    def look_into_the_code(self) -> None:
        exercise = self._retrier.exercise
        trusted = {*catalogue.chapter_of(), *provided_names(exercise.id)}
        program = _attempt(Program, self._examination.answer, trusted)
        if program and (own_version := program.version()):
            self._find_the_line(program)
            if not isinstance(self.shown.failure, Stopped):
                self._find_the_moment(program, own_version)
            if not self._mistakes and self.shown.observed is not None:
                self._find_the_symptoms(program, own_version)

    def verdict(self) -> Verdict:
        failure, notes = self.shown.failure, self._examination.verdict.notes
        assert failure is not None
        verdict = rejection(self._retrier.exercise, self.shown, self._trials, notes)
        first, second, *_ = *self._mistakes, None, None
        is_guess_idle = first or (self._repair and not self._repair[0].only_adds)
        return replace(
            verdict,
            finding=verdict.finding
            if is_guess_idle
            else f"{verdict.finding} {failure.guess}".strip(),
            mistake=first.name if first else None,
            advice=first.advice if first else "",
            second_mistake=second.name if second else None,
            second_advice=second.advice if second else "",
            line=self._line or (failure.places[-1].text if failure.places else None) or None,
            clues=tuple(self._clues),
        )

    def _find_the_line(self, program: Program) -> None:
        failure = self.shown.failure
        assert failure is not None
        retrier = self._retrier.within(self._retrier.seconds_left - _AFTER_THE_SEARCH)
        if self._mistakes or isinstance(failure, Crashed):
            retrier = retrier.within(_SEARCH_IF_TOLD_ALREADY)
        self._repair = _attempt(locating.repair_of, program, retrier, self._trials, self.shown)
        if self._repair:
            self._line = locating.places_of(program, self._repair)[0].text
            self._clues.append(locating.line_clue(program, self._repair, failure.places[-3:]))
            if len(self._repair) == 2 and len(self._mistakes) < 2:
                self._name_each_half(program, self._repair)
        elif isinstance(failure, Stopped) and (
            loop := locating.endless_loop(program, failure.places)
        ):
            self._line, text = loop.text, "It was stopped inside this loop."
            if loop not in failure.places[-3:]:
                self._clues.append(Clue("The line", text, listing([loop])))

    def _name_each_half(self, program: Program, repair: Repair) -> None:
        """With one of two faults repaired, the other may be a known mistake."""
        retrier = self._retrier.within(min(1.5, self._retrier.seconds_left - 0.5))

        def name_what_is_left(half: Repair) -> tuple[Mistake, ...]:
            version = program.version(half)
            trials = naming.trials_of(retrier, version, FRESH_SEEDS[-1], 0.5) if version else []
            is_wrong = version and any(trial.failure for trial in trials)
            return naming.named_mistakes(retrier, version, trials) if version and is_wrong else ()

        halves = [_attempt(name_what_is_left, (change,)) or () for change in reversed(repair)]
        names = {x.name: x for x in (*self._mistakes, *halves[0], *halves[1])}
        if all(halves) and len(names) == 2:
            self._mistakes = tuple(names.values())

    def _find_the_moment(self, program: Program, own_version: Answer) -> None:
        retrier = self._retrier
        is_an_agent = "env" in retrier.exercise.parameters and "episodes" in self.shown.case.given
        if is_an_agent:
            seconds = min(0.5, retrier.seconds_left)
            cut = _attempt(first_wrong_step, retrier.exercise, own_version, self.shown, seconds)
            if cut:
                self.shown = cut
                return
        else:
            shrinker = Shrinker(retrier.within(0.3), own_version)
            self.shown = _attempt(shrinker.shrunk, self.shown) or self.shown
        failure, clue = self.shown.failure, None
        if self._repair and not isinstance(failure, Crashed):
            clue = _attempt(first_divergence, program, self._repair, retrier, self.shown.case)
        if not clue and not is_an_agent and failure and failure.mistake not in MANNERS:
            clue = _attempt(Shrinker(retrier.within(0.1), own_version).first_wrong_step, self.shown)
        self._clues += [clue] if clue else []

    def _find_the_symptoms(self, program: Program, own_version: Answer) -> None:
        retrier, evidence = self._retrier.within(0.4), (self._trials, self.shown)
        found = symptoms(retrier, own_version, *evidence)
        if text := _attempt(next, found, None):
            self._clues.append(Clue("The symptom", text))
        if clue := _attempt(terms_apart, program, self._retrier.within(0.2), *evidence):
            self._clues.append(clue)


def _attempt(work: Callable[..., T], *arguments: Any) -> T | None:
    try:
        return work(*arguments)
    except (TimeIsUp, Unsafe, NoSource):
        return None
    except (Exception, Wrong):
        if strict:
            raise
        return None
