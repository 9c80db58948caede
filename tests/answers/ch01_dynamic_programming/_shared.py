"""What the answers to several of the chapter's exercises have in common."""

import random

import numpy as np

import rl_helpers as rl


def sweep_by_einsum(mdp, policy, V):
    return np.einsum("sa,sa->s", policy, mdp.R + mdp.gamma * mdp.P @ V)


def evaluate_in_place(mdp, policy, theta):
    V = [0.0] * mdp.n_states
    while True:
        delta = 0
        for s in mdp.states:
            old = V[s]
            V[s] = sum(
                policy[s, a] * p * (r + mdp.gamma * V[s2])
                for a in mdp.actions
                for p, s2, r in mdp.outcomes(s, a)
            )
            delta = max(delta, abs(V[s] - old))
        if delta <= theta:
            return V


def greedy_split_among_ties(mdp, V):
    Q = mdp.R + mdp.gamma * mdp.P @ V
    best = np.isclose(Q, Q.max(axis=1, keepdims=True))
    return best / best.sum(axis=1, keepdims=True)


def greedy_skipping_terminals(mdp, V):
    policy = np.full(mdp.n_states, -1)
    for s in np.flatnonzero(~mdp.terminal):
        actions = random.sample(mdp.actions, mdp.n_actions)
        policy[s] = max(actions, key=lambda a: rl.reference.action_value(mdp, V, s, a))
    return policy


def stable_by_vectors(mdp, policy, V):
    Q = mdp.R + mdp.gamma * mdp.P @ V
    return np.all(Q[np.arange(len(V)), policy][:, None] + 1e-9 >= Q)
