"""What the answers to several of the chapter's exercises have in common."""

SIGN, POWER = "1 if s.player == winner else -1", "(n / max(counts)) ** (1 / temperature)"
