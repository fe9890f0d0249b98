"""The nodes' executables."""

import functools
import importlib
import os
import signal
import sys
import threading

from ..errors import PursuitError
from ..processes import LAUNCHED_VARIABLE, die_with_parent

# SIGHUP is a closed terminal or a dropped ssh link. Under nohup it stays ignored.
_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
    _SIGNALS.append(signal.SIGHUP)


def run(name: str) -> int:
    """Run the node whose module is `name` until a signal or its own end."""
    # While it loads and compiles, a node has moved nothing and can just go.
    for number in _SIGNALS:
        signal.signal(number, lambda *_: os._exit(0))
    if os.environ.get(LAUNCHED_VARIABLE):  # `ros2 launch` does not pass SIGTERM on.
        die_with_parent()
    try:
        _spin(name)
    except PursuitError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return error.exit_code
    return 0


def _spin(name: str) -> None:
    from .launching.environment import require_ros

    require_ros()
    from rclpy.executors import SingleThreadedExecutor

    from .common.context import ros_context

    with ros_context(sys.argv):
        class_name = name.title().replace("_", "")
        node = getattr(importlib.import_module(f".{name}", __package__), class_name)()
        # rclpy's own handlers would close the context before the robot is told to stop.
        leave = threading.Event()
        for number in _SIGNALS:
            signal.signal(number, lambda *_: leave.set())
        executor = SingleThreadedExecutor()
        executor.add_node(node)
        try:
            while not (leave.is_set() or node.finished):
                executor.spin_once(timeout_sec=0.1)
        finally:
            # A launcher repeats the signal, and Python restores the fatal default as it exits.
            for number in _SIGNALS:
                signal.signal(number, signal.SIG_IGN)
            node.leave()


simulator = functools.partial(run, "simulator")
odor_sensor = functools.partial(run, "odor_sensor")
belief_filter = functools.partial(run, "belief_filter")
planner = functools.partial(run, "planner")
grid_controller = functools.partial(run, "grid_controller")
