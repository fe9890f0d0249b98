"""Keeps the robot on a map's ways, the straight lines between neighbouring cells' places.

Only those are known to be clear. A robot that is sent on before it has reached its cell's place
would cut the corner, and in a door that is the jamb.
"""

from ..model import Arena, Cell
from ..model.arena import Point

# In metres.
_ON_THE_WAY = 0.02


class Ways:
    def __init__(self, flows: bool) -> None:
        self._flows = flows
        self.is_roomy = False
        """Whether a base that drives on may round the corner between here and the waypoint."""
        self._move: tuple[Cell | None, Cell | None] = None, None
        self._has_joined = False

    def aim(self, at: Point, waypoint: Point, arena: Arena) -> Point:
        """The waypoint, or first the place in the robot's own cell."""
        here, there = move = arena.cell_at(at), arena.cell_at(waypoint)
        if move != self._move:
            self._move, self._has_joined = move, False
            self.is_roomy = self._flows and all(at and arena.roomy[at[::-1]] for at in move)
        if here is None or there is None or abs(complex(*here) - complex(*there)) != 1:
            return waypoint
        x, y = here
        if self.is_roomy or self._has_joined or arena.keepout[y, x]:
            return waypoint
        if not (self._flows or arena.shifts[y - 1 : y + 2, x - 1 : x + 2].any()):
            return waypoint
        place = arena.place_in(here)
        way, offset = complex(*waypoint) - complex(*place), complex(*at) - complex(*place)
        nearest = min((offset / way).real, 1) * way  # From straight behind, it need not stop.
        self._has_joined = abs(offset - nearest) <= _ON_THE_WAY
        return waypoint if self._has_joined else place

    def arrive(self) -> None:
        """The robot is as near to its aim as it will get."""
        self._has_joined = True


def room_in_cell(point: Point, arena: Arena) -> float:
    """How far a robot may stop from this point, and still be in the same cell."""
    shares = ((at - low) / arena.cell % 1 for at, low in zip(point, arena.corner, strict=True))
    return min(min(share, 1 - share) for share in shares) * arena.cell
