"""cmd_vel in; odom, odor/raw, wind, target_found and the ground truth out."""

import json
import math
import time

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist, TwistStamped, Vector3Stamped
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Bool, Float64, String
from visualization_msgs.msg import MarkerArray

from ..model.pose import STILL
from ..simulation.scene import Scene, make_world
from .common.pursuit_node import PursuitNode
from .launching.graph import LOOP_LINKS, OBSERVER_LINKS
from .messages import codecs, qos
from .messages.markers import Painter, Trail

ODOMETRY_SECONDS = 0.05
COMMAND_TIMEOUT = 500_000_000
# Lets the first poses arrive ahead of the first reading.
SETTLE_SECONDS = 0.5
# A fast run goes on without an answer after this long, so that a restarted node can rejoin.
PATIENCE_SECONDS = 10.0
# Readings a real second while the sensor of a fast run warms up, which no node answers.
WARM_UP_RATE = 200
LINGER_SECONDS = 1.0
TRAIL_STEPS = 40
MOST_TRACERS_DRAWN = 500


class Simulator(PursuitNode):
    def __init__(self) -> None:
        super().__init__("simulator")
        settings, world = self.settings, make_world(self.settings)
        world.compile()
        period, self._fast = settings.step_period_ns, settings.sim.fast
        # In a fast run, time zero would read as "no stamp", and a command may last a whole step.
        stamp, timeout = (period, period) if self._fast else (self.now(), COMMAND_TIMEOUT)
        self._scene = Scene(settings, world, 0, stamp, timeout)
        self._base = self._scene.base
        self._is_running = self._is_answered = False
        self._next_tick = 0
        self._stepped_at = self._missing_at = self._started_at = time.monotonic()
        self._ticked_at = self._stepped_at
        self._missing = set(LOOP_LINKS if self._fast or settings.sim.wait_for_robot else ())
        if self._fast and settings.wind.source == "topic":
            self._missing.add(("simulator", "wind", "odor_sensor"))
        self._missing.update(OBSERVER_LINKS if settings.sim.wait_for_observer else ())
        self._painter, self._trail = Painter(self.arena), Trail(self.arena, TRAIL_STEPS)

        profile = qos.LOSSLESS if self._fast else qos.RELIABLE
        self._odometry = self.create_publisher(Odometry, "odom", profile)
        self._readings = self.create_publisher(Float64, "odor/raw", profile)
        self._wind = self.create_publisher(Vector3Stamped, "wind", profile)
        self._found = self.create_publisher(Bool, "target_found", qos.LATCHED)
        self._markers = self.create_publisher(MarkerArray, "sim/markers", qos.LATCHED)
        self._status = self.create_publisher(String, "sim/status", qos.LATCHED)
        command_type = TwistStamped if settings.cmd_vel_type == "stamped" else Twist
        self.listen(command_type, "cmd_vel", self._on_command, qos.RELIABLE)
        if settings.capture.source == "belief":
            self.listen(Float64, "belief/near", self._on_nearness, qos.RELIABLE, needed=False)
        self._robot_reports = self.create_subscription(
            DiagnosticArray, "/diagnostics", self._on_diagnostics, qos.RELIABLE
        )
        if self._fast:
            self._clock_topic = self.create_publisher(Clock, "/clock", qos.RELIABLE)
            self.every_real(self._fast_timer_seconds(), self._on_fast_timer)
        else:
            ticks = max(10, math.ceil(settings.step_period / ODOMETRY_SECONDS))
            seconds = min(settings.step_period / ticks, self._scene.tick_ns * 1e-9)
            self.create_timer(seconds, self._on_real_timer)
        self.announce_ready()

    def _fast_timer_seconds(self) -> float:
        return 0.01 if self.settings.sim.pace else ODOMETRY_SECONDS

    def activity(self) -> str:
        scene = self._scene
        if not scene.has_begun:
            return "warming up the sensor" if self._is_running else "waiting for the robot"
        if not scene.is_over:
            return f"step {scene.steps}"
        return f"{'caught' if scene.captured else 'not caught'} after {scene.steps} steps"

    def silent_inputs(self) -> list[str]:
        return super().silent_inputs() if self._scene.has_begun and not self._scene.is_over else []

    def _on_diagnostics(self, report: DiagnosticArray) -> None:
        self._missing -= {
            (self.local_name(status.name), output.key, reader)
            for status in report.status
            for output in status.values
            for reader in output.value.split()
        }

    def _on_command(self, message: Twist | TwistStamped) -> None:
        if not self._fast:
            self._base.advance_to(self.now())
        self._base.command(codecs.decode_velocity(getattr(message, "twist", message)))
        if self._fast and self._scene.has_begun and not self._scene.is_over:
            self._is_answered = True
            self._advance_if_answered()

    def _on_nearness(self, message: Float64) -> None:
        scene = self._scene
        if message.data >= self.settings.capture.belief and scene.has_begun and not scene.is_over:
            scene.claim()
            self._publish_step()

    def _on_real_timer(self) -> None:
        now, scene = self.now(), self._scene
        self._base.advance_to(now)
        self._publish_pose()
        if not self._is_running or scene.is_over:
            self._idle()
            return
        self._next_tick = min(self._next_tick, now + scene.tick_ns)  # The clock may be set back.
        while now >= self._next_tick and not scene.is_over:
            self._next_tick += scene.tick_ns
            self._tick()

    def _on_fast_timer(self) -> None:
        if not self._is_running or self._scene.is_over:
            self._publish_pose()
            self._idle()
        elif self._scene.has_begun:
            self._advance_if_answered()
        else:
            for _ in range(round(WARM_UP_RATE * self._fast_timer_seconds())):
                if not self._scene.has_begun:
                    self._advance()

    def _advance_if_answered(self) -> None:
        scene, pace, now = self._scene, self.settings.sim.pace, time.monotonic()
        if self._is_answered:
            if not (pace and scene.is_between_steps and now - self._stepped_at < 1 / pace):
                self._advance()
        elif now - self._ticked_at > PATIENCE_SECONDS:
            self.complain("the robot does not answer, so the target steps on without it")
            self._advance()
            while not scene.is_between_steps:
                self._advance()

    def _advance(self) -> None:
        self._base.advance_to(self._base.pose.stamp + self._scene.tick_ns)
        self._publish_pose()
        self._base.command(STILL)
        self._is_answered = False
        self._tick()

    def _idle(self) -> None:
        """Before the episode, see whether it can begin. After it, keep saying how it ended."""
        now = time.monotonic()
        if self._is_running:
            self._found.publish(Bool(data=self._scene.captured))
            has_lingered = now - self._stepped_at > LINGER_SECONDS
            self.finished = self.settings.sim.exit_at_end and has_lingered
        elif self._missing:
            self._missing_at = now
            if now - self._started_at > PATIENCE_SECONDS:
                links = (" → ".join(link) for link in sorted(self._missing))
                self.complain(f"waiting for {', '.join(links)}")
        elif now - self._missing_at > SETTLE_SECONDS:
            self._is_running, self._next_tick = True, self._base.pose.stamp + self._scene.tick_ns
            self.destroy_subscription(self._robot_reports)
            self.get_logger().info(f"the run begins, with seed {self.settings.seed}")
            self._tick()

    def _tick(self) -> None:
        reading, self._ticked_at = self._scene.tick(), time.monotonic()
        if self._scene.is_between_steps:
            self._publish_step()
        if not self._scene.is_over:
            self._publish_wind()
            self._readings.publish(Float64(data=reading))

    def _publish_wind(self) -> None:
        """A fast run pairs each reading with a wind, so there it sends NaN rather than nothing."""
        wind = self._scene.anemometer()
        if wind or self._fast:
            message = Vector3Stamped(header=codecs.header(self._base.pose.stamp, self.frame))
            message.vector.x, message.vector.y = wind or (math.nan, math.nan)
            self._wind.publish(message)

    def _publish_pose(self) -> None:
        base, base_frame = self._base, self.settings.pose.base_frame
        message = codecs.encode_odometry(base.odometry, base.velocity, self.frame, base_frame)
        if self._fast:
            self._clock_topic.publish(Clock(clock=message.header.stamp))
        self._odometry.publish(message)

    def _publish_step(self) -> None:
        scene, self._stepped_at = self._scene, time.monotonic()
        self._found.publish(Bool(data=scene.captured))
        stamped = codecs.header(self._base.pose.stamp, self.frame)
        at, tracers = scene.target, scene.exposure.dots()
        self._trail.add(at)
        markers = self._painter.target(stamped, at, self._trail)
        if tracers is None:
            markers.append(self._painter.plume(stamped, at, self.settings.odor.length_scale))
        else:
            # The newest come last, so an even choice keeps the plume's shape.
            drawn = tracers[:: len(tracers) // MOST_TRACERS_DRAWN + 1]
            markers.append(self._painter.tracers(stamped, drawn.tolist()))
        markers.append(self._painter.caption(stamped, self.activity()))
        self._markers.publish(MarkerArray(markers=markers))
        status = {"steps": scene.steps, "captured": scene.captured, "over": scene.is_over}
        self._status.publish(String(data=json.dumps(status)))
        if scene.is_over:
            self.get_logger().info(f"the target is {self.activity()}")
