"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "optimal_backup",
    "value_iteration",
    "optimal_actions",
    "asynchronous_updates",
    "greedy_loss",
    "stopping_threshold",
]
