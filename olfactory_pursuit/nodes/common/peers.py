"""What other nodes on the graph may be."""

COMMAND_TYPES = {"twist": "geometry_msgs/msg/Twist", "stamped": "geometry_msgs/msg/TwistStamped"}


def is_onlooker(node_name: str) -> bool:
    """Such tools subscribe in whichever type they find, so they say nothing about the robot."""
    return node_name.startswith(("_ros2cli", "rosbag2_", "rqt_", "foxglove_", "plotjuggler"))


def company_notice(namespace: str) -> str:
    return (
        f"a robot or another simulation is already running in the namespace {namespace}; "
        "stop it, or use another namespace or ROS_DOMAIN_ID"
    )
