"""What the answers to several of the chapter's exercises have in common."""


def playout_by_index(state, rng):
    me = state.player
    while state.winner is None:
        moves = state.legal_moves()
        state = state.play(moves[int(rng.random() * len(moves))])
    return 1 if state.winner == me else -1


END = "s.outcome(s.player)"
