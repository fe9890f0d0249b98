"""waypoint and the pose in, cmd_vel out. When in doubt, it commands zero."""

import math
import time

from geometry_msgs.msg import PointStamped, PoseStamped
from nav_msgs.msg import GridCells
from std_msgs.msg import Bool, Float64, String
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from ..driving.blockages import Blockages
from ..driving.drive import Driver
from ..driving.pace import pace_warning
from ..model.arena import Cell, Point
from ..model.pose import STILL, Pose, Velocity, carried
from .common.checkpoint import Checkpoint
from .common.pursuit_node import PursuitNode
from .inputs.poses import Poses
from .inputs.scans import Scans
from .messages import codecs, qos
from .messages.maps import encode_cells
from .messages.markers import Painter
from .motors import guard
from .motors.commands import Commands

WATCHDOG_SECONDS = 0.04
NOT_STARTED = "waiting for the start service"
# From so near, in cells, the way back into the arena is taken to be clear.
MOST_CELLS_OUTSIDE = 0.5


class GridController(PursuitNode):
    """It also places the arena, since it is the node that knows when the pursuit starts."""

    def __init__(self) -> None:
        super().__init__("grid_controller")
        settings = self.settings
        self._halted_because = None if settings.autostart else NOT_STARTED
        self._has_orders = False
        self._driver, self._painter = Driver(settings), Painter(self.arena)
        self._capture_radius = settings.assumed().target.capture_radius
        self._waypoint: Pose | None = None
        self._centre = self.arena.origin if settings.arena.is_placed else None
        self._centre_is_fixed = self._centre is not None
        self._last_command, self._stopping_until = STILL, 0.0
        self._missing_base: str | None = None
        self._status = String()
        self._blockages = Blockages(settings)
        self._blocked: frozenset[Cell] | None = None

        self._commands = Commands(self, settings.drive.topic, settings.cmd_vel_type == "stamped")
        self._statuses = self.create_publisher(String, guard.TOPIC, qos.LATCHED)
        self._centres = self.create_publisher(PointStamped, "arena/centre", qos.LATCHED)
        self._blocked_cells = self.create_publisher(GridCells, "arena/blocked", qos.LATCHED)
        self._markers = self.create_publisher(MarkerArray, "markers", qos.LATCHED)
        self._checkpoint = Checkpoint(self)
        self._poses = Poses(self, self._on_pose)
        self._scans = Scans(self, self._driver, self._on_scan)
        self.listen(PoseStamped, "waypoint", self._on_waypoint, qos.RELIABLE)
        self.listen(Bool, "target_found", self._on_target_found, self.driver_qos, needed=False)
        if settings.capture.source == "belief":
            self.listen(Float64, "belief/near", self._on_nearness, qos.RELIABLE, needed=False)
        self.create_service(Trigger, "start", self._on_start)
        self.create_service(Trigger, "stop", self._on_stop)
        self.every_real(WATCHDOG_SECONDS, self._watch)
        self.every_real(0.2, self._look_around)
        if warning := pace_warning(settings):
            self.complain(warning)
        self.announce_ready()
        if self._halted_because:
            self.get_logger().info(self._halted_because)

    def activity(self) -> str:
        return self._halted_because or "driving"

    def silent_inputs(self) -> list[str]:
        if self._halted_because not in (None, NOT_STARTED):
            return []
        waypoint = super().silent_inputs()
        if not waypoint and not self._halted_because and self._live_waypoint() is None:
            waypoint = ["a waypoint of the pose's time"]
        base = [self._missing_base] if self._missing_base else []
        return [*self._poses.waiting_for(), *self._scans.waiting_for(), *waypoint, *base]

    def leave(self) -> None:
        self._send(self._driver.stop())
        self._save(is_leaving=True)
        time.sleep(0.1)  # Lets DDS deliver it, and repeat it if it is lost.
        super().leave()

    def _on_pose(self, pose: Pose) -> None:
        self._driver.see(pose)
        self._place_arena()
        self._drive()
        at, stamped = self.arena.confine((pose.x, pose.y)), codecs.header(pose.stamp, self.frame)
        markers = self._painter.robot(stamped, at, self._capture_radius)
        self._markers.publish(MarkerArray(markers=markers))

    def _on_waypoint(self, message: PoseStamped) -> None:
        self._recall(last_chance=True)
        waypoint, latest = (
            codecs.decode_pose(message, self.frame, self.now()),
            self._live_waypoint(),
        )
        if self._centre is not None:
            self._check_way(codecs.cell_of(waypoint, self.arena))
        if latest is None or waypoint.stamp >= latest.stamp:
            self._waypoint = waypoint
            self._drive()

    def _check_way(self, goal: Cell) -> None:
        pose, sensor = self._driver.pose, self.settings.sensor
        # In a fast run the pose may be a step behind the waypoint.
        if pose is not None and self.arena.has_map and not self.settings.sim.fast:
            x, y = self.arena.nearest_cell(carried(pose, (sensor.x, sensor.y)))
            if self.arena.jump(x, y, goal[0] - x, goal[1] - y)[2]:
                raise codecs.BadMessage("a wall of the map is in the way")

    def _on_scan(self) -> None:
        self._blockages.see(time.monotonic(), self._driver.obstacles.points, self.arena)
        if self._last_command != STILL:
            self._drive()

    def _on_target_found(self, message: Bool) -> None:
        if message.data and not self._halted_because:
            self._halt("stopped, because the target is found")

    def _on_nearness(self, message: Float64) -> None:
        if message.data >= self.settings.capture.belief and not self._halted_because:
            self._halt(
                f"stopped in the belief ({message.data:.0%}) that the target is within the capture "
                "radius; no detector has confirmed it"
            )

    def _on_start(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._has_orders = True
        if self._halted_because:
            self._halted_because = None
            self.get_logger().info("started")
            self._place_arena()
            self._save()
            self._drive()
        waits = ", ".join(self.silent_inputs())
        response.success, response.message = (
            True,
            f"started, waiting for {waits}" if waits else "started",
        )
        return response

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._halt("stopped by the stop service")
        response.success, response.message = True, "stopped"
        return response

    def _halt(self, reason: str) -> None:
        self._halted_because, self._has_orders = reason, True
        self._stopping_until = time.monotonic() + guard.STOPPING_SECONDS
        self._send(self._driver.stop())
        self.get_logger().info(reason)
        self._save()

    def _drive(self) -> None:
        """A fast simulation gets one command for each pose, and none until its waypoint is here."""
        waypoint = self._live_waypoint()
        if self._halted_because or (self.settings.sim.fast and waypoint is None):
            return
        if waypoint is None or self._is_in_doubt(waypoint):
            self._send(self._driver.stop())
            return
        self._send(self._driver.command(waypoint, self.arena))
        if self._driver.is_blocked:
            self.complain("stopped for an obstacle in the path")
            self._blockages.refuse(time.monotonic(), self.arena.nearest_cell(waypoint[1:3]))

    def _live_waypoint(self) -> Pose | None:
        pose, waypoint, period = self._driver.pose, self._waypoint, self.settings.step_period_ns
        if pose is None or waypoint is None:
            return None
        age = pose.stamp - waypoint.stamp
        if self.settings.sim.fast:
            return waypoint if 0 <= age < period else None
        # A waypoint may overtake the pose that it came from, but not by much.
        earliest = -self.settings.drive.pose_timeout * 1e9
        return (
            waypoint if earliest <= age <= self.settings.drive.waypoint_timeout * period else None
        )

    def _is_in_doubt(self, waypoint: Pose) -> bool:
        pose = self._driver.pose
        if pose is None or self._centre is None or self.arena.cell_at(waypoint[1:3]) is None:
            return True
        if self.arena.distance_outside(pose[1:3]) > MOST_CELLS_OUTSIDE * self.arena.cell:
            self.complain("the robot is outside the arena; move it inside, or change arena.x and y")
            return True
        return not self._poses.is_fresh or bool(self._scans.waiting_for())

    def _watch(self) -> None:
        if self.settings.sim.fast:
            return
        waypoint, is_moving = self._live_waypoint(), self._last_command != STILL
        if is_moving and (waypoint is None or self._is_in_doubt(waypoint)):
            self._stopping_until = time.monotonic() + guard.STOPPING_SECONDS
            is_moving = False
        if is_moving:
            self._report_motion()
        elif time.monotonic() < self._stopping_until:
            self._send(self._driver.stop())

    def _send(self, velocity: Velocity) -> None:
        self._last_command = velocity
        if velocity != STILL:  # The guard hears of a move before it begins, and after it has ended.
            self._report_motion(if_changed=True)
        self._commands.send(velocity)
        self._report_motion(if_changed=True)

    def _report_motion(self, if_changed: bool = False) -> None:
        status = guard.encode_status(self._commands, self._last_command != STILL, self.activity())
        if not (if_changed and status.data == self._status.data):
            self._status = status
            self._statuses.publish(status)

    def _look_around(self) -> None:
        self._missing_base = self._commands.follow_base(self.settings.cmd_vel_type == "auto")
        self._report_motion(if_changed=True)
        blocked = self._blockages.cells(time.monotonic())
        if blocked != self._blocked:
            self._blocked, stamped = blocked, codecs.header(self.now(), self.frame)
            self._blocked_cells.publish(encode_cells(stamped, blocked, self.arena))
        self._recall(last_chance=False)
        if self._checkpoint.has_new_witnesses():
            self._save()
        elif not self._checkpoint.is_in_doubt:
            self._checkpoint.touch()

    def _place_arena(self) -> None:
        """Until the first start the arena follows the robot, which may be carried into place."""
        pose = self._driver.pose
        if pose is None or self._centre_is_fixed:
            return
        self._centre_is_fixed = not self._halted_because
        moved = math.inf if self._centre is None else math.dist(self._centre, pose[1:3])
        if moved > self.arena.cell * (0.01 if self._centre_is_fixed else 0.5):
            self._move_arena((pose.x, pose.y))
        if self._centre_is_fixed:
            self._save()

    def _move_arena(self, centre: Point) -> None:
        self._centre, self.arena = centre, self.arena._replace(origin=centre)
        if not self._checkpoint.is_in_doubt:  # Or it would move the arena of a pursuit under way.
            self._centres.publish(codecs.encode_point(centre, self.now(), self.frame))

    def _recall(self, last_chance: bool) -> None:
        if not self._checkpoint.is_in_doubt:
            return
        saved = self._checkpoint.recall(last_chance)
        if saved is not None and saved["centre_is_fixed"]:
            self._centre, self._centre_is_fixed = tuple(saved["centre"].tolist()), True
        if saved is not None and not self._has_orders:
            self._take_over(str(saved["halted_because"]), bool(saved["has_left"]))
        if not self._checkpoint.is_in_doubt and self._centre is not None:
            self._move_arena(self._centre)

    def _take_over(self, halted_because: str, has_left: bool) -> None:
        if halted_because == NOT_STARTED:
            return
        if halted_because:
            self._halted_because = halted_because
        elif not has_left and self._checkpoint.age < self.settings.drive.resume_within:
            self._halted_because = None
        self.get_logger().info(f"back in the pursuit that is under way: {self.activity()}")

    def _save(self, is_leaving: bool = False) -> None:
        if self._checkpoint.is_in_doubt and not self._halted_because:
            return  # It may still hold the arena. But a stop has to be on record at any cost.
        self._checkpoint.save(
            centre=self._centre or (0.0, 0.0),
            centre_is_fixed=self._centre_is_fixed,
            halted_because=self._halted_because or "",
            has_left=is_leaving,
        )
