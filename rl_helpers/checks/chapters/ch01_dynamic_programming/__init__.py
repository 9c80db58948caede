"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "expected_reward",
    "action_value",
    "evaluation_sweep",
    "evaluate_policy",
    "greedy_policy",
    "is_stable",
    "policy_iteration",
]
