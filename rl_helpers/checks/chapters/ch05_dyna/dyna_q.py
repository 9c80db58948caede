"""Dyna-Q."""

import numpy as np

from rl_helpers.algorithms.agents import Table
from rl_helpers.algorithms.dyna import dyna_q, dyna_q_agent
from rl_helpers.checks.cases import dyna_advice
from rl_helpers.checks.cases.agent_runs import read_table, run_agent
from rl_helpers.checks.cases.dyna_agents import agent_cases, agent_mistakes, verify_run
from rl_helpers.checks.exercise import Exercise
from rl_helpers.worlds.environment import Environment


def _dyna_q(
    env: Environment, episodes: int, n: int, alpha: float, epsilon: float, rng: np.random.Generator
) -> Table:
    return dyna_q_agent(env, episodes, n, alpha, epsilon, rng)


EXERCISE = Exercise(
    "dyna_q",
    _dyna_q,
    lambda rng: agent_cases(rng, curious=False),
    agent_mistakes(dyna_advice.PLANNING),
    read=read_table,
    observe=run_agent,
    verify=verify_run,
    off_limits=[dyna_q_agent, dyna_q],
)
