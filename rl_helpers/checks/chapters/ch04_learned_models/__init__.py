"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "sample_outcome",
    "count_model",
    "replay_step",
    "monte_carlo_values",
    "imagine_episode",
    "solve_model",
    "q_planning",
]
