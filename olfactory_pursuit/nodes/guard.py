"""drive/status in; zero on cmd_vel, or Nav2's goals cancelled, when the controller is gone.

Some bases keep their last command for ever, and Nav2 drives on to its last goal. The guard is a
process of its own with nothing else to do, and it loads neither the settings nor any kernel.
"""

import time

from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from std_msgs.msg import String

from .messages import qos
from .motors import status
from .motors.cancels import Cancels
from .motors.commands import Commands
from .motors.lifeline import Lifeline

TICK_SECONDS = 0.04
# A longer gap between two ticks is the guard's own lateness, in which it could hear nothing.
LONGEST_TICK_SECONDS = 0.1
# After the controller's death, its last status may still be on the way for this long.
LAST_WORD_SECONDS = 0.15


class Guard(Node):
    """It never commands anything but a stop."""

    def __init__(self) -> None:
        super().__init__("guard", start_parameter_services=False)
        self.finished = False
        self._lifeline = Lifeline.inherited()
        self._motion: status.Motion | None = None
        self._commands: dict[str, Commands] = {}
        self._cancels: dict[str, Cancels] = {}
        self._silence, self._ticked_at = 0.0, time.monotonic()
        self._orphaned_at: float | None = None
        self._stopping_since: float | None = None
        self.create_subscription(String, status.TOPIC, self._on_status, qos.LATCHED)
        self.create_timer(TICK_SECONDS, self._watch, clock=Clock(clock_type=ClockType.STEADY_TIME))
        self.get_logger().info("on guard")

    def leave(self) -> None:
        """The controller may have died too lately to be missed, and nobody will be left to tell."""
        if self._motion is not None and self._motion.moving:
            self._stop(self._motion)
            time.sleep(0.1)  # Lets DDS deliver it.
        self.destroy_node()

    def _on_status(self, message: String) -> None:
        motion = status.decode(message)
        if motion is None:
            problem = f"ignored a message on {status.TOPIC}: it is not grid_controller's"
            self.get_logger().warning(problem, throttle_duration_sec=5.0)
        elif self._seconds_orphaned() <= LAST_WORD_SECONDS:
            self._prepare(motion)
            self._motion, self._silence, self._stopping_since = motion, 0.0, None
        elif motion.moving:  # A new controller drives, and has its own guard.
            self._motion, self.finished = None, True

    def _prepare(self, motion: status.Motion) -> None:
        """Now, since finding the base could take too long when it is needed."""
        if motion.action and motion.action not in self._cancels:
            self._cancels[motion.action] = Cancels(self, motion.action)
        if motion.topic:
            if motion.topic not in self._commands:
                commands = Commands(self, motion.topic, motion.stamped, motion.frame)
                self._commands[motion.topic] = commands
            self._commands[motion.topic].use_stamps(motion.stamped)

    def _seconds_orphaned(self) -> float:
        return -1.0 if self._orphaned_at is None else time.monotonic() - self._orphaned_at

    def _watch(self) -> None:
        now, motion = time.monotonic(), self._motion
        self._silence += min(now - self._ticked_at, LONGEST_TICK_SECONDS)
        self._ticked_at = now
        if self._lifeline is not None and self._orphaned_at is None:
            self._lifeline.say(motion is not None and self._can_stop(motion))
            self._orphaned_at = now if self._lifeline.is_cut else None

        if motion is None or not motion.moving:
            self.finished |= self._seconds_orphaned() > LAST_WORD_SECONDS
        elif self._orphaned_at is not None or self._silence > status.SILENCE_SECONDS:
            self._stop(motion)
            if self._stopping_since is None:
                self._stopping_since = now
                self.get_logger().warning(
                    "grid_controller fell silent in mid-move, so the base is stopped"
                )
            elif now - self._stopping_since > status.STOPPING_SECONDS:
                self._motion = motion._replace(moving=False)

    def _can_stop(self, motion: status.Motion) -> bool:
        if motion.action:
            return self._cancels[motion.action].is_ready
        return self._commands[motion.topic].is_heard

    def _stop(self, motion: status.Motion) -> None:
        if motion.action:
            for goal in motion.goals:
                self._cancels[motion.action].send(goal)
        else:
            self._commands[motion.topic].send(0.0, 0.0, 0.0)
