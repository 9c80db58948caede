"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "expected_target",
    "n_step_target",
    "running_estimates",
    "uniform_updates",
    "trajectory_updates",
    "reachable_states",
    "rtdp_trial",
]
