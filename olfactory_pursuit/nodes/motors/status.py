"""What the controller tells its guard on drive/status."""

import json
import re
from typing import NamedTuple

from rclpy.exceptions import InvalidTopicNameException
from rclpy.validate_full_topic_name import validate_full_topic_name
from std_msgs.msg import String

TOPIC = "drive/status"
# While the robot moves, the status is repeated ten times within this.
SILENCE_SECONDS = 0.36
# A stop is repeated in case it is lost, and then the base is left to a joystick.
STOPPING_SECONDS = 1.0


class Motion(NamedTuple):
    """It names either a `topic` of velocities or an `action` of Nav2's, in full."""

    moving: bool
    topic: str = ""
    stamped: bool = False
    frame: str = ""
    action: str = ""
    goals: tuple[str, ...] = ()
    """The IDs, in hexadecimal, of the goals that Nav2 may be driving to."""


def encode(motion: Motion, state: str) -> String:
    return String(data=json.dumps({"state": state} | motion._asdict()))


def decode(message: String) -> Motion | None:
    try:
        fields = json.loads(message.data)
        motion = Motion(**{name: fields[name] for name in Motion._fields if name in fields})
        motion = motion._replace(goals=tuple(motion.goals))
        if not all(map(isinstance, motion, (bool, str, bool, str, str, tuple))):
            return None
        validate_full_topic_name(motion.action or motion.topic)
        are_ids = all(re.fullmatch("[0-9a-f]{32}", goal) for goal in motion.goals)
    except (ValueError, TypeError, RecursionError, InvalidTopicNameException):
        return None
    return motion if are_ids and not (motion.action and motion.topic) else None
