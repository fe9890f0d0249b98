"""odor/sample in; the belief, its displays and the robot's history out."""

import math
import time
from collections import deque

import numpy as np
from geometry_msgs.msg import PointStamped, PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from sensor_msgs.msg import PointCloud2
from std_msgs.msg import Bool, Float64
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from ..belief import summary
from ..belief.tracker import Tracker
from ..model.arena import Point
from ..sensing.sampler import Sample
from ..sensing.timeline import Timeline
from ..settings.declaration import LEARNABLE
from .common.checkpoint import Checkpoint
from .common.pursuit_node import PursuitNode
from .messages import beliefs as belief_messages
from .messages import codecs, qos
from .messages.maps import encode_floor
from .messages.markers import Painter, Trail

TRAIL_STEPS = 150
# By then a belief has spread out for good, so there is no need to predict any further.
LONGEST_GAP_STEPS = 2000
CHECKPOINT_SECONDS = 0.2


class BeliefFilter(PursuitNode):
    def __init__(self) -> None:
        super().__init__("belief_filter")
        self._tracker = Tracker(self.settings)
        self._filter = self._tracker.filter
        self._filter.compile()
        period = self.settings.step_period_ns
        self._timeline, self._sampled_at = Timeline(period // 2, period), 0.0
        self._is_placed = self.settings.arena.is_placed
        self._wind: Point | None = None
        self._was_found = False
        self._painter, self._trail = Painter(self.arena), Trail(self.arena, TRAIL_STEPS)
        self._samples: deque[Sample] = deque(maxlen=TRAIL_STEPS)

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
        if self.arena.has_map:
            self._floor.publish(encode_floor(codecs.header(self.now(), self.frame), self.arena))
        if self.settings.learn:
            self.listen(Bool, "target_found", self._on_target_found, self.driver_qos, needed=False)
        self._checkpoint, self._saved_at = Checkpoint(self), -math.inf
        self.listen(PointCloud2, "odor/sample", self._on_sample, qos.RELIABLE)
        if not self._is_placed:
            self.listen(PointStamped, "arena/centre", self._on_centre, qos.LATCHED, needed=False)
        self.create_service(Trigger, "reset", self._on_reset)
        self.announce_ready()

    def _on_sample(self, cloud: PointCloud2) -> None:
        sample = codecs.decode_sample(cloud, self.frame)
        self._recall()
        if not self._is_placed:  # Until the controller says better, or for good if Nav2 drives.
            self._place((sample.x, sample.y))
        # At the edge, a sensor that sticks out may be just outside.
        reach = self.arena.cell + math.hypot(self.settings.sensor.x, self.settings.sensor.y)
        if self.arena.distance_outside((sample.x, sample.y)) > reach:
            raise codecs.BadMessage(f"({sample.x:g}, {sample.y:g}) is not in the arena")
        elapsed = self._timeline.advance(sample.stamp, self.now())
        if elapsed is None:
            return

        if sample.wind is not None and sample.wind != self._wind:
            self._wind, windy = sample.wind, self.settings.assumed().in_wind(sample.wind)
            self._tracker.adopt(self._tracker.model.with_odors_of(windy))
        robot = self.arena.nearest_cell((sample.x, sample.y))
        self._tracker.observe(robot, sample.detected, self._steps(elapsed))
        self._sampled_at = time.monotonic()
        self._near.publish(Float64(data=self._tracker.nearness()))
        stamped = codecs.header(sample.stamp, self.frame)
        self._joint.publish(
            codecs.encode_joint(stamped, self._filter.probabilities, robot, self.arena, self._wind)
        )
        self._save(sample.stamp)
        self._samples.append(sample)
        self._trail.add(self.arena.confine((sample.x, sample.y)))
        self._show(sample.stamp)

    def _steps(self, elapsed: int) -> int:
        steps = round(elapsed / self.settings.step_period_ns)
        if steps > LONGEST_GAP_STEPS:  # Or a clock was set forward, as a computer's is at boot.
            steps = round((time.monotonic() - self._sampled_at) / self.settings.step_period)
        return min(max(steps, 1), LONGEST_GAP_STEPS)

    def _on_target_found(self, message: Bool) -> None:
        if message.data and not self._was_found:
            self._was_found = True
            self._tracker.conclude(captured=True)
            self._show_learned()

    def _on_centre(self, message: PointStamped) -> None:
        self._place(codecs.decode_point(message, self.frame))

    def _place(self, centre: Point) -> None:
        if math.dist(centre, self.arena.origin) > self.arena.cell:
            self._forget()
        self.arena, self._is_placed = self.arena._replace(origin=centre), True
        self._painter = Painter(self.arena)

    def _save(self, stamp: int) -> None:
        if time.monotonic() - self._saved_at >= CHECKPOINT_SECONDS:
            self._saved_at = time.monotonic()
            belief, prior = self._filter.probabilities, self._filter.prior
            self._checkpoint.save(belief=belief, prior=prior, stamp=stamp, centre=self.arena.origin)

    def _recall(self) -> None:
        saved = self._checkpoint.recall(last_chance=True)
        if saved is None:
            return
        self._filter.prior = saved["prior"]
        x, y = saved["centre"].tolist()
        if not self._is_placed:
            self._place((x, y))
        if math.dist((x, y), self.arena.origin) <= self.arena.cell:
            self._filter.assign(saved["belief"], self._filter.robot)
            self._tracker.is_searching, self._timeline.last = True, int(saved["stamp"])
            self._sampled_at = time.monotonic() - self._checkpoint.age
            self.get_logger().info("going on with the belief from before the restart")

    def _forget(self) -> None:
        self._tracker.is_searching, self._timeline.last = False, None
        self._samples.clear()
        self._trail.points.clear()

    def _on_reset(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if not self._was_found:  # What it smells beside a captured target would mislead it.
            self._tracker.conclude(captured=False)
        self._was_found = False
        self._forget()
        self._checkpoint.forget()
        model = self._filter.model
        anywhere = (
            np.tile(model.motion.invariant, len(model.odors))[:, None, None] * self.arena.floor
        )
        self._filter.assign(anywhere / anywhere.sum(), self._filter.robot)
        self._show(self.now())
        response.success, response.message = True, "the next sample starts a new search"
        return response

    def _show_learned(self) -> None:
        for name, value in self._tracker.learned(settled=self._was_found).items():
            self._learned[name].publish(Float64(data=value))

    def _show(self, stamp: int) -> None:
        stamped, arena = codecs.header(stamp, self.frame), self.arena
        motion = self._filter.model.motion
        belief = summary.by_motion_state(self._filter.probabilities, motion)
        self._show_learned()
        position = belief.sum(axis=0, dtype=np.float64)
        velocity = summary.displacement_marginal(belief, motion)
        guess = summary.estimate(belief, arena)
        self._position.publish(belief_messages.position_grid(stamped, position, arena))
        self._velocity.publish(belief_messages.velocity_grid(stamped, velocity, arena))
        self._estimate.publish(belief_messages.estimate_pose(stamped, guess, motion))

        detections = [arena.confine((each.x, each.y)) for each in self._samples if each.detected]
        markers = [
            *self._painter.arena(stamped),
            *self._painter.history(stamped, self._trail, detections),
            *self._painter.velocities(stamped, guess, motion),
        ]
        self._markers.publish(MarkerArray(markers=markers))
