import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def mixture_by_winner(state, value, rollout_policy, lam, rng):
    me, v = state.player, value(state)
    while not state.over:
        state = state.play(rollout_policy(state, rng))
    z = 1 if state.winner == me else -1
    return (1 - lam) * v + lam * z


def mixture_by_recursion(state, value, rollout_policy, lam, rng):
    def outcome(s):
        return -1 if s.over else -outcome(s.play(rollout_policy(s, rng)))

    return value(state) + lam * (outcome(state) - value(state))


def mixture_saving_work(state, value, rollout_policy, lam, rng):
    if lam == 0:
        return value(state)
    end, sign = state, -1
    while end.winner is None:
        end, sign = end.play(rollout_policy(end, rng)), -sign
    return sign if lam == 1 else round(np.average([value(state), sign], weights=[1 - lam, lam]), 3)


def mixture_of_many_rollouts(state, value, rollout_policy, lam, rng):
    return np.mean([mixture_by_winner(state, value, rollout_policy, lam, rng) for _ in range(5)])


def mixture_with_a_second_variable(state, value, rollout_policy, lam, rng):
    s = state
    while not s.over:
        move = rollout_policy(s, rng)
        s = s.play(move)
    z = s.outcome(state.player)
    v = value(state)
    return (1 - lam) * v + lam * z


_WON = "1 if state.winner == me else -1"


ANSWERS = Answers(
    right=[
        mixture_by_winner,
        mixture_by_recursion,
        mixture_saving_work,
        mixture_with_a_second_variable,
    ],
    wrong=[
        ("weights-swapped", Edit("(1 - lam) * v + lam * z", "lam * v + (1 - lam) * z")),
        ("wrong-player", Edit("== me", "!= me")),
        ("wrong-player", Edit(_WON, "state.outcome(state.player)")),
        ("blues-view", Edit("== me", "== 0")),
        ("loss-as-zero", Edit("else -1", "else 0")),
        ("value-of-the-end", Edit("* v +", "* value(state) +")),
        (
            "policy-unused",
            Edit("rollout_policy(state, rng)", "rng.choice(state.legal_moves())"),
        ),
        (None, mixture_of_many_rollouts),
        ("ignores-rng", Edit("(state, rng)", "(state, np.random.default_rng())")),
        (None, Edit("(state, rng)", "(state, np.random.default_rng(0))")),
    ],
    equivalent={
        "return (1 - lam) * value(state) + lam / end.outcome(state.player)": "z is 1 or -1"
    },
)
