"""What a process needs before it can join a ROS graph, and which graph that will be."""

import contextlib
import importlib.metadata
import os
import re
from pathlib import Path

from ...errors import InputError, shown
from ...files import bundled

MAX_DOMAIN_ID = 232
_MESSAGES = (
    "diagnostic_msgs.msg",
    "geometry_msgs.msg",
    "nav_msgs.msg",
    "sensor_msgs.msg",
    "std_srvs.srv",
    "visualization_msgs.msg",
)
_SERVER_VARIABLES = ("ROS_DISCOVERY_SERVER", "ROS2_EASY_MODE")
_PROFILE_VARIABLES = ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE")
# These can be held to one host. Zenoh cannot: it talks through a router, which may go anywhere.
_CONFINABLE = ("", "rmw_fastrtps_cpp", "rmw_fastrtps_dynamic_cpp", "rmw_cyclonedds_cpp")
_CYCLONE_ON_LOOPBACK = (
    '<CycloneDDS><Domain><General><Interfaces><NetworkInterface address="127.0.0.1"/>'
    "</Interfaces></General></Domain></CycloneDDS>"
)


def require_ros(messages: bool = True) -> None:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isascii() and domain.isdigit() and int(domain) <= MAX_DOMAIN_ID):
        raise InputError(f"ROS_DOMAIN_ID must be from 0 to {MAX_DOMAIN_ID}, not {shown(domain)}")
    for package in ("rclpy", *_MESSAGES * messages):
        try:
            importlib.import_module(package)
        except ImportError:
            raise InputError(
                f"this needs ROS 2, but {package} cannot be imported; source your ROS "
                "installation, or run `pip install '.[ros]'` in the checkout, in a virtual "
                "environment"
            ) from None


def loopback_variables() -> dict[str, str]:
    """Environment variables that keep a simulation's traffic, cmd_vel above all, on this host.

    The discovery range alone does not: servers and the peers in a profile are added to it.
    """
    variables = {
        "ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST",
        "ROS_STATIC_PEERS": "",
        **dict.fromkeys(_SERVER_VARIABLES, ""),
        "FASTDDS_ENVIRONMENT_FILE": "",  # It may name a server.
        **dict.fromkeys(_PROFILE_VARIABLES, str(bundled("config", "loopback.xml"))),
        "SKIP_DEFAULT_XML_FILE": "1",  # The profile in the working directory.
        "CYCLONEDDS_URI": _CYCLONE_ON_LOOPBACK,
    }
    if _has_fast_dds_3():  # It still reads the old name, but warns about it.
        variables["FASTRTPS_DEFAULT_PROFILES_FILE"] = ""
    if os.environ.get("RMW_IMPLEMENTATION", "") not in _CONFINABLE:
        variables["RMW_IMPLEMENTATION"] = "rmw_fastrtps_cpp"
    if os.environ.get("ROS_DISTRO") == "humble":  # Later releases warn about this one.
        # It selects the loopback interface for Cyclone, which must not be selected twice.
        variables |= {"ROS_LOCALHOST_ONLY": "1", "CYCLONEDDS_URI": ""}
    return variables


def _has_fast_dds_3() -> bool:
    """Kilted was the first release with it, and has rclpy 9."""
    try:
        return int(importlib.metadata.version("rclpy").partition(".")[0]) >= 9
    except (importlib.metadata.PackageNotFoundError, ValueError):
        return False


def discovery_server() -> str | None:
    """The variable that makes Fast DDS the client of a discovery server, if there is one."""
    if "fastrtps" not in (os.environ.get("RMW_IMPLEMENTATION") or "fastrtps"):
        return None
    for name in _SERVER_VARIABLES:
        if os.environ.get(name):
            return name
    for name in (*_PROFILE_VARIABLES, "FASTDDS_ENVIRONMENT_FILE"):
        with contextlib.suppress(OSError):
            text = Path(os.environ.get(name, "")).read_bytes()
            if re.search(rb"<discoveryProtocol>\s*CLIENT|ROS_DISCOVERY_SERVER", text):
                return name
    return None
