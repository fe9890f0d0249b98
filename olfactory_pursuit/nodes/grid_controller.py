"""waypoint and the pose in; cmd_vel, or goals for Nav2, out. When in doubt, it stops the robot."""

import os
import time

from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import GridCells
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

from ..driving.blockages import Blockages
from ..errors import InputError
from ..model.arena import Arena, Cell
from ..model.pose import Pose
from ..processes import LAUNCHED_VARIABLE
from .common.checkpoint import Checkpoint
from .common.peers import company_notice
from .common.pursuit_node import PursuitNode
from .control.escort import Escort
from .control.orders import NOT_STARTED, Orders
from .control.placement import Placement
from .control.pursuit_action import PursuitAction
from .inputs.poses import Poses
from .messages import codecs, qos
from .messages.maps import encode_cells
from .messages.markers import Painter
from .motors import status
from .motors.motors import Motors
from .motors.navigation import Navigation
from .motors.wheels import Wheels

WATCHDOG_SECONDS = status.SILENCE_SECONDS / 10
LONGEST_FAREWELL_SECONDS = 1.0
# Lets DDS deliver the last words, and repeat them if they are lost.
DELIVERY_SECONDS = 0.1


class GridController(PursuitNode):
    """It also places the arena, since it is the node that knows when the pursuit starts."""

    def __init__(self) -> None:
        super().__init__("grid_controller")
        settings = self.settings
        self._painter = Painter(self.arena)
        self._capture_radius = settings.assumed().target.capture_radius
        self._pose: Pose | None = None
        self._waypoint: Pose | None = None
        self._status, self._is_leaving = String(), False
        self._blockages = Blockages(settings)
        self._blocked: frozenset[Cell] | None = None

        self._statuses = self.create_publisher(String, status.TOPIC, qos.LATCHED)
        self._blocked_cells = self.create_publisher(GridCells, "arena/blocked", qos.LATCHED)
        self._markers = self.create_publisher(MarkerArray, "markers", qos.LATCHED)
        self._placement, self._checkpoint = Placement(self), Checkpoint(self, is_by_cell=False)
        self._orders = orders = Orders(self)
        orders.listeners.append(self._on_orders)
        self._action = PursuitAction(self, orders) if settings.drive.pursuit_action else None
        self._motors: Motors = (
            Navigation(self, self._blockages, self._report_motion, orders.halt)
            if settings.driver == "nav2"
            else Wheels(self, self._blockages, self._report_motion, self._drive)
        )
        self._poses = Poses(self, self._on_pose, only_newest=not settings.sim.fast)
        self.listen(PoseStamped, "waypoint", self._on_waypoint, qos.RELIABLE)
        self.every_real(0.2, self._look_around)
        self._escort = None
        if not settings.sim.fast:
            self._escort = Escort(self)
            self.every_real(WATCHDOG_SECONDS, self._watch)
        self.announce_ready()
        if orders.halted_because:
            self.get_logger().info(orders.halted_because)

    def activity(self) -> str:
        return self._orders.halted_because or "driving"

    def silent_inputs(self) -> list[str]:
        halted_because = self._orders.halted_because
        if halted_because not in (None, NOT_STARTED):
            return []
        waypoint = super().silent_inputs()
        if not waypoint and not halted_because and self._live_waypoint() is None:
            waypoint = ["a waypoint of the pose's time"]
        base = self._motors.missing or ("" if self._is_guarded() else "its guard")
        return [
            *self._poses.waiting_for(),
            *self._motors.doubts(),
            *waypoint,
            *filter(None, [base]),
        ]

    def adopt(self, arena: Arena) -> None:
        self._blockages.carry_over(self.arena, arena)
        self.arena, self._painter, self._blocked = arena, Painter(arena), None

    def leave(self) -> None:
        self._motors.stop()
        self._save(is_leaving=True)
        self._is_leaving, action, began = True, self._action, time.monotonic()
        if action:
            action.abort()
        while self.executor and time.monotonic() - began < LONGEST_FAREWELL_SECONDS:
            is_busy = self._motors.motion.moving or (action and action.is_open)
            if not is_busy and time.monotonic() - began > DELIVERY_SECONDS:
                break
            self.executor.spin_once(timeout_sec=0.02)
        if self._escort:
            self._escort.dismiss()
        super().leave()

    def _on_pose(self, pose: Pose) -> None:
        self._pose = pose
        self._motors.see(pose)
        self._place_arena()
        self._drive()
        at, stamped = self.arena.confine((pose.x, pose.y)), codecs.header(pose.stamp, self.frame)
        markers = self._painter.robot(stamped, at, self._capture_radius)
        self._markers.publish(MarkerArray(markers=markers))

    def _on_waypoint(self, message: PoseStamped) -> None:
        self._recall()
        waypoint = codecs.decode_pose(message, self.frame, self.now())
        if self._placement.centre is not None:
            if codecs.cell_of(waypoint, self.arena) in self.arena.kept_out:
                raise codecs.BadMessage("it lies in a keepout zone")
            self._motors.check(waypoint)
        latest = self._live_waypoint()
        if latest is None or waypoint.stamp >= latest.stamp:
            self._waypoint = waypoint
            self._drive()

    def _on_orders(self) -> None:
        if self._orders.halted_because:
            self._motors.stop()
        self._place_arena()
        self._save()
        self._drive()

    def _drive(self) -> None:
        """A fast simulation gets one command for each pose, and none until its waypoint is here."""
        waypoint = self._live_waypoint()
        is_halted = self._orders.halted_because or self._is_leaving
        if is_halted or (self.settings.sim.fast and waypoint is None):
            return
        if waypoint is None or self._is_in_doubt(waypoint):
            self._motors.stop()
        else:
            self._motors.drive(waypoint)

    def _live_waypoint(self) -> Pose | None:
        pose, waypoint, period = self._pose, self._waypoint, self.settings.step_period_ns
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

    def _is_guarded(self) -> bool:
        return self._escort is None or self._escort.is_ready

    def _is_in_doubt(self, waypoint: Pose) -> bool:
        if self._placement.centre is None or self.arena.cell_at(waypoint[1:3]) is None:
            return True
        return not (self._poses.is_fresh and self._is_guarded()) or bool(self._motors.doubts())

    def _watch(self) -> None:
        waypoint = self._live_waypoint()
        if self._motors.motion.moving and (waypoint is None or self._is_in_doubt(waypoint)):
            self._motors.stop()
        self._motors.watch()
        self._report_motion(is_due=self._motors.motion.moving)

    def _report_motion(self, is_due: bool = False) -> None:
        report = status.encode(self._motors.motion, self.activity())
        if is_due or report.data != self._status.data:
            self._status = report
            self._statuses.publish(report)

    def _look_around(self) -> None:
        if self._is_leaving:
            return
        self._refuse_company()
        if self._escort and self._escort.revive():
            self.complain("the guard has died, so the robot waits for a new one")
        blocked = self._blockages.cells(self.seconds())
        if blocked != self._blocked:
            self._blocked, stamped = blocked, codecs.header(self.now(), self.frame)
            self._blocked_cells.publish(encode_cells(stamped, blocked, self.arena))
        if self._checkpoint.has_new_witnesses():
            self._save()
        elif not self._checkpoint.is_in_doubt:
            self._checkpoint.touch()

    def _refuse_company(self) -> None:
        """On a robot's own computer, its base would obey a simulation. `sim` looks for itself."""
        is_launched = self.settings.sim.wait_for_robot and os.environ.get(LAUNCHED_VARIABLE)
        if is_launched and self.count_publishers(self.settings.pose.odom_topic) > 1:
            raise InputError(company_notice(self.get_namespace()))

    def _place_arena(self) -> None:
        pose, placement = self._pose, self._placement
        if pose is None or placement.is_fixed:
            return
        has_moved = placement.follow((pose.x, pose.y), for_good=not self._orders.halted_because)
        if has_moved and not self._checkpoint.is_in_doubt:  # Or a pursuit under way would lose its.
            placement.announce()
        if placement.is_fixed:
            self._save()

    def _recall(self) -> None:
        """At the first waypoint, which shows that its witness is alive and not merely listed."""
        if not self._checkpoint.is_in_doubt:
            return
        saved, placement = self._checkpoint.recall(), self._placement
        if saved is not None:
            if saved["centre_is_fixed"] and not self.settings.arena.is_placed:
                x, y = saved["centre"].tolist()
                placement.move((x, y))
                placement.is_fixed = True
            is_soon = self._checkpoint.age < self.settings.drive.resume_within
            self._orders.take_over(str(saved["halted_because"]), is_soon and not saved["has_left"])
        if not self.settings.arena.is_placed:
            placement.announce()
        self._save()

    def _save(self, is_leaving: bool = False) -> None:
        halted_because = self._orders.halted_because
        if self._is_leaving or (self._checkpoint.is_in_doubt and not halted_because):
            return  # It may still hold the arena. But a stop has to be on record at any cost.
        self._checkpoint.save(
            centre=self._placement.centre or (0.0, 0.0),
            centre_is_fixed=self._placement.is_fixed,
            halted_because=halted_because or "",
            has_left=is_leaving,
        )
