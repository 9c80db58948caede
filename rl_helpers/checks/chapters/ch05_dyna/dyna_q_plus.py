"""Dyna-Q+."""

from rl_helpers.algorithms.dyna_plus import dyna_q_plus, dyna_q_plus_agent
from rl_helpers.checks.cases import dyna_advice
from rl_helpers.checks.cases.dyna_agents import agent_cases, agent_mistakes, run_agent, verify_run
from rl_helpers.checks.cases.td_agents import Q_LEARNING_AGENT
from rl_helpers.checks.exercise import Exercise

EXERCISE = Exercise(
    "dyna_q_plus",
    dyna_q_plus_agent,
    lambda rng: agent_cases(rng, curious=True),
    agent_mistakes(dyna_advice.PLANNING | dyna_advice.BONUS),
    read=Q_LEARNING_AGENT.read,
    observe=run_agent,
    verify=verify_run,
    off_limits=[dyna_q_plus],
)
