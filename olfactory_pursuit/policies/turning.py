"""What turns cost a base that drives on through its waypoints."""

import math

from ..model import MOVES
from ..settings import Settings
from ..settings.pace import stated_limits
from .policy import Scores

# What a step that is lost in a turn costs, as a part of the gap between the best and worst move.
RELUCTANCE = 0.4
# However slowly the base turns, the worst move must never win.
MOST_RELUCTANCE = 0.9
NO_TURNS: Scores = (1.0, 1.0, 1.0, 1.0)


def move_costs(settings: Settings) -> dict[int | None, Scores]:
    """The last move → the steps that each move takes after it."""
    costs: dict[int | None, Scores] = dict.fromkeys([None, *range(len(MOVES))], NO_TURNS)
    if settings.flows:
        for last, (x, y) in enumerate(MOVES):
            angles = (math.acos(x * dx + y * dy) for dx, dy in MOVES)
            a, b, c, d = (1 + _lost(settings, angle) / settings.step_period for angle in angles)
            costs[last] = a, b, c, d
    return costs


def _lost(settings: Settings, angle: float) -> float:
    """Seconds, against driving straight on. The base rounds a corner, but stops to turn back."""
    speed, acceleration = stated_limits(settings)
    braking = math.sin(angle / 2) ** 2 * speed / acceleration
    if settings.base == "holonomic":
        return braking
    return braking + angle**2 / math.pi / settings.drive.max_turn_rate


def thrifty_move(scores: Scores, costs: Scores, open_moves: list[int]) -> int:
    """The best move, once each has paid for its turn."""
    offered = [scores[move] for move in open_moves]
    gap, dearest = max(offered) - min(offered), max(costs) - 1
    price = gap * min(RELUCTANCE, MOST_RELUCTANCE / dearest if dearest else 0)
    return max(open_moves, key=lambda move: (scores[move] - price * costs[move], -costs[move]))
