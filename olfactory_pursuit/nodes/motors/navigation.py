"""`driver: nav2`: each waypoint as a goal for Nav2, which keeps clear of obstacles itself."""

import math
import time
from collections.abc import Callable

from ...driving.blockages import Blockages
from ...driving.goals import base_goal
from ...model.arena import Cell, Point
from ...model.pose import Pose, carried
from ..common.pursuit_node import PursuitNode
from .goals import Goals
from .status import SILENCE_SECONDS, Motion

# In cells: a waypoint so near to the inlet says to stay.
STAY = 0.2


class Navigation:
    """Calls `report` when the goals change, and `halt(reason)` when a person has cancelled one."""

    def __init__(
        self,
        node: PursuitNode,
        blockages: Blockages,
        report: Callable[[], None],
        halt: Callable[[str], None],
    ) -> None:
        self._node, self._blockages, self._halt = node, blockages, halt
        self._inlet = node.settings.sensor.x, node.settings.sensor.y
        self._goals = Goals(node, report, self._on_end)
        self._pose = Pose(0, 0.0, 0.0)
        self._waypoint: Pose | None = None
        """The one that was last acted on."""
        self._is_under_way = False
        self._successes = 0
        """How often in a row Nav2 has said that it reached this waypoint."""
        self._watched_at, self._has_stalled = time.monotonic(), False

    @property
    def motion(self) -> Motion:
        goals = self._goals
        return Motion(bool(goals.open), action=goals.action, goals=goals.open)

    @property
    def missing(self) -> str | None:
        return None if self._goals.has_server else f"Nav2's action {self._goals.action}"

    def doubts(self) -> list[str]:
        return []

    def check(self, waypoint: Pose) -> None:
        """Nav2 finds its own way round a wall."""

    def see(self, pose: Pose) -> None:
        self._pose = pose

    def drive(self, waypoint: Pose) -> None:
        last, arena = self._waypoint, self._node.arena
        if waypoint == last or self._goals.is_winding_up or not self._goals.has_server:
            return
        is_same_place = last is not None and last[1:3] == waypoint[1:3]
        self._waypoint = waypoint
        if is_same_place and self._is_under_way:
            return  # Sent again, it would never be given up.

        inlet = carried(self._pose, self._inlet)
        self._successes *= is_same_place
        if math.dist(inlet, waypoint[1:3]) < STAY * arena.cell:
            self._goals.cancel()
            self._is_under_way = False
            if not is_same_place:  # Or the robot has merely arrived before the planner knew.
                self._blockages.forgive()  # It may be shut in only by refusals that have passed.
        elif not self._successes:
            self._send(waypoint[1:3])
        elif not self._has_arrived():
            self._make_up(waypoint, inlet)

    def stop(self) -> None:
        self._goals.cancel()
        self._waypoint, self._is_under_way = None, False

    def watch(self) -> None:
        self._note_stall()
        self._goals.watch()

    def _cell(self) -> Cell:
        assert self._waypoint is not None
        return self._node.arena.nearest_cell(self._waypoint[1:3])

    def _has_arrived(self) -> bool:
        return self._node.arena.nearest_cell(carried(self._pose, self._inlet)) == self._cell()

    def _send(self, aim: Point) -> None:
        self._is_under_way, self._has_stalled = True, False
        is_holonomic = self._node.settings.base == "holonomic"
        self._goals.send(base_goal(self._pose, aim, self._inlet, is_holonomic))

    def _make_up(self, waypoint: Pose, inlet: Point) -> None:
        """Nav2 is content within its xy_goal_tolerance, which may be short of the cell."""
        arena = self._node.arena
        if self._successes == 1:
            dx, dy = waypoint.x - inlet[0], waypoint.y - inlet[1]
            share = min(arena.cell / math.hypot(dx, dy), 1)
            self._send(arena.confine((waypoint.x + share * dx, waypoint.y + share * dy)))
        else:
            tolerance = f"{arena.cell / 3:.2g} m"
            self._avoid(f"stops short (is its xy_goal_tolerance over {tolerance}?) of")

    def _avoid(self, verb: str) -> None:
        assert self._waypoint is not None
        _, x, y, _ = self._waypoint
        self._node.complain(f"Nav2 {verb} the goal ({x:.2f}, {y:.2f}), so the robot goes elsewhere")
        self._blockages.refuse(self._node.seconds(), self._cell())
        self._successes = 0

    def _note_stall(self) -> None:
        now = time.monotonic()
        self._has_stalled |= now - self._watched_at > SILENCE_SECONDS / 2
        self._watched_at = now

    def _on_end(self, outcome: str) -> None:
        self._is_under_way = False
        self._note_stall()
        if outcome == "doubtful" and not self._has_arrived():
            self._waypoint = None  # So it is sent again, with the next pose.
        elif outcome in ("succeeded", "doubtful"):
            self._successes += 1
        elif outcome in ("refused", "aborted"):
            self._avoid(f"has {outcome}")
        elif outcome == "cancelled" and not self._has_stalled:  # Or it was the guard.
            self._halt("stopped, because another node has cancelled Nav2's goal")
