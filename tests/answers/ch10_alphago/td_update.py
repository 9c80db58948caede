import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def update_by_error(state, after, value, alpha):
    target = after.outcome(state.player) if after.over else -value(after)
    delta = target - value(state)
    return value(state) + alpha * delta


def update_by_average(state, after, value, alpha):
    if after.winner is not None:
        return (1 - alpha) * value(state) + alpha
    return (1 - alpha) * value(state) - alpha * value(after)


def update_with_a_reward(s, s2, v, step):
    reward, future = float(s2.over), -v(s2) * (not s2.over)
    return np.round(v(s) + step * (reward + future - v(s)), 3)


def update_in_steps(state, after, value, alpha):
    if after.over:  # noqa: SIM108
        target = 1
    else:
        target = -value(after)
    v = value(state)
    return v + alpha * (target - v)


def update_in_one_line(state, after, value, alpha):
    return value(state) + alpha * ((1 if after.over else -value(after)) - value(state))


ANSWERS = Answers(
    right=[
        update_by_error,
        update_by_average,
        update_with_a_reward,
        update_in_steps,
        update_in_one_line,
    ],
    wrong=[
        ("sign-not-flipped", Edit("-value(after)", "value(after)")),
        ("bootstraps-past-the-end", Edit("after.outcome(state.player) if after.over else", "")),
        ("bootstraps-past-the-end", Edit(" * (not s2.over)", "", of=update_with_a_reward)),
        ("blues-view", Edit("state.player", "0")),
        ("winner-as-truth", Edit("after.over", "after.winner")),
        ("win-assigned", Edit("(1 - alpha) * value(state) + alpha", "1", of=update_by_average)),
        ("win-counted-as-loss", Edit("state.player", "after.player")),
        ("step-for-value", Edit("value(state) + alpha * delta", "delta")),
        ("step-size-misused", Edit("alpha * delta", "alpha * target")),
        (None, Edit("-value(after)", "-0.9 * value(after)")),
    ],
)
