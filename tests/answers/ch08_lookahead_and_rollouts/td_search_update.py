import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def update_in_two_cases(state, move, q, q_reply, alpha):
    after = state.play(move)
    if after.over:
        return q + alpha * (after.outcome(state.player) - q)
    return q + alpha * (-q_reply - q)


def update_as_an_average(state, move, q, q_reply, alpha):
    after = state.play(move)
    theirs = after.outcome(after.player) if after.over else q_reply
    return (1 - alpha) * q - alpha * theirs


def update_with_a_reward(s, a, q, q2, alpha):
    s2 = s.play(a)
    reward = 0 if s2.winner is None else 1 if s2.winner == s.player else -1
    return np.float64(q + alpha * (reward - q2 * bool(s2.legal_moves()) - q))


def update_with_a_target(state, move, q, q_reply, alpha):
    after = state.play(move)
    if after.over:  # noqa: SIM108
        target = after.outcome(state.player)
    else:
        target = -q_reply
    return q + alpha * (target - q)


ANSWERS = Answers(
    [update_in_two_cases, update_as_an_average, update_with_a_reward, update_with_a_target],
    [
        ("no-sign-change", Edit("-q_reply", "q_reply")),
        ("wrong-view-at-the-end", Edit("state.player", "after.player")),
        ("last-mover-always-wins", Edit("after.outcome(state.player)", "1")),
        ("bootstraps-past-the-end", Edit("after.over", "state.over")),
        ("wrong-step", Edit("(1 - alpha) * q", "q", of=update_as_an_average)),
        (
            "wrong-step",
            Edit("q + alpha * (after.outcome(state.player) - q)", "after.outcome(state.player)"),
        ),
        (None, Edit("-q_reply - q", "-q_reply + q")),
    ],
)
