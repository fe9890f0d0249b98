"""odor/sample in; the belief, its displays and the robot's history out."""

import itertools
import math

import numpy as np
from geometry_msgs.msg import PointStamped, PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool, Float64
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from ..belief import summary
from ..belief.expectation import expected_air
from ..belief.tracker import make_tracker
from ..errors import InputError
from ..model.arena import Arena
from ..settings.declaration import LEARNABLE
from ..view.air import AirLines
from .common.checkpoint import Checkpoint
from .common.pursuit_node import PursuitNode
from .messages import beliefs, codecs, qos
from .messages.maps import encode_floor
from .messages.markers import Painter, Trail

TRAIL_STEPS = 150
CHECKPOINT_SECONDS = 0.2


class BeliefFilter(PursuitNode):
    def __init__(self) -> None:
        super().__init__("belief_filter")
        self._tracker = make_tracker(self.settings)
        self._tracker.compile()
        self._was_found, self._search = False, 0
        self._trail = Trail(self.arena, TRAIL_STEPS)

        self._joint = self.create_publisher(PointCloud2, "belief/joint", qos.LATCHED)
        self._position = self.create_publisher(OccupancyGrid, "belief/position", qos.LATCHED)
        self._velocity = self.create_publisher(OccupancyGrid, "belief/velocity", qos.LATCHED)
        self._estimate = self.create_publisher(
            PoseWithCovarianceStamped, "belief/estimate", qos.LATCHED
        )
        self._near = self.create_publisher(Float64, "belief/near", qos.RELIABLE)
        self._markers = self.create_publisher(MarkerArray, "markers", qos.LATCHED)
        self._learned = {
            name: self.create_publisher(Float64, f"belief/{name}", qos.LATCHED)
            for name in LEARNABLE
        }
        self._floor = self.create_publisher(OccupancyGrid, "arena/map", qos.LATCHED)
        self._show_floor()
        if self.settings.learn:
            self.listen(Bool, "target_found", self._on_target_found, self.driver_qos, needed=False)
        self._checkpoint = Checkpoint(self)
        self._unsaved_stamp: int | None = None
        self.every_real(CHECKPOINT_SECONDS, self._save)
        self.listen(PointCloud2, "odor/sample", self._on_sample, qos.RELIABLE)
        if not self._tracker.is_placed:
            self.listen(PointStamped, "arena/centre", self._on_centre, qos.LATCHED, needed=False)
        self.create_service(Trigger, "reset", self._on_reset)
        self.announce_ready()

    def trouble(self) -> str:
        return self._tracker.trouble

    def adopt(self, arena: Arena) -> None:
        old, self._tracker = self._tracker, make_tracker(self.settings)
        self._tracker.carry_over(old)
        self.arena = arena
        self._show_floor()
        self.get_logger().info(f"the map has changed, and now has {arena.floor.sum()} free cells")

    def _on_sample(self, cloud: PointCloud2) -> None:
        sample, tracker = codecs.decode_sample(cloud, self.frame), self._tracker
        self._recall()
        try:
            if not tracker.observe(sample, self.now()):
                return
        except InputError as error:
            raise codecs.BadMessage(str(error)) from None
        self._near.publish(Float64(data=tracker.nearness()))
        stamped = codecs.header(sample.stamp, self.frame)
        self._joint.publish(codecs.encode_joint(stamped, tracker.snapshot(), self._search))
        self._unsaved_stamp = sample.stamp
        if len(tracker.history) == 1:
            self._trail.points.clear()
        self._trail.add(tracker.arena.confine(tracker.inlet))
        self._show(sample.stamp)

    def _on_target_found(self, message: Bool) -> None:
        if message.data and not self._was_found:
            self._was_found = True
            self._tracker.reset(captured=True)
            self._show_learned()

    def _on_centre(self, message: PointStamped) -> None:
        self._tracker.place(codecs.decode_point(message, self.frame))

    def _on_reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if self._was_found:  # What it has smelled beside a captured target would mislead it.
            self._tracker.is_searching = False
        self._was_found, self._search = False, self._search + 1
        self._tracker.reset()
        self._trail.points.clear()
        self._unsaved_stamp = None
        self._checkpoint.forget()
        self._show(self.now())
        response.success, response.message = True, "the next sample starts a new search"
        return response

    def _save(self) -> None:
        stamp, self._unsaved_stamp, tracker = self._unsaved_stamp, None, self._tracker
        if stamp is not None and tracker.is_searching:
            facts = {"stamp": stamp, "centre": tracker.arena.origin, "search": self._search}
            self._checkpoint.save(**tracker.state(), **facts)

    def _recall(self) -> None:
        saved, tracker = self._checkpoint.recall(), self._tracker
        if saved is None:
            return
        x, y = saved["centre"].tolist()
        if not tracker.is_placed:
            tracker.place((x, y))
        if math.dist((x, y), tracker.arena.origin) <= tracker.arena.cell:
            tracker.restore(saved)
            self._search = int(saved.get("search", 0))
            tracker.clock.resume(int(saved["stamp"]), self._checkpoint.age)
            self.get_logger().info("going on with the belief from before the restart")

    def _show_floor(self) -> None:
        if self.arena.has_map:
            self._floor.publish(encode_floor(codecs.header(self.now(), self.frame), self.arena))

    def _show_learned(self) -> None:
        for name, value in self._tracker.learned(settled=self._was_found).items():
            self._learned[name].publish(Float64(data=value))

    def _show(self, stamp: int) -> None:
        tracker, stamped = self._tracker, codecs.header(stamp, self.frame)
        arena, motion, painter = tracker.arena, tracker.model.motion, Painter(tracker.arena)
        belief = summary.by_motion_state(tracker.probabilities, motion)
        self._show_learned()
        position = belief.sum(axis=0, dtype=np.float64)
        velocity = summary.displacement_marginal(belief, motion)
        guess = summary.peak(belief, arena)
        self._position.publish(beliefs.position_grid(stamped, position, arena))
        self._velocity.publish(beliefs.velocity_grid(stamped, velocity, arena))
        self._estimate.publish(beliefs.estimate_pose(stamped, guess, motion))
        recent = list(itertools.islice(reversed(tracker.history), TRAIL_STEPS))[::-1]
        detections = [arena.confine((each.x, each.y)) for each in recent if each.detected]
        markers = [
            *painter.arena(stamped),
            *painter.history(stamped, self._trail, detections),
            *painter.velocities(stamped, guess, motion),
            *painter.air(stamped, AirLines.from_layers(expected_air(tracker), arena)),
        ]
        self._markers.publish(MarkerArray(markers=markers))
