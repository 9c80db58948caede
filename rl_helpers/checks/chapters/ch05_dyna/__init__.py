"""The chapter's exercises, in the order of its master."""

ORDER = [
    "q_updates",
    "imagine_steps",
    "dyna_q",
    "note_visit",
    "with_bonus",
    "dyna_q_plus",
]
