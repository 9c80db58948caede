"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "search_policy",
    "root_noise",
    "training_targets",
    "self_play_game",
    "mover_view",
    "symmetries",
    "joint_loss",
]
