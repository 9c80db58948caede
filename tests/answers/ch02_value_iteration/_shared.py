"""What the answers to several of the chapter's exercises have in common."""

import math

import numpy as np


def backup_by_running_maximum(mdp, V, s):
    best = -math.inf
    for a in mdp.actions:
        q = sum(p * (r + mdp.gamma * V[s2]) for p, s2, r in mdp.outcomes(s, a))
        best = max(best, q)
    return best


def backup_from_arrays(mdp, V, s):
    return (mdp.R[s] + mdp.gamma * mdp.P[s] @ V).max()


def iterate_with_vectors(mdp, theta):
    V = np.zeros(mdp.n_states)
    for _ in iter(int, 1):
        old = V
        V = (mdp.R + mdp.gamma * mdp.P @ V).max(axis=1)
        if np.abs(V - old).max() < theta:
            break
    return V
