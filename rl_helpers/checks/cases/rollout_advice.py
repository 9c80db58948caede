"""What to say about scoring a rollout for the wrong player."""

WRONG_PLAYER = (
    "Your z does not follow the fortunes of the player who is to move in the position being "
    "valued. Whose outcome do you ask for? Note who that is before the game is played on."
)

BLUES_VIEW = "Your z is Blue's outcome. It should be that of the player to move in the position."
