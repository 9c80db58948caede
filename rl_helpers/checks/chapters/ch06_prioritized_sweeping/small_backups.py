"""Pass on the change."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from rl_helpers.algorithms import sweeping_steps
from rl_helpers.algorithms.agents import Table
from rl_helpers.algorithms.sweepers import SmallBackupSweeper
from rl_helpers.algorithms.sweeping_steps import Pair
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(
    Q: Table,
    U: list[float],
    s2: int,
    arrivals: Mapping[Pair, int],
    visits: Mapping[Pair, int],
    gamma: float,
) -> None:
    change = max(Q[s2]) - U[s2]
    U[s2] = max(Q[s2])
    for (s, a), times in arrivals.items():
        Q[s][a] += gamma * times / visits[s, a] * change


def _changed_states(rng: np.random.Generator) -> Iterator[Case]:
    for others, own_actions in [(1, 0), (2, 0), (3, 0), (0, 0), (1, 2), (4, 2)]:
        for direction in (1, -1):
            s2, Q = int(rng.integers(3)), rng.uniform(-9, 9, (3, 2)).round(1)
            U = Q.max(axis=1) + rng.uniform(0.3, 0.9, 3).round(1)  # others have news waiting too
            U[s2] -= direction * round(rng.uniform(2, 6), 1)
            elsewhere = [(s, a) for s in range(3) if s != s2 for a in range(2)]
            pairs = [(s2, a) for a in range(own_actions)]
            pairs += [elsewhere[k] for k in rng.permutation(4)[:others]]
            visits = {divmod(k, 2): int(x) for k, x in enumerate(7 + rng.permutation(6))}
            arrivals = {pair: int(rng.integers(2, 6)) for pair in pairs}
            given = {"Q": Q, "U": U, "s2": s2, "arrivals": arrivals, "visits": visits}
            note = f"State {s2} can lead to itself here." * bool(own_actions)
            yield Case({**given, "gamma": some_gamma(rng)}, note)


def _read_tables(result: Any, given: Given) -> dict[str, Floats]:
    return {"Q": given["Q"], "U": given["U"]}


_NOTED, _LAST = "    U[s2] = max(Q[s2])\n", "* change\n"

EXERCISE = Exercise(
    "small_backups",
    sweeping_steps.small_backups,
    _changed_states,
    read=_read_tables,
    may_change=("Q", "U"),
    off_limits=[SmallBackupSweeper],
    model=_model,
    mistakes=[
        Mistake(
            "change-not-noted",
            "`U` stays as it was, so the next call would pass the same change on again. Note "
            "there the value that the predecessors now know.",
            like=[Edit(_NOTED, "")],
        ),
        Mistake(
            "change-noted-too-soon",
            "`U` is right, but `Q` never moves. If you overwrite `U[s2]` before you work out the "
            "change, the change is always 0.",
            like=[Edit(_LAST, "* 0\n")],
        ),
        Mistake(
            "change-stored",
            "You store the change in `U`. It holds the value that the predecessors were told.",
            like=[Edit(_NOTED, "    U[s2] = change\n")],
        ),
        Mistake(
            "value-read-too-late",
            "You go wrong where a state leads to itself. Its own value then moves during the loop, "
            "and that is news for a later call. Read the value once, before any backup, and use "
            "it both for the change and for `U`.",
            like=[
                Edit(_NOTED, "", _LAST, _LAST + _NOTED),
                Edit(_NOTED, "", _LAST, "* (max(Q[s2]) - U[s2])\n" + _NOTED),
            ],
        ),
        Mistake(
            "value-for-change",
            "You pass on the state's whole value. Its old value is already part of each "
            "predecessor's Q, so only the difference is to be added.",
            like=[Edit(_LAST, "* U[s2]\n")],
        ),
        Mistake(
            "sign-lost",
            "A fall in the state's value raises its predecessors. The change is the new value "
            "minus the old, sign and all.",
            like=[Edit(_LAST, "* abs(change)\n"), Edit(_LAST, "* -change\n")],
        ),
        Mistake(
            "wrong-probability",
            "The change is not weighed by the chance that the pair leads to this state. That is "
            "the pair's arrivals here, out of all the visits to that same pair.",
            like=[
                Edit("times / visits[s, a]", share)
                for share in ("times", "1", "times / sum(arrivals.values())", "1 / visits[s, a]")
            ],
        ),
        Mistake(
            "no-discount",
            "The change is passed on in full. It lies one step in each predecessor's future, so "
            "it is discounted by γ.",
            like=[Edit("gamma * ", "")],
        ),
    ],
)
