"""The robot's nodes: their memory, how soon they are ready, and how soon the guard stops the base.

Linux only. The simulator plays the robot's drivers, and is not counted.
"""

import argparse
import contextlib
import os
import re
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from olfactory_pursuit.nodes.launching.arguments import robot_processes
from olfactory_pursuit.nodes.launching.environment import loopback_variables, require_ros
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.main import node_command

PATIENCE_SECONDS = 600
STEPS = 3


class Watcher:
    """Hears the nodes' reports, and what the base is told."""

    def __init__(self, namespace: str) -> None:
        import rclpy
        from diagnostic_msgs.msg import DiagnosticArray
        from geometry_msgs.msg import Twist

        self.node = rclpy.create_node("rqt_benchmark", namespace=namespace)  # So it is no base.
        self.reports: dict[str, str] = {}
        self.is_moving = False
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._on_report, 50)
        self.node.create_subscription(Twist, "cmd_vel", self._on_command, 50)
        self._still = Twist()

    def until(self, condition: Callable[[], object]) -> float:
        """Returns how many seconds it took."""
        import rclpy

        began = time.monotonic()
        while not condition():
            if time.monotonic() - began > PATIENCE_SECONDS:
                sys.exit(f"gave up; the nodes say {self.reports}")
            rclpy.spin_once(self.node, timeout_sec=0.05)
        return time.monotonic() - began

    def _on_report(self, report: Any) -> None:
        self.reports |= {each.name.rpartition("/")[2]: each.message for each in report.status}

    def _on_command(self, command: Any) -> None:
        self.is_moving = command != self._still


@contextlib.contextmanager
def started(name: str, graph: NodeGraph) -> Iterator[subprocess.Popen[bytes]]:
    words = "--ros-args", "-r", f"__ns:={graph.namespace}", *graph.parameter_arguments
    with subprocess.Popen([*node_command(name), *words], stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def hanging(process: subprocess.Popen[bytes]) -> Iterator[None]:
    process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        process.send_signal(signal.SIGCONT)


def megabytes(pid: int, kind: str) -> float:
    """Rss counts a library in each process that has it, and Pss shares it out."""
    (found,) = re.findall(rf"^{kind}: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text(), re.M)
    return int(found) * 1024 / 1e6


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def guard_of(controller: int) -> int:
    stats = Path("/proc").glob("[0-9]*/stat")
    for path in stats:
        with contextlib.suppress(OSError):
            if int(path.read_text().rpartition(") ")[2].split()[1]) == controller:
                return int(path.parent.name)
    sys.exit("the controller has no guard")


def measure(world: str, is_shared: bool, namespace: str) -> list[float]:
    """One launch. The controller hangs in mid-move, and later dies while the planner hangs."""
    values = {"cmd_vel_type": "twist", "seed": 1, "sim.wait_for_robot": False}
    graph = NodeGraph.for_simulation(world, values, namespace)
    watcher, names = Watcher(graph.namespace), robot_processes({"share_process": is_shared})
    with contextlib.ExitStack() as stack:
        stack.callback(watcher.node.destroy_node)
        stack.enter_context(started("simulator", graph))
        watcher.until(lambda: watcher.reports)
        began = time.monotonic()
        sensor, *thinkers, controller = (stack.enter_context(started(n, graph)) for n in names)
        watcher.until(lambda: {*ROBOT_NODES} <= {*watcher.reports})
        watcher.until(lambda: "guard" not in watcher.reports["grid_controller"])
        ready = time.monotonic() - began
        pids = [sensor.pid, *(each.pid for each in thinkers), controller.pid]
        pids.append(guard_of(controller.pid))
        cpu = sum(map(cpu_seconds, pids))

        watcher.until(lambda: watcher.is_moving)
        later = time.monotonic() + STEPS * graph.settings.step_period
        watcher.until(lambda: time.monotonic() > later and watcher.is_moving)
        memory = [sum(megabytes(pid, kind) for pid in pids) for kind in ("Rss", "Pss")]

        with hanging(controller):
            after_hang = watcher.until(lambda: not watcher.is_moving)
        watcher.until(lambda: watcher.is_moving)
        with hanging(thinkers[-1]):
            controller.kill()
            return [*memory, ready, cpu, after_hang, watcher.until(lambda: not watcher.is_moving)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("worlds", nargs="*", default=["turtlebot3_arduino", "leak"])
    parser.add_argument("--launches", type=int, default=5)
    arguments = parser.parse_args()
    os.environ.update(loopback_variables())
    require_ros()
    from olfactory_pursuit.nodes.common.context import ros_context

    headings = "RSS, MB | PSS, MB | ready, s | its CPU, s | zero after a hang, s | after a kill, s"
    print(f"| world | `share_process` | {headings} |")
    print("|---" * 8 + "|")
    with ros_context([]):
        for index, world in enumerate(arguments.worlds):
            measure(world, True, f"warm_{index}")  # Fills the caches.
            for is_shared in (False, True):
                spaces = (f"run_{index}_{is_shared}_{n}" for n in range(arguments.launches))
                columns = list(zip(*(measure(world, is_shared, s) for s in spaces), strict=True))
                rss, pss, ready, cpu = map(statistics.median, columns[:4])
                stops = " | ".join(f"{max(column):.2f}" for column in columns[4:])
                cells = f"{rss:.0f} | {pss:.0f} | {ready:.1f} | {cpu:.1f} | {stops}"
                print(f"| `{world}` | {str(is_shared).lower()} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
