"""The chapter's exercises, in the order of its master."""

ORDER = [
    "optimal_backup",
    "value_iteration",
    "optimal_actions",
    "asynchronous_updates",
    "greedy_loss",
    "stopping_threshold",
]
