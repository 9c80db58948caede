import itertools
import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def sweeps_with_a_counter(mdp, update, budget):
    made = 0
    while True:
        for s in mdp.states:
            if mdp.terminal[s]:
                continue
            for a in mdp.actions:
                if made == budget:
                    return
                update(s, a)
                made += 1


def sweeps_reshuffled(mdp, update, budget):
    pairs = list(itertools.product(np.flatnonzero(~mdp.terminal), mdp.actions))
    for begin in range(0, budget, len(pairs)):
        random.shuffle(pairs)
        for pair in pairs[: budget - begin]:
            update(*pair)


def sweeps_by_arithmetic(mdp, update, budget):
    states = np.flatnonzero(~mdp.terminal)[::-1]
    for k in range(budget):
        update(a=k // len(states) % mdp.n_actions, s=states[k % len(states)])
    return budget


def sweeps_at_random(mdp, update, budget):
    rng = np.random.default_rng(0)
    for _ in range(budget):
        update(rng.choice(np.flatnonzero(~mdp.terminal)), rng.integers(mdp.n_actions))


def sweeps_through_a_list(mdp, update, budget):
    pairs = []
    for s in mdp.states:
        if not mdp.terminal[s]:
            for a in mdp.actions:
                pairs.append((s, a))
    for k in range(budget):
        s, a = pairs[k % len(pairs)]
        update(s, a)


def sweeps_by_cycling(mdp, update, budget):
    pairs = [(s, a) for s in mdp.states if not mdp.terminal[s] for a in mdp.actions]
    for s, a in itertools.islice(itertools.cycle(pairs), budget):
        update(s, a)


ANSWERS = Answers(
    right=[
        sweeps_with_a_counter,
        sweeps_reshuffled,
        sweeps_by_arithmetic,
        sweeps_through_a_list,
        sweeps_by_cycling,
    ],
    wrong=[
        ("budget-miscounted", Edit("made == budget", "made > budget")),
        ("budget-miscounted", Edit("while True", "if True")),
        ("budget-miscounted", Edit("made == budget", "made >= budget and a == 0")),
        ("terminal-updated", Edit("continue", "pass")),
        ("uneven", sweeps_at_random),
        ("uneven", Edit("update(s, a)", "update(s, 0)")),
        (None, Edit("update(s, a)", "update(a, s)")),
        (None, Edit("update(s, a)", "update(s / 1, a)")),
    ],
)
