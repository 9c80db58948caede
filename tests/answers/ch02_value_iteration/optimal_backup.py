import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch02_value_iteration._shared import backup_by_running_maximum, backup_from_arrays
from tests.harness.answers import Answers


def backup_through_the_greedy_action(mdp, V, s):
    return round(rl.reference.action_value(mdp, V, s, rl.reference.greedy_policy(mdp, V)[s]), 3)


_TERM = "p * (r + mdp.gamma * V[s2])"


def backup_from_a_list(mdp, V, s):
    values = []
    for a in mdp.actions:
        values.append(rl.reference.action_value(mdp, V, s, a))
    return max(values)


def backup_in_one_line(mdp, V, s):
    return max(rl.reference.action_value(mdp, V, s, a) for a in mdp.actions)


ANSWERS = Answers(
    right=[
        backup_by_running_maximum,
        backup_from_arrays,
        backup_through_the_greedy_action,
        backup_from_a_list,
        backup_in_one_line,
    ],
    wrong=[
        ("maximum-starts-at-zero", Edit("-math.inf", "0")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("discounted-reward", Edit(_TERM, "p * mdp.gamma * (r + V[s2])")),
        ("no-reward", Edit("r + ", "")),
        ("maximum-starts-at-old-value", Edit("-math.inf", "V[s]")),
        ("argmax-for-max", Edit(".max()", ".argmax()", of=backup_from_arrays)),
        ("worst-action", Edit(".max()", ".min()", of=backup_from_arrays)),
        ("actions-averaged", Edit(".max()", ".mean()", of=backup_from_arrays)),
        ("best-outcome", Edit("sum(", "max(")),
        ("input-changed", Edit("return best", "V[s] = best\n    return best")),
        (
            "total-not-reset",
            Edit("best = -math.inf", "best, q = -math.inf, 0", "q = sum", "q += sum"),
        ),
        (None, Edit("max(best, q)", "q")),
        (None, Edit("return best", "return None if mdp.terminal[s] else best")),
    ],
)
