"""The settings of the robot's body: how it drives, where it is, and what stops it."""

from dataclasses import dataclass

from .fields import setting
from .kinds import AUTO, Choice, Flag, FrameName, Integer, Number, NumberOrAuto, TopicName

_LIMIT = NumberOrAuto(Number(1e-3, 1e6))


@dataclass(frozen=True)
class DriveSettings:
    topic: str = setting("cmd_vel", TopicName(), "", "The topic that the base takes commands on.")
    action: str = setting(
        "navigate_to_pose", TopicName(), "", "With driver nav2: Nav2's NavigateToPose action."
    )
    pursuit_action: bool = setting(
        False, Flag(), "", "Offer the pursuit as the action pursue, for a behaviour tree."
    )
    max_speed: float | str = setting(
        AUTO,
        _LIMIT,
        "m/s",
        "auto is 0.3. For a holonomic base that stops in each cell, it is 1.5 cells per step.",
    )
    max_acceleration: float | str = setting(
        AUTO, _LIMIT, "m/s²", "auto is 0.5 for a differential base, and otherwise no limit."
    )
    max_turn_rate: float = setting(1.5, Number(1e-3, 1e6), "rad/s", "Of a differential base.")
    max_turn_acceleration: float = setting(
        3.0, Number(1e-3, 1e6), "rad/s²", "Of a differential base."
    )
    radius: float = setting(
        0.2, Number(0.01, 10), "m", "Of a circle round the base's centre that holds the robot."
    )
    pose_timeout: float = setting(
        0.4, Number(0.01, 1e5), "s", "The robot stops when no pose has come for this long."
    )
    waypoint_timeout: int = setting(
        3, Integer(1, 10**6), "steps", "The robot stops when no waypoint has come for this long."
    )
    resume_within: float = setting(
        30.0,
        Number(0, 600),
        "s",
        "A controller that crashed while driving goes on if it is back this soon. 0 is never.",
    )


@dataclass(frozen=True)
class PoseSettings:
    source: str = setting(
        "odom", Choice(("odom", "topic", "tf")), "", "Odometry, pose.topic, or the TF tree."
    )
    odom_topic: str = setting("odom", TopicName(), "", "The base's odometry.")
    topic: str = setting(
        "amcl_pose", TopicName(), "", "A PoseWithCovarianceStamped, PoseStamped or Odometry."
    )
    base_frame: str = setting("base_link", FrameName(), "", "The robot's own frame.")
    max_reckoning: float = setting(
        1.0, Number(0, 1e4), "m", "How far odometry may carry on from the last pose on pose.topic."
    )


@dataclass(frozen=True)
class ScanSettings:
    topic: str = setting("scan", TopicName(), "", "The laser scanner's LaserScan.")
    required: bool = setting(False, Flag(), "", "Do not drive until a scan has come.")
    x: float = setting(
        0.0, Number(-10, 10), "m", "How far the scanner is ahead of the centre, unless TF says."
    )
    y: float = setting(0.0, Number(-10, 10), "m", "How far it is to the left of the centre.")
    yaw: float = setting(
        0.0, Number(-7, 7), "rad", "Where its angle zero points; left is positive."
    )
    upside_down: bool = setting(False, Flag(), "", "It hangs, so its angles run clockwise.")
    margin: float = setting(
        0.15, Number(0, 100), "m", "The gap that the robot keeps to an obstacle in its path."
    )
    ignore_within: float = setting(
        0.0, Number(0, 10), "m", "Returns this near to the scanner are parts of the robot."
    )
    timeout: float = setting(
        0.7, Number(0.01, 1e5), "s", "Once scans have come, the robot stops after such a silence."
    )
    memory: float = setting(
        60.0, Number(0, 1e5), "s", "How long a cell that was found blocked is planned around."
    )


@dataclass(frozen=True)
class WindSettings:
    source: str = setting(
        "setting", Choice(("setting", "topic")), "", "odor.wind, or an anemometer on wind.topic."
    )
    topic: str = setting("wind", TopicName(), "", "A Vector3Stamped or olfaction_msgs/Anemometer.")
    convention: str = setting(
        "upwind",
        Choice(("upwind", "downwind")),
        "",
        "An Anemometer's direction is where the air comes from, or where it goes.",
    )
    clockwise: bool = setting(False, Flag(), "", "Its angles grow clockwise, as on a compass.")
    yaw: float = setting(
        0.0, Number(-7, 7), "rad", "Where the x axis of a sensor on the robot points."
    )
    apparent: bool = setting(
        True,
        Flag(),
        "",
        "A sensor on the robot also feels the robot's own motion, which is taken out.",
    )
    smoothing: float = setting(20.0, Number(0, 1e5), "s", "The time over which it is averaged.")


@dataclass(frozen=True)
class CaptureSettings:
    source: str = setting(
        "target_found",
        Choice(("target_found", "belief")),
        "",
        "A close-range detector ends the pursuit, or, on a robot with none, the belief does.",
    )
    belief: float = setting(
        0.7,
        Number(0.01, 1),
        "",
        "With source belief: the probability of a target within the capture radius that ends it.",
    )
