"""The chapter's exercises, as `rl-course build` found them in its master."""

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
