"""Nav2's actions, to and from plain values. They are imported only when a feature needs them."""

from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.duration import Duration

from ...errors import InputError


def navigate_to_pose() -> Any:
    return _action("NavigateToPose", "driver is nav2", "set driver to direct")


def encode_goal(pose: PoseStamped) -> Any:
    return navigate_to_pose().Goal(pose=pose)


def wait() -> Any:
    return _action("Wait", "drive.pursuit_action is on", "switch it off")


def decode_limit(goal: Any) -> float:
    return float(goal.time.sec + goal.time.nanosec * 1e-9)


def encode_feedback(seconds_left: float) -> Any:
    return wait().Feedback(time_left=Duration(seconds=seconds_left).to_msg())


def encode_result(seconds: float, problem: str) -> Any:
    result = wait().Result(total_elapsed_time=Duration(seconds=seconds).to_msg())
    if hasattr(result, "error_msg"):  # Humble's has none.
        result.error_msg = problem
    return result


def _action(name: str, need: str, otherwise: str) -> Any:
    try:
        from nav2_msgs import action
    except ImportError:
        raise InputError(
            f"{need}, but nav2_msgs cannot be imported; install ros-$ROS_DISTRO-nav2-msgs and "
            f"source ROS, or {otherwise}"
        ) from None
    return getattr(action, name)
