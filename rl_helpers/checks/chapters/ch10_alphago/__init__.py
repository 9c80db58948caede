"""The chapter's exercises, in the order of its master."""

ORDER = [
    "best_afterstate",
    "td_update",
    "masked_priors",
    "policy_gradient",
    "value_example",
    "puct_score",
    "mixed_value",
]
