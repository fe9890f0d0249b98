"""`driver: direct`: the drive law's velocities on cmd_vel, short of what the scanner sees."""

import time
from collections.abc import Callable

from ...driving.blockages import Blockages
from ...driving.drive import Driver
from ...driving.pace import pace_warning
from ...model.pose import STILL, Pose, Velocity, carried
from ..common.pursuit_node import PursuitNode
from ..inputs.scans import Scans
from ..messages import codecs
from .commands import Commands
from .status import STOPPING_SECONDS, Motion

# From so near, in cells, the way back into the arena is taken to be clear.
MOST_CELLS_OUTSIDE = 0.5


class Wheels:
    """Calls `report` round each command, and `reconsider` when a scan calls for a new one."""

    def __init__(
        self,
        node: PursuitNode,
        blockages: Blockages,
        report: Callable[[], None],
        reconsider: Callable[[], None],
    ) -> None:
        self._node, self._blockages, settings = node, blockages, node.settings
        self._report, self._reconsider = report, reconsider
        self._driver = Driver(settings)
        self._last_command, self._stopping_until = STILL, 0.0
        self.missing: str | None = None
        stamped = settings.cmd_vel_type == "stamped"
        self._commands = Commands(node, settings.drive.topic, stamped, settings.pose.base_frame)
        self._scans = Scans(node, self._driver.obstacles, self._on_scan)
        node.every_real(0.2, self._follow_base)
        if warning := pace_warning(settings):
            node.complain(warning)

    @property
    def motion(self) -> Motion:
        commands = self._commands
        is_moving = self._last_command != STILL
        return Motion(is_moving, commands.topic, commands.is_stamped, commands.frame)

    def doubts(self) -> list[str]:
        return self._scans.waiting_for()

    def check(self, waypoint: Pose) -> None:
        pose, arena, settings = self._driver.pose, self._node.arena, self._node.settings
        # In a fast run the pose may be a step behind the waypoint.
        if pose is not None and arena.has_map and not settings.sim.fast:
            x, y = arena.nearest_cell(carried(pose, (settings.sensor.x, settings.sensor.y)))
            goal = codecs.cell_of(waypoint, arena)
            if arena.jump(x, y, goal[0] - x, goal[1] - y)[2]:
                raise codecs.BadMessage("a wall of the map is in the way")

    def see(self, pose: Pose) -> None:
        self._driver.see(pose)
        self._scans.track.add(pose)

    def drive(self, waypoint: Pose) -> None:
        node, arena, pose = self._node, self._node.arena, self._driver.pose
        assert pose is not None
        if arena.distance_outside(pose[1:3]) > MOST_CELLS_OUTSIDE * arena.cell:
            node.complain("the robot is outside the arena; move it inside, or change arena.x and y")
            self.stop()
            return
        self._stopping_until = 0.0
        self._send(self._driver.command(waypoint, arena))
        if self._driver.is_blocked:
            node.complain("stopped for an obstacle in the path")
            self._blockages.refuse(node.seconds(), arena.nearest_cell(waypoint[1:3]))

    def stop(self) -> None:
        self._stopping_until = time.monotonic() + STOPPING_SECONDS
        self._send(self._driver.stop())

    def watch(self) -> None:
        if time.monotonic() < self._stopping_until:
            self._send(STILL)

    def _send(self, velocity: Velocity) -> None:
        self._last_command = velocity
        if velocity != STILL:
            self._report()
        self._commands.send(*velocity)
        self._report()

    def _on_scan(self, is_placed: bool) -> None:
        if is_placed:
            node = self._node
            self._blockages.see(node.seconds(), self._driver.obstacles.points, node.arena)
        if self._last_command != STILL:
            self._reconsider()

    def _follow_base(self) -> None:
        self.missing = self._commands.follow_base(self._node.settings.cmd_vel_type == "auto")
        self._report()
