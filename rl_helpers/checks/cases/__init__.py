"""The generators, recordings, replays and advice that several exercises share."""
