"""What to say about scoring a rollout for the wrong player."""

WRONG_PLAYER = (
    "Your z is for the wrong player. It should be for the one who is to move in the position "
    "being valued, so note who that is before the game is played on."
)

BLUES_VIEW = "Your z is Blue's outcome. It should be that of the player to move in the position."
