"""Q-learning."""

from rl_helpers.checks.cases.td_agents import Q_LEARNING_AGENT, with_loop_slips
from rl_helpers.checks.cases.td_replay import Q_LEARNING

EXERCISE = with_loop_slips(Q_LEARNING_AGENT, Q_LEARNING)
