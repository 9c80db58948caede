"""One trial."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from types import UnionType
from typing import Any

import numpy as np

from rl_helpers.algorithms import real_time_dp
from rl_helpers.algorithms.bellman import action_value
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import some_gamma, some_values, varied_mdps
from rl_helpers.checks.cases.state_lists import read_states
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Unreadable, Wrong
from rl_helpers.checks.frequencies import Counts, fits, require_frequencies
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


@dataclass(frozen=True)
class _Outcome:
    path: list[int]
    V: Floats


def _trials(rng: np.random.Generator) -> Iterator[Case]:
    def case(mdp: MDP, V: Floats, max_steps: int, calls: int, *tags: str) -> Case:
        given = {"mdp": mdp, "V": V, "max_steps": max_steps, "rng": rng.spawn(1)[0]}
        return Case({**given, "_calls": calls}, tags=tags)

    for mdp in varied_mdps(rng):
        for max_steps in (2, 25):
            yield case(mdp, some_values(mdp, rng), max_steps, calls=6)
    yield case(mdp, some_values(mdp, rng), 1, calls=6)
    # Staying put looks best at first, and no longer once the state has been updated.
    cost = round(rng.uniform(1, 4), 1)
    stay_or_go = [[(1.0, 0, -cost)], [(1.0, 1, -1.25 * cost)]]
    yield case(MDP([stay_or_go, []], some_gamma(rng), terminal=[1]), np.zeros(2), 5, calls=1)
    yield case(_two_forks(rng), np.zeros(7), 3, 600, "frequencies")


def _two_forks(rng: np.random.Generator) -> MDP:
    """Action 1 is best twice. No one number from [0, 1) picks the likeliest outcome of both."""
    prize, give_up = round(rng.uniform(3, 5), 2), [(1.0, 4, 1.0)]
    first = [(0.1, 1, prize), (0.35, 2, prize), (0.55, 3, prize)]
    second = [(0.45, 4, prize), (0.4, 5, prize), (0.15, 6, prize)]
    return MDP([[give_up, first], *[[give_up, second]] * 3, [], [], []], some_gamma(rng), [4, 5, 6])


def _read_path(result: Any, given: Given) -> list[int]:
    if isinstance(result, set | frozenset):
        raise reading.unreadable(result, "a list of the states met, in order")
    return read_states(result, given["mdp"], "a list of the states met")


def _watch_trials(answer: Answer, given: Given) -> list[_Outcome]:
    mdp, V, max_steps, rng, calls = given.values()
    tables = [V.copy() for _ in range(calls)]
    return [_Outcome(answer(mdp, table, max_steps, rng), table) for table in tables]


_Backup = Callable[[MDP, Floats, int], float]


def _q(mdp: MDP, V: Floats, s: int) -> list[float]:
    return [action_value(mdp, V, s, a) for a in mdp.actions]


def _optimal(mdp: MDP, V: Floats, s: int) -> float:
    return max(_q(mdp, V, s))


def _replayed(case: Case, path: list[int], backup: _Backup) -> Floats:
    V = case.given["V"].copy()
    for s in path[:-1]:
        V[s] = backup(case.given["mdp"], V, s)
    return V


def _explains(backup: _Backup, case: Case, x: _Outcome) -> bool:
    return bool(np.abs(x.V - _replayed(case, x.path, backup)).max() < 5e-3)


# One case can show what went wrong, but only all the trials together can tell why.
class _WrongEnd(Wrong):
    """The path begins or stops in the wrong place."""


class _PastTheEnd(Wrong):
    """The path goes on from a terminal state."""


class _WrongTable(Wrong):
    """The path is whole, but the updates along it are not the right ones."""


class _Strayed(Wrong):
    """A move that the greedy action cannot make."""


class _Uneven(Wrong):
    """The greedy action's outcomes come up with the wrong frequencies."""


def _require_whole_trial(mdp: MDP, max_steps: int, path: list[int]) -> None:
    shown = {"Your path": path}
    if path[:1] != [mdp.start]:
        finding = f"Your path does not begin at the start, state {mdp.start}."
        raise _WrongEnd(finding, exhibits=shown)
    if mdp.terminal[path[:-1]].any():
        raise _PastTheEnd("Your path goes on after reaching a terminal state.", exhibits=shown)
    steps = len(path) - 1
    if steps > max_steps or (steps < max_steps and not mdp.terminal[path[-1]]):
        raise _WrongEnd(
            f"Your path shows {steps} move{'s' * (steps != 1)}. It should stop at a terminal "
            f"state, or else after exactly {max_steps}.",
            exhibits=shown,
        )


def _stray_move(case: Case, path: list[int], after_the_update: bool = False) -> _Strayed | None:
    """Where an action can stay put, the update itself can change which action is greedy."""
    mdp, V = case.given["mdp"], case.given["V"].copy()
    for move, (s, s2) in enumerate(pairwise(path), 1):
        q = _q(mdp, V, s)
        V[s] = max(q)
        if after_the_update:
            q = _q(mdp, V, s)
        greedy = [a for a in mdp.actions if q[a] > max(q) - 2e-3]
        if not mdp.P[s, greedy, s2].any():
            return _Strayed(
                f"Your move {move} is from state {s} to state {s2}, where the greedy action, "
                f"{greedy[0]}, cannot lead.",
                exhibits={"Your path": path, f"Action values in state {s}, before its update": q},
            )
    return None


def _verify_trials(case: Case, outcomes: list[_Outcome]) -> None:
    for x in outcomes:
        _require_whole_trial(case.given["mdp"], case.given["max_steps"], x.path)
    for x in outcomes:
        if not _explains(_optimal, case, x):
            raise _WrongTable(
                "Afterwards, `V` is not what the updates along your own path would make it.",
                exhibits={"Your path": x.path},
                expected=_replayed(case, x.path, _optimal),
                actual=x.V,
            )
        if stray := _stray_move(case, x.path):
            raise stray
    if "frequencies" in case.tags:
        try:
            require_frequencies(_paths(outcomes), _path_chances(case, lambda p: p), "path")
        except Wrong as x:
            raise _Uneven(x.finding, expected=x.expected, actual=x.actual) from None


def _paths(outcomes: list[_Outcome]) -> Counts:
    return Counts(tuple(x.path) for x in outcomes)


def _path_chances(case: Case, rule: Callable[[Floats], Floats]) -> dict[tuple[int, ...], float]:
    """At the two forks, for an answer that turns the probabilities into others by this rule."""

    def fork(s: int) -> Iterator[tuple[float, int]]:
        chances, arrivals, _ = zip(*case.given["mdp"].outcomes(s, 1))
        return zip(rule(np.array(chances)).tolist(), arrivals)

    return {(0, s, s2): p * p2 for p, s in fork(0) for p2, s2 in fork(s)}


def _fails_by(kind: type[Wrong] | UnionType, trials: Sequence[Trial]) -> bool:
    return any(isinstance(trial.failure, kind) for trial in trials)


def _fails_only_by(kind: type[Wrong], trials: Sequence[Trial]) -> bool:
    return all(isinstance(trial.failure, kind) for trial in trials if trial.failure)


def _each_outcome(trials: Sequence[Trial]) -> list[tuple[Case, _Outcome]]:
    return [(trial.case, x) for trial in trials for x in trial.observed or ()]


def _moves(trials: Sequence[Trial], skipped: int = 0) -> list[tuple[MDP, int, int]]:
    return [
        (case.given["mdp"], s, s2)
        for case, x in _each_outcome(trials)
        for s, s2 in pairwise(x.path[skipped:])
    ]


def _walks(trials: Sequence[Trial], skipped: int = 0) -> bool:
    """Whether the lists are paths at all: some action can make each move."""
    moves = [] if _fails_by(Unreadable, trials) else _moves(trials, skipped)
    return bool(moves) and all(mdp.P[s, :, s2].any() for mdp, s, s2 in moves)


def _misplaces_an_end(trials: Sequence[Trial]) -> bool:
    # The start may be listed twice.
    return _fails_by(_WrongEnd, trials) and not _fails_by(_PastTheEnd, trials) and _walks(trials, 1)


def _updates_by(backup: _Backup) -> Callable[[Sequence[Trial]], bool]:
    return lambda trials: (
        _fails_by(_WrongTable, trials)
        and not _fails_by(_WrongEnd | _PastTheEnd | Unreadable, trials)
        and all(_explains(backup, case, x) for case, x in _each_outcome(trials))
    )


def _chooses_after_the_update(trials: Sequence[Trial]) -> bool:
    return _fails_only_by(_Strayed, trials) and not any(
        _stray_move(case, x.path, after_the_update=True) for case, x in _each_outcome(trials)
    )


def _takes_other_actions(trials: Sequence[Trial]) -> bool:
    only_strays = _fails_only_by(_Strayed, trials)
    return only_strays and _walks(trials) and not _chooses_after_the_update(trials)


def _moves_to_places(trials: Sequence[Trial]) -> bool:
    trials = [trial for trial in trials if trial.observed]  # a place need not be a state at all
    moves = _moves(trials)
    return (
        _fails_by(_Strayed, trials)
        and _fails_only_by(_Strayed, trials)
        and any(s2 for _, _, s2 in moves)
        and all(any(s2 < len(mdp.outcomes(s, a)) for a in mdp.actions) for mdp, s, s2 in moves)
    )


def _ignores_probabilities(trials: Sequence[Trial]) -> bool:
    """Every outcome alike, or always the likeliest, the first or the last."""
    rules: list[Callable[[Floats], Floats]] = [
        lambda p: np.full(len(p), 1 / len(p)),
        lambda p: np.eye(len(p))[p.argmax()],
        lambda p: np.eye(len(p))[0],
        lambda p: np.eye(len(p))[-1],
    ]
    return _fails_only_by(_Uneven, trials) and any(
        fits(_paths(trial.observed), _path_chances(trial.case, rule))
        for trial in trials
        if trial.failure
        for rule in rules
    )


EXERCISE = Exercise(
    "rtdp_trial",
    real_time_dp.rtdp_trial,
    _trials,
    read=_read_path,
    observe=_watch_trials,
    verify=_verify_trials,
    mistakes=[
        Mistake(
            "path-ends",
            "One end of your path is not where it should be. It begins with `mdp.start` and ends "
            "with the state that the last move reached, so it has one entry more than moves. The "
            "last move is the one into a terminal state, or else move number `max_steps`.",
            symptom=_misplaces_an_end,
        ),
        Mistake(
            "past-the-end",
            "A trial is over as soon as it enters a terminal state.",
            symptom=lambda trials: _fails_by(_PastTheEnd, trials) and _walks(trials),
        ),
        Mistake(
            "table-unchanged",
            "The caller's `V` is as it was. The updates are the point of a trial, and the next "
            "trial builds on them. Are they missing, or made in a copy? Write them into `V`.",
            symptom=_updates_by(lambda mdp, V, s: V[s]),
        ),
        Mistake(
            "no-discount",
            dp_advice.NO_DISCOUNT,
            symptom=_updates_by(lambda mdp, V, s: (mdp.R[s] + mdp.P[s] @ V).max()),
        ),
        Mistake(
            "maximum-starts-at-zero",
            "Your update never gives a value below 0. Do you keep a running maximum? One that "
            "starts at 0 is not beaten where every action's value is negative.",
            symptom=_updates_by(lambda mdp, V, s: max(0, *_q(mdp, V, s))),
        ),
        Mistake(
            "value-only-rises",
            "You keep the old value when it is higher than the new one. Hopeful values have to "
            "fall: that is how a trial learns to go elsewhere.",
            symptom=_updates_by(lambda mdp, V, s: max(V[s], *_q(mdp, V, s))),
        ),
        Mistake(
            "chooses-after-the-update",
            "Your moves are greedy for the table as it is after the state's update. That differs "
            "where an action can stay put. One list of action values should give both the new "
            "value and the action.",
            symptom=_chooses_after_the_update,
        ),
        Mistake(
            "not-greedy",
            "Your updates are right, but your moves are not always those of the action that gave "
            "the state its new value. Do you explore at random, or choose by other values than "
            "the update's? In real-time DP, hopeful values do all the exploring.",
            symptom=_takes_other_actions,
        ),
        Mistake(
            "place-for-state",
            "You take an outcome's place in the list for the next state. Look up the outcome that "
            "you drew, and move to its `s2`.",
            symptom=_moves_to_places,
        ),
        Mistake(
            "probabilities-ignored",
            "Your next state is not drawn by the outcomes' probabilities. The trials should meet "
            "each state as often as the policy really would.",
            symptom=_ignores_probabilities,
        ),
    ],
)
