"""The mistakes that choosing by a value network shares with learning one."""

from rl_helpers.checks.exercise import Mistake
from rl_helpers.checks.lookalikes import Edit

BLUES_VIEW = (
    "You treat values as Blue's. In this chapter a position's value is always for the player who "
    "is to move in it, whichever colour that is."
)

WINNER_AS_TRUTH = Mistake(
    "winner-as-truth",
    "You notice Orange's wins, but not Blue's. Do you test `winner`? Blue is player 0, which `if` "
    "takes for false. Ask whether the game is `over`.",
    like=[Edit("after.over", "after.winner")],
)
