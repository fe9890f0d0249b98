"""The nodes' executables."""

import contextlib
import functools
import importlib
import os
import signal
import sys
import threading
from pathlib import Path

from ..errors import PursuitError
from ..processes import LAUNCHED_VARIABLE, die_with_parent

_SECONDS_TO_LEAVE = 30
# SIGHUP is a closed terminal or a dropped ssh link. Under nohup it stays ignored.
_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
    _SIGNALS.append(signal.SIGHUP)
# The processes that hold more than the one node of their name.
SHARED = {"filter_and_planner": ("belief_filter", "planner")}
# Unlike `-m`, this runs the present copy of the package, whatever the working directory holds.
_RUN = (
    f"import sys; sys.path[0] = {str(Path(__file__).parents[2])!r}; "
    f"from {__name__} import run; sys.exit(run(sys.argv.pop(1)))"
)


def node_command(name: str) -> list[str]:
    return [sys.executable, "-c", _RUN, name]


def run(name: str) -> int:
    """Run the node whose module is `name` until a signal or its own end."""
    # While it loads and compiles, a node has moved nothing and can just go.
    for number in _SIGNALS:
        signal.signal(number, lambda *_: os._exit(0))
    if os.environ.get(LAUNCHED_VARIABLE):  # `ros2 launch` does not pass SIGTERM on.
        die_with_parent()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its threads would only take memory.
    try:
        _spin(name)
    except PursuitError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return error.exit_code
    return 0


def _spin(name: str) -> None:
    from .launching.environment import require_ros

    require_ros(messages=name != "guard")
    from rclpy.executors import SingleThreadedExecutor

    from .common.context import ros_context

    with contextlib.ExitStack() as farewells:
        farewells.callback(signal.alarm, 0)
        farewells.enter_context(ros_context(sys.argv))
        executor, nodes = SingleThreadedExecutor(), []
        for each in SHARED.get(name, (name,)):
            module = importlib.import_module(f".{each}", __package__)
            nodes.append(getattr(module, each.title().replace("_", ""))())
            farewells.callback(nodes[-1].leave)
        # rclpy's own handlers would close the context before the robot is told to stop.
        leave = threading.Event()
        for number in _SIGNALS:
            signal.signal(number, lambda *_: leave.set())
            # A launcher repeats the signal, and Python restores the fatal default as it exits.
            farewells.callback(signal.signal, number, signal.SIG_IGN)
        for node in nodes:
            executor.add_node(node)
        while not (leave.is_set() or any(node.finished for node in nodes)):
            executor.spin_once(timeout_sec=0.1)
        # Destroying a node can spin for ever in the middleware, where no handler of ours runs.
        signal.alarm(_SECONDS_TO_LEAVE)


simulator = functools.partial(run, "simulator")
odor_sensor = functools.partial(run, "odor_sensor")
belief_filter = functools.partial(run, "belief_filter")
planner = functools.partial(run, "planner")
grid_controller = functools.partial(run, "grid_controller")
guard = functools.partial(run, "guard")
filter_and_planner = functools.partial(run, "filter_and_planner")
