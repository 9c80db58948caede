"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "deterministic_update",
    "epsilon_greedy",
    "full_intervals",
    "starved_world",
    "misleading_world",
    "averaging_update",
    "q_learning",
    "sarsa",
]
