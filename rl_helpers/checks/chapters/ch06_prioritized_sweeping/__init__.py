"""The chapter's exercises, in the order of its master."""

ORDER = [
    "remember_step",
    "enqueue",
    "pop_highest",
    "sweep_backwards",
    "prioritized_sweeping",
    "expected_error",
    "stochastic_sweeping",
    "small_backups",
]
