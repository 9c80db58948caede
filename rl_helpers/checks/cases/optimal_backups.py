"""What the exercises on the optimal backup share."""

from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP

AVERAGED = (
    "You average over the actions, which evaluates the random policy. An agent that may choose "
    "takes the best action, so the state is worth as much as that action."
)


def backup_by_table(mdp: MDP, V: Floats, s: int) -> float:
    return action_values(mdp, V)[s].max()
