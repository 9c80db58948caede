"""Dyna-Q+."""

from rl_helpers.algorithms.dyna_plus import dyna_q_plus, dyna_q_plus_agent
from rl_helpers.checks.cases import dyna_advice
from rl_helpers.checks.cases.agent_runs import read_table, run_agent
from rl_helpers.checks.cases.dyna_agents import agent_cases, agent_mistakes, verify_run
from rl_helpers.checks.exercise import Exercise

EXERCISE = Exercise(
    "dyna_q_plus",
    dyna_q_plus_agent,
    lambda rng: agent_cases(rng, curious=True),
    agent_mistakes(dyna_advice.PLANNING | dyna_advice.BONUS),
    read=read_table,
    observe=run_agent,
    verify=verify_run,
    off_limits=[dyna_q_plus],
)
