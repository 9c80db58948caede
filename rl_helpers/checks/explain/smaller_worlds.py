"""A case about an MDP, with one state or one action less."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.checks.exercise import Given
from rl_helpers.worlds.mdp import MDP

_BY_STATE = ("V", "Q", "policy")


def smaller_worlds(given: Given) -> Iterator[Given]:
    mdp = given.get("mdp")
    if type(mdp) is not MDP:
        return
    spare = [s for s in np.flatnonzero(~mdp.terminal) if s not in (mdp.start, given.get("s"))]
    if len(spare) > 3:
        yield from (_without_states(given, half) for half in np.array_split(spare, 2))
    yield from (_without_states(given, np.array([s])) for s in spare)
    if mdp.n_actions > 2 and not {"policy", "a"} & given.keys():
        yield from (_without_action(given, a) for a in mdp.actions)


def _without_states(given: Given, dropped: np.ndarray) -> Given:
    """What led there now leads to an end, or in a world without one, to the start."""
    mdp = given["mdp"]
    kept = [s for s in mdp.states if s not in dropped]
    ends = [kept.index(s) for s in np.flatnonzero(mdp.terminal)]
    number = dict.fromkeys(mdp.states, ends[0] if ends else kept.index(mdp.start))
    number |= {s: i for i, s in enumerate(kept)}
    table = [
        [[(p, number[s2], r) for p, s2, r in mdp.outcomes(s, a)] for a in mdp.actions] for s in kept
    ]
    smaller = {name: given[name][kept] for name in _BY_STATE if name in given}
    smaller["mdp"] = MDP(table, mdp.gamma, ends, number[mdp.start])
    if "s" in given:
        smaller["s"] = number[given["s"]]
    if "states" in given:
        smaller["states"] = [number[s] for s in given["states"] if s in kept]
    return given | smaller


def _without_action(given: Given, dropped: int) -> Given:
    mdp = given["mdp"]
    table = [[mdp.outcomes(s, a) for a in mdp.actions if a != dropped] for s in mdp.states]
    smaller = {"mdp": MDP(table, mdp.gamma, np.flatnonzero(mdp.terminal), mdp.start)}
    return given | smaller | ({"Q": np.delete(given["Q"], dropped, 1)} if "Q" in given else {})
