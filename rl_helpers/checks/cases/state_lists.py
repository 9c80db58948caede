"""Reading a result that lists states."""

from typing import Any

from rl_helpers.checks import reading
from rl_helpers.worlds.mdp import MDP


def read_states(result: Any, mdp: MDP, wanted: str) -> list[int]:
    states = reading.as_array(list(result) if isinstance(result, set | frozenset) else result)
    if states is None or states.ndim != 1 or not all(s in mdp.states for s in states.tolist()):
        raise reading.unreadable(result, f"{wanted}, each from 0 to {mdp.n_states - 1}")
    return states.astype(int).tolist()
