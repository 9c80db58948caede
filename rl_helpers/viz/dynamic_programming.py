"""The diagrams of chapter 01."""

from rl_helpers.viz.diagrams import arrow, box, canvas, dot, label, node
from rl_helpers.viz.style import BLUE, GREEN, GREY, INK, ORANGE, Picture, styled

_TOWNS = {"S": (0.4, 1.05), "A": (2, 1.75), "B": (2, 0.35), "C": (3.8, 1.75), "D": (3.8, 0.35)}
_ROADS = {"SA": 1, "SB": 3, "AC": 8, "AD": 5, "BD": 2, "CG": 1, "DG": 3}


@styled
def road_map() -> Picture:
    figure, ax = canvas(5.8, 2.1)
    towns = {name: node(ax, at, name) for name, at in _TOWNS.items()}
    towns["G"] = node(ax, (5.4, 1.05), "G", colour=GREEN)
    for road, hours in _ROADS.items():
        arrow(ax, towns[road[0]], towns[road[1]], str(hours))
    return Picture(
        figure,
        "One-way roads with their hours: S to A 1, S to B 3, A to C 8, A to D 5, B to D 2, "
        "C to G 1, D to G 3.",
    )


@styled
def robot() -> Picture:
    figure, ax = canvas(6.8, 2.7)
    high, low = node(ax, (1.7, 1.35), "0\nhigh", 0.3), node(ax, (4.2, 1.35), "1\nlow", 0.3)
    flat = node(ax, (6.35, 2.2), "2\nflat", 0.3, GREEN)
    pairs = {}
    for name, state, at, caption in [
        ("work high", high, (2.6, 2.3), (2.6, 2.52)),
        ("charge high", high, (0.35, 1.35), (0.35, 1.6)),
        ("work low", low, (5.1, 2.2), (5.1, 2.42)),
        ("charge low", low, (3.3, 0.4), (3.3, 0.18)),
    ]:
        pairs[name] = dot(ax, at)
        arrow(ax, state, pairs[name], colour=GREY, bend=-0.25)
        label(ax, caption, name.split()[0], color=GREY)
    arrow(ax, pairs["work high"], high, "0.7, +4", bend=-0.25, shift=(0.33, -0.05))
    arrow(ax, pairs["work high"], low, "0.3, +4", bend=-0.15)
    arrow(ax, pairs["charge high"], high, "1, 0", bend=-0.25, shift=(-0.1, 0.14))
    arrow(ax, pairs["work low"], low, "0.6, +4", bend=-0.25, shift=(0.33, -0.05))
    arrow(ax, pairs["work low"], flat, "0.4, −5", shift=(-0.12, -0.16))
    arrow(ax, pairs["charge low"], high, "1, 0", bend=-0.15)
    return Picture(
        figure,
        "The robot's MDP. Working on a high battery pays 4 and leaves it high with probability 0.7 "
        "or low with 0.3. Working on a low battery pays 4 with probability 0.6, and with 0.4 costs "
        "5 and ends flat. Charging pays 0 and leads to high.",
    )


@styled
def backup_diagram() -> Picture:
    figure, ax = canvas(6.0, 2.2)
    root = node(ax, (1.9, 1.9), "$s$")
    for i, x in enumerate((0.7, 1.9, 3.1)):
        pair = dot(ax, (x, 1.15))
        arrow(ax, root, pair, "$a$" * (i == 2), shift=(0.12, 0.1))
        for dx in (-0.3, 0.3):
            last = i == 2 and dx > 0
            leaf = node(ax, (x + dx, 0.3), "$s'$" * last)
            arrow(ax, pair, leaf, "$r$" * last, shift=(0.1, 0.1))
    label(ax, (3.8, 1.55), r"the agent chooses: $\pi(a \mid s)$", ha="left", color=INK)
    label(ax, (3.8, 0.75), r"the world answers: $p(s', r \mid s, a)$", ha="left", color=INK)
    return Picture(
        figure, "A tree from a state, through each of its actions, to each possible next state."
    )


@styled
def evaluate_and_improve() -> Picture:
    figure, ax = canvas(5.6, 1.7)
    policy = box(ax, (0.9, 0.85), r"policy $\pi$", colour=ORANGE)
    values = box(ax, (4.7, 0.85), "values $V$", colour=BLUE)
    arrow(ax, policy, values, r"evaluation: move $V$ towards $v_\pi$", bend=-0.32, shift=(0, 0.12))
    arrow(ax, values, policy, r"improvement: make $\pi$ greedier", bend=-0.32, shift=(0, -0.12))
    return Picture(figure, "A loop: evaluation leads from a policy to values, improvement back.")
