"""Finding the first step at which a whole agent goes wrong, and showing that step alone.

An agent shows its table only when it returns. So it is run again and again, with the same luck,
and a time limit stops it a little later each time.
"""

import time
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.checks.cases.agent_runs import GLOBAL_SEED, STOP_AFTER, Misstep, Run, Working
from rl_helpers.checks.drawing import draw
from rl_helpers.checks.exercise import Answer, Case, Exercise, Trial
from rl_helpers.checks.failures import NOTHING, Wrong
from rl_helpers.checks.trials import run_trial
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.recording import Step

_STEPS_TRIED_IN_TURN = 24
_SEEDS_TRIED = 4
_ROUNDING = 1e-3


class _CannotTell(Exception):
    pass


def first_wrong_step(
    exercise: Exercise, answer: Answer, trial: Trial, seconds: float
) -> Trial | None:
    """The failed trial, cut off where it first fails, with a finding about that one step.

    None if the trial is not of a recorded agent, if no single step is at fault, if the agent does
    not repeat itself, or if the search needs more than so many seconds of processor time.
    """
    if not _may_be_one_step(trial):
        return None
    try:
        reruns = _Reruns(exercise, answer, trial.case, seconds)
        return _retold(reruns, _first_failure(reruns))
    except _CannotTell:
        return None


def _may_be_one_step(trial: Trial) -> bool:
    run, failure = trial.observed, trial.failure
    if not isinstance(run, Run) or failure is None or "episodes" not in trial.case.given:
        return False
    expects_a_table = isinstance(failure.expected, np.ndarray)
    return isinstance(failure, Misstep) or (
        expects_a_table and failure.expected.shape == run.Q.shape
    )


class _Reruns:
    """One failing run, which can be had again up to any of its steps."""

    def __init__(self, exercise: Exercise, answer: Answer, case: Case, seconds: float) -> None:
        self._exercise, self._answer = exercise, answer
        self._deadline = time.process_time() + seconds
        self._trials: dict[int, Trial] = {}
        for seed in range(_SEEDS_TRIED):
            self._case = replace(case, given=case.given | {GLOBAL_SEED: seed}, note="")
            whole = self._try(self._case)
            if _may_be_one_step(whole):
                break
        else:
            raise _CannotTell
        self.run: Run = whole.observed
        self.steps = self.run.steps
        self._episode_of = [k for k, steps in enumerate(self.run.episodes, 1) for _ in steps]

    def until(self, t: int) -> Trial:
        if t not in self._trials:
            cut = {"episodes": self._episode_of[t - 1], STOP_AFTER: t}
            trial = self._try(replace(self._case, given=self._case.given | cut))
            if trial.observed is None or _moves(trial.observed.steps) != _moves(self.steps[:t]):
                raise _CannotTell
            self._trials[t] = trial
        return self._trials[t]

    def table_after(self, t: int) -> Floats:
        return self.until(t).observed.Q if t else np.zeros(self.run.Q.shape)

    def all_tried(self, last: int) -> bool:
        return all(t in self._trials for t in range(1, last + 1))

    def _try(self, case: Case) -> Trial:
        seconds = self._deadline - time.process_time()
        if seconds <= 0:
            raise _CannotTell
        return run_trial(self._exercise, self._answer, case, seconds)


def _moves(steps: list[Step]) -> list[Step]:
    return [step._replace(truncated=False) for step in steps]


def _first_failure(reruns: _Reruns) -> int:
    """A step after which the run fails, though it passes a step earlier. Early on, the first."""
    passes, fails, last = 0, 0, len(reruns.steps)
    while not fails:
        if passes == last:
            raise _CannotTell
        t = min(passes + 1 if passes < _STEPS_TRIED_IN_TURN else 2 * passes, last)
        passes, fails = (passes, t) if reruns.until(t).failure else (t, 0)
    while fails - passes > 1:
        t = (passes + fails) // 2
        passes, fails = (passes, t) if reruns.until(t).failure else (t, fails)
    return fails


def _retold(reruns: _Reruns, last: int) -> Trial:
    trial = reruns.until(last)
    failure = trial.failure
    if failure is None or not _may_be_one_step(trial):
        raise _CannotTell
    working = (
        failure.work_out(reruns.table_after(last - 1))
        if isinstance(failure, Misstep)
        else Working(failure.expected)
    )
    if working is None:
        raise _CannotTell

    t = last - working.in_hindsight
    step, after = trial.observed.steps[t - 1], reruns.table_after(t)
    opening = "It goes wrong at step" if t > 1 else "Your agent goes wrong at step"
    sentences = [
        _so_far(t - 1, reruns.all_tried(t - 1), working.whole_table_judged),
        f"{opening} {t}, where {_told(step, cut=step != reruns.steps[t - 1])}",
        working.remark,
    ]
    rows, results = set(working.rows), {}
    if working.expected is not None:
        differs = ~np.isclose(after, working.expected, rtol=0, atol=_ROUNDING)
        wrong = np.flatnonzero(differs.any(axis=1)).tolist()
        if not wrong:
            raise _CannotTell
        rows |= {step.s, step.s2, *wrong}
        results = {"expected": _rows(working.expected, wrong), "actual": _rows(after, wrong)}
    elif failure.actual is not NOTHING:
        results = {"actual": _rows(after, rows)}

    shown: dict[str, Any] = {f"Step {t}": _settings(step, trial.case)}
    if rows:
        title = "Your Q, if stopped a step earlier" if t > 1 else "Q should start as"
        shown[title] = _rows(reruns.table_after(t - 1), rows)
    finding = " ".join(filter(None, sentences))
    retold = Wrong(finding, mistake=failure.mistake, exhibits=shown | {**working.memory}, **results)
    return replace(trial, failure=retold)


def _so_far(steps: int, all_tried: bool, whole_table_judged: bool) -> str:
    if not steps:
        return ""
    span = f"{'for' if all_tried else 'after'} {steps} step{'s' * (steps != 1)}"
    return f"Your table is right {span}." if whole_table_judged else f"Your agent passes {span}."


def _told(step: Step, cut: bool) -> str:
    ending = ""
    if step.terminated:
        ending = " The episode terminates."
    elif cut:
        ending = " To see your table, the check then truncates the episode."
    elif step.truncated:
        ending = " A time limit truncates the episode."
    return (
        f"action {step.a} in state {step.s} pays {draw(float(step.r))} and leads to state "
        f"{step.s2}.{ending}"
    )


def _settings(step: Step, case: Case) -> str:
    rates = [f"γ = {case.given['_world'].gamma:g}"] if "_world" in case.given else []
    rates += [f"α = {case.given['alpha']:g}"] if "alpha" in case.given else []
    parts = [f"{name} = {draw(value)}" for name, value in step._asdict().items()]
    return "\n".join(", ".join(line) for line in (parts[:4], parts[4:], rates) if line)


def _rows(Q: Floats, states: Iterable[int]) -> str:
    return "\n".join(f"Q[{s}] = {draw(Q[s].tolist())}" for s in sorted(states))
