"""How a target runs from the robot, from cell to cell. Lengths are in cells."""

from typing import NamedTuple

from ..jit import kernel, method
from .arena import MOVES, Arena
from .sight import is_within, squared_distance


class Flight(NamedTuple):
    """A target that notices the robot gives up its run, and hops away for that step.

    The two move at the same time, so it goes by where the robot was when the step began.
    """

    arena: Arena
    range: float
    speed: float
    """Hops per step. What is left over is the chance of one more."""

    @method
    def notices(self, x: float, y: float, robot_x: float, robot_y: float) -> bool:
        return is_within(self.arena, robot_x, robot_y, x, y, self.range)

    @method
    def ways(self, x: int, y: int, robot_x: float, robot_y: float) -> tuple[int, int]:
        """The moves that lead farthest from the robot, as a bit for each, and how many they are.

        A cornered target has none.
        """
        farthest, bits, count = squared_distance(self.arena, x, y, robot_x, robot_y) + 1e-6, 0, 0
        for move in range(len(MOVES)):
            to_x, to_y = hop(self.arena, x, y, move)
            distance = squared_distance(self.arena, to_x, to_y, robot_x, robot_y)
            if distance > farthest + 1e-9:
                farthest, bits, count = distance, 0, 0
            if distance >= farthest - 1e-9:
                bits, count = bits | 1 << move, count + 1
        return bits, count


@kernel
def hop(arena: Arena, x: int, y: int, move: int) -> tuple[int, int]:
    to_x, to_y, _ = arena.jump(x, y, MOVES[move][0], MOVES[move][1])
    return to_x, to_y
