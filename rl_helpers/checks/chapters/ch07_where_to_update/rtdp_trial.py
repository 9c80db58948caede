"""One trial."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from rl_helpers.algorithms import real_time_dp
from rl_helpers.algorithms.bellman import action_value
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import some_gamma, some_values, varied_mdps
from rl_helpers.checks.cases.state_lists import read_states
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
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
    prize = round(rng.uniform(3, 5), 2)
    fork = [[(1.0, 4, 1.0)], [(0.1, 1, prize), (0.7, 2, prize), (0.2, 3, prize)]]
    mdp = MDP([fork, [], [], [], []], some_gamma(rng), terminal=[1, 2, 3, 4])
    yield case(mdp, np.zeros(5), 3, 600, "frequencies")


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


_FAULTY_BACKUPS: dict[str, _Backup] = {
    "table-unchanged": lambda mdp, V, s: V[s],
    "no-discount": lambda mdp, V, s: (mdp.R[s] + mdp.P[s] @ V).max(),
    "maximum-starts-at-zero": lambda mdp, V, s: max(0, *_q(mdp, V, s)),
    "value-only-rises": lambda mdp, V, s: max(V[s], *_q(mdp, V, s)),
}


def _replayed(mdp: MDP, V: Floats, path: list[int], backup: _Backup) -> Floats:
    V = V.copy()
    for s in path[:-1]:
        V[s] = backup(mdp, V, s)
    return V


def _require_whole_trial(mdp: MDP, max_steps: int, path: list[int]) -> None:
    def wrong(finding: str, mistake: str) -> Wrong:
        return Wrong(finding, exhibits={"Your path": path}, mistake=mistake)

    if path[:1] != [mdp.start]:
        raise wrong(f"Your path does not begin at the start, state {mdp.start}.", "path-ends")
    if mdp.terminal[path[:-1]].any():
        raise wrong("Your path goes on after reaching a terminal state.", "past-the-end")
    steps = len(path) - 1
    if steps > max_steps or (steps < max_steps and not mdp.terminal[path[-1]]):
        raise wrong(
            f"Your path shows {steps} move{'s' * (steps != 1)}. It should stop at a terminal "
            f"state, or else after exactly {max_steps}.",
            "path-ends",
        )


class _Strayed(Wrong):
    """A move that the greedy action cannot make. Only all the trials together can tell why."""


def _require_greedy_moves(mdp: MDP, V: Floats, path: list[int]) -> None:
    V = V.copy()
    for s, s2 in zip(path, path[1:]):
        before = _q(mdp, V, s)
        V[s] = max(before)
        # Where an action can stay put, the update itself can change which action is greedy.
        greedy = [a for q in (before, _q(mdp, V, s)) for a in mdp.actions if q[a] > max(q) - 2e-3]
        if not mdp.P[s, greedy, s2].any():
            raise _Strayed(
                f"You move from state {s} to state {s2}, where the greedy action, {greedy[0]}, "
                "cannot lead.",
                exhibits={"Your path": path, f"Action values in state {s}, then": before},
            )


def _verify_trials(case: Case, outcomes: list[_Outcome]) -> None:
    mdp, V = case.given["mdp"], case.given["V"]

    def explains(backup: _Backup, x: _Outcome) -> bool:
        return bool(np.abs(x.V - _replayed(mdp, V, x.path, backup)).max() < 5e-3)

    def optimal(mdp: MDP, V: Floats, s: int) -> float:
        return max(_q(mdp, V, s))

    for x in outcomes:
        _require_whole_trial(mdp, case.given["max_steps"], x.path)
    for x in outcomes:
        if not explains(optimal, x):
            fitting = [
                name
                for name, backup in _FAULTY_BACKUPS.items()
                if all(explains(backup, other) for other in outcomes)
            ]
            raise Wrong(
                "Afterwards, `V` is not what the updates along your own path would make it.",
                exhibits={"Your path": x.path},
                expected=_replayed(mdp, V, x.path, optimal),
                actual=x.V,
                mistake=fitting[0] if len(fitting) == 1 else None,
            )
        _require_greedy_moves(mdp, V, x.path)
    if "frequencies" in case.tags:
        _require_sampled(Counts(x.path[1] for x in outcomes), mdp)


def _require_sampled(arrivals: Counts, mdp: MDP) -> None:
    chances = {s2: p for p, s2, _ in mdp.outcomes(mdp.start, 1)}
    try:
        require_frequencies(arrivals, chances, "next state")
    except Wrong as wrong:
        if len(arrivals) == 1 or fits(arrivals, dict.fromkeys(chances, 1 / len(chances))):
            wrong.mistake = "probabilities-ignored"
        raise


def _moves(trials: Sequence[Trial]) -> list[tuple[MDP, int, int]]:
    paths = [(trial.case.given["mdp"], x.path) for trial in trials for x in trial.observed or ()]
    return [(mdp, s, s2) for mdp, path in paths for s, s2 in pairwise(path)]


def _only_strays(trials: Sequence[Trial]) -> bool:
    return all(isinstance(trial.failure, _Strayed | None) for trial in trials)


def _takes_other_actions(trials: Sequence[Trial]) -> bool:
    return _only_strays(trials) and all(mdp.P[s, :, s2].any() for mdp, s, s2 in _moves(trials))


def _moves_to_places(trials: Sequence[Trial]) -> bool:
    trials = [trial for trial in trials if trial.observed]  # a place need not be a state at all
    moves = _moves(trials)
    return (
        any(trial.failure for trial in trials)
        and _only_strays(trials)
        and any(s2 for _, _, s2 in moves)
        and all(any(s2 < len(mdp.outcomes(s, a)) for a in mdp.actions) for mdp, s, s2 in moves)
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
            "with the state that the last move reached, so it has one entry more than moves.",
        ),
        Mistake("past-the-end", "A trial is over as soon as it enters a terminal state."),
        Mistake(
            "table-unchanged",
            "The caller's `V` is as it was. The updates are the point of a trial, and the next "
            "trial builds on them: write them into `V` itself, not into a copy.",
        ),
        Mistake("no-discount", dp_advice.NO_DISCOUNT),
        Mistake(
            "maximum-starts-at-zero",
            "Your update never gives a value below 0. A running maximum that starts at 0 is not "
            "beaten where every action's value is negative.",
        ),
        Mistake(
            "value-only-rises",
            "You keep the old value when it is higher than the new one. Hopeful values have to "
            "fall: that is how a trial learns to go elsewhere.",
        ),
        Mistake(
            "not-greedy",
            "Your updates are right, but your moves are not always the greedy ones. Real-time DP "
            "needs no random actions: hopeful values do the exploring.",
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
        ),
    ],
)
