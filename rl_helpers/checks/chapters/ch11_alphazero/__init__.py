"""The chapter's exercises, in the order of its master."""

ORDER = [
    "search_policy",
    "root_noise",
    "training_targets",
    "self_play_game",
    "mover_view",
    "symmetries",
    "joint_loss",
]
