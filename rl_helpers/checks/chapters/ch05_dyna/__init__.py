"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "q_updates",
    "imagine_steps",
    "dyna_q",
    "note_visit",
    "with_bonus",
    "dyna_q_plus",
]
