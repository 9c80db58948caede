import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def backups_by_pair(Q, U, s2, arrivals, visits, gamma):
    now = Q[s2].max()
    for pair in arrivals:
        chance = arrivals[pair] / visits[pair]
        Q[pair] += gamma * chance * (now - U[s2])
    U[s2] = now


def backups_all_at_once(Q, U, s2, arrivals, visits, gamma):
    chances = np.zeros_like(Q)
    for pair, times in arrivals.items():
        chances[pair] = times / visits[pair]
    old, U[s2] = U[s2], np.amax(Q[s2])
    Q += gamma * (U[s2] - old) * chances
    return Q, U


def backups_by_swapping_terms(Q, U, s2, arrivals, visits, gamma):
    change = max(Q[s2]) - U[s2]
    for (s, a), total in visits.items():
        Q[s][a] = (Q[s][a] * total + gamma * arrivals.get((s, a), 0) * change) / total
    U[s2] += change


def backups_as_the_hints_say(Q, U, s2, arrivals, visits, gamma):
    value = np.max(Q[s2])
    delta = value - U[s2]
    U[s2] = value
    for (s, a), times in arrivals.items():
        Q[s, a] += gamma * times / visits[s, a] * delta


ANSWERS = Answers(
    right=[
        backups_by_pair,
        backups_all_at_once,
        backups_by_swapping_terms,
        backups_as_the_hints_say,
    ],
    wrong=[
        ("change-not-noted", Edit("U[s2] = now", "pass")),
        ("value-read-too-late", Edit("U[s2] = now", "U[s2] = Q[s2].max()")),
        ("change-noted-too-soon", Edit("now = Q", "now = U[s2] = Q")),
        ("change-stored", Edit("U[s2] = now", "U[s2] = now - U[s2]")),
        ("value-for-change", Edit("(now - U[s2])", "now")),
        ("sign-lost", Edit("(now - U[s2])", "abs(now - U[s2])")),
        ("wrong-probability", Edit("visits[pair]", "sum(arrivals.values())")),
        ("no-discount", Edit("gamma * chance", "chance")),
        (None, Edit("Q[pair] +=", "Q[pair] =")),
        (None, Edit("U[s2] = value", "U[:] = Q.max(axis=1)", of=backups_as_the_hints_say)),
        ("input-changed", Edit("U[s2] = now", "U[s2] = now; arrivals.clear()")),
        ("input-changed", Edit("visits[pair]", "visits.pop(pair)")),
    ],
)
