"""Starts and ends rclpy, alike on Humble and on later releases."""

import contextlib
from collections.abc import Iterator

import rclpy
from rclpy.signals import SignalHandlerOptions

from ...errors import InputError


@contextlib.contextmanager
def ros_context(arguments: list[str]) -> Iterator[None]:
    try:
        rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
    except RuntimeError as error:
        cause = " ".join(str(error).split(", at ")[0].split())
        raise InputError(
            f"ROS cannot start ({cause}); check what follows --ros-args, any parameter file, and "
            "that ROS_LOG_DIR or ~/.ros is writable"
        ) from None
    try:
        yield
    finally:
        rclpy.try_shutdown()
