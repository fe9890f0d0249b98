"""What a process needs before it can join a ROS graph."""

import importlib
import os

from ...errors import InputError, shown

MAX_DOMAIN_ID = 232
_PACKAGES = (
    "rclpy",
    "diagnostic_msgs.msg",
    "geometry_msgs.msg",
    "nav_msgs.msg",
    "sensor_msgs.msg",
    "std_srvs.srv",
    "visualization_msgs.msg",
)


def require_ros() -> None:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isascii() and domain.isdigit() and int(domain) <= MAX_DOMAIN_ID):
        raise InputError(f"ROS_DOMAIN_ID must be from 0 to {MAX_DOMAIN_ID}, not {shown(domain)}")
    for package in _PACKAGES:
        try:
            importlib.import_module(package)
        except ImportError:
            raise InputError(
                f"this needs ROS 2, but {package} cannot be imported; source your ROS "
                "installation, or run `pip install '.[ros]'` in the checkout, in a virtual "
                "environment"
            ) from None


def loopback_variables() -> dict[str, str]:
    """Environment variables that keep a simulation's traffic, cmd_vel above all, on this host."""
    variables = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_STATIC_PEERS": ""}
    if os.environ.get("ROS_DISTRO") == "humble":  # Later releases warn about this one.
        variables["ROS_LOCALHOST_ONLY"] = "1"
    return variables
