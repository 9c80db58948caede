"""Judging "sweep until nothing changes by theta", with two arrays or one, in any order."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from rl_helpers.checks.cases import dp_advice, rough_stops
from rl_helpers.checks.cases.mdp_cases import varied_mdps
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP

THETA = 1e-7

TOLERANCE = 2e-3
"""Rounding to three decimals, plus the error that THETA leaves in the slowest world."""

Sweep = Callable[[Case, Floats], Floats]


def _directions(mdp: MDP) -> tuple[str, ...]:
    """Which ways the values can move from a start at zero."""
    return ("falls",) * bool(mdp.R.min() < 0) + ("rises",) * bool(mdp.R.max() > 0)


def stopping_cases(rng: np.random.Generator) -> Iterator[Case]:
    """Worlds that try a stopping test, each with its `theta`."""

    def case(mdp: MDP, note: str, *tags: str, theta: float = THETA) -> Case:
        return Case({"mdp": mdp, "theta": theta}, note, (*_directions(mdp), *tags))

    def lagging(laggard: int, n_states: int) -> tuple[MDP, str]:
        reward = round(rng.uniform(1, 5), 2)
        table = [[[(1.0, s if s == laggard else 1, reward)]] for s in range(n_states)]
        return MDP(table, 0.8, terminal=[1]), f"Only state {laggard} is slow to settle."

    for mdp in varied_mdps(rng):
        yield case(mdp, "", *["slow"] * (not mdp.terminal.any()))
    for laggard in (0, 2, 3):
        yield case(*lagging(laggard, 4), "laggard")
    # The largest change leaves an error under 5 theta here, and the mean change one over 60 theta.
    yield case(*lagging(2, 20), "crowd", theta=1e-4)
    for reward, rate, theta in rough_stops.settings(rng):
        mdp = MDP([[[(1.0, s, reward)]] for s in range(rough_stops.STATES)], gamma=rate)
        tags = (*_directions(mdp), rough_stops.TAG)
        yield Case({"mdp": mdp, "theta": theta}, tags=tags, several_right=True)
    a, b = rng.uniform(0.5, 1.5, 2).round(2).tolist()
    slow = MDP([[[(1.0, 0, a)]], [[(0.5, 0, b), (0.5, 1, b)]]], gamma=0.999)
    yield case(slow, "This world takes over 10,000 sweeps to settle.", "slow", "slowest")


def verify_values(case: Case, V: Floats) -> None:
    if rough_stops.TAG in case.tags:
        rough_stops.require_timely_stop(case, V, _rate(case))
    elif not np.allclose(V, case.expected, rtol=0, atol=TOLERANCE):
        raise Wrong("Your values are not the true ones.", expected=case.expected, actual=V)


def _rate(case: Case) -> float:
    return case.given["mdp"].gamma


def _short_of_the_limit(trial: Trial) -> bool:
    if trial.observed is None:
        return False
    share = trial.observed / np.where(trial.case.expected == 0, 1, trial.case.expected)
    return bool((share < 1).all() and share.max() > 0.01)


def _stops_short(trials: Sequence[Trial]) -> bool:
    """Well short in the slowest world, and elsewhere short for the same reason or nearly right."""

    def gap(trial: Trial) -> float:
        return np.abs(trial.observed - trial.case.expected).max()

    def explained(trial: Trial) -> bool:
        if rough_stops.TAG in trial.case.tags:
            return not rough_stops.too_early(trial.case, trial.observed, _rate(trial.case))
        if "slowest" in trial.case.tags:
            return _short_of_the_limit(trial) and gap(trial) > 0.006  # more than any rounding
        nearly_right = gap(trial) < TOLERANCE + 0.01 * np.abs(trial.case.expected).max()
        return nearly_right or ("slow" in trial.case.tags and _short_of_the_limit(trial))

    return all(trial.observed is not None and explained(trial) for trial in trials)


def _watches_one_state(trials: Sequence[Trial]) -> bool:
    """Whether the slow state is waited for depends on its number, though every state is updated."""
    lagging = [trial for trial in trials if "laggard" in trial.case.tags]
    return sum(trial.failure is None for trial in lagging) == 1 and all(
        trial.observed is not None and np.count_nonzero(trial.observed) == 3 for trial in lagging
    )


def _whole_numbers(trials: Sequence[Trial]) -> bool:
    tables = [trial.observed for trial in trials]
    return all(V is not None and not (V % 1).any() for V in tables) and any(map(np.any, tables))


def stopping_mistakes(two_arrays: Sweep, in_place: Sweep) -> list[Mistake]:
    """The ways to stop at the wrong time, given the exercise's sweep in its two forms."""

    def ends_after(trial: Trial, *sweeps: Sweep) -> bool:
        V = np.zeros(trial.case.given["mdp"].n_states)
        for sweep in sweeps:
            V = sweep(trial.case, V)
        return trial.observed is not None and np.allclose(trial.observed, V, atol=1e-3)

    def after_one_sweep(trials: Sequence[Trial]) -> bool:
        return all(ends_after(x, two_arrays) or ends_after(x, in_place) for x in trials)

    def cut_short_one_way(trials: Sequence[Trial]) -> bool:
        # Such an answer is right wherever values only rise. Where they only fall, it takes a
        # terminal state's 0 for the largest change, and sweeps once.
        for blind, seen in (("falls", "rises"), ("rises", "falls")):
            only_blind = [
                x for x in trials if not {seen, "slow", rough_stops.TAG} & set(x.case.tags)
            ]
            only_blind = [trial for trial in only_blind if trial.case.given["mdp"].gamma > 0]
            if only_blind and fails_only(blind)(trials) and after_one_sweep(only_blind):
                return True
        return False

    return [
        Mistake("one-sweep", dp_advice.ONE_SWEEP, symptom=after_one_sweep),
        Mistake(
            "two-sweeps",
            "You stop after the second sweep. Is `new_V` made only once? After `V = new_V` the two "
            "names mean one array, and the change always looks like 0. Make a new array for each "
            "sweep.",
            symptom=lambda trials: all(ends_after(x, two_arrays, in_place) for x in trials),
        ),
        Mistake("no-absolute-value", dp_advice.NO_ABSOLUTE_VALUE, symptom=cut_short_one_way),
        Mistake("integer-table", dp_advice.INTEGER_TABLE, symptom=_whole_numbers),
        Mistake("stops-short", dp_advice.FIXED_SWEEPS, symptom=_stops_short),
        rough_stops.THETA_IGNORED,
        Mistake(
            "one-state-watched",
            "You stop as soon as one particular state has settled, while others are still moving. "
            "Keep the largest change of the whole sweep, not just the latest one.",
            symptom=_watches_one_state,
        ),
        Mistake(
            "change-averaged",
            "You stop too early when one state is still moving among many that have settled. Do "
            "you average the changes? That hides such a state: go by the largest.",
            symptom=fails_only("crowd", lambda trial: trial.observed is not None),
        ),
    ]
