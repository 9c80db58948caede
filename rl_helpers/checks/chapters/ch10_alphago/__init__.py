"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "best_afterstate",
    "td_update",
    "masked_priors",
    "policy_gradient",
    "value_example",
    "puct_score",
    "mixed_value",
]
