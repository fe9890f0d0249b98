"""The robot's own four nodes look for a source among furniture, in ir-sim."""

import argparse
import contextlib
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from olfactory_pursuit.errors import InputError, PursuitError
from olfactory_pursuit.nodes.launching.environment import loopback_variables, require_ros
from olfactory_pursuit.nodes.launching.graph import ROBOT_NODES, NodeGraph
from olfactory_pursuit.nodes.launching.supervisor import Supervisor
from olfactory_pursuit.settings import parse_assignments

if TYPE_CHECKING:
    from bridge import Bridge
    from room import Room

NAMESPACE = "irsim"


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--view", action="store_true", help="watch it in ir-sim's window")
    add("--seed", type=int, default=1, help="places the source and draws the whiffs (default: 1)")
    add("--source", type=float, nargs=2, metavar=("X", "Y"), help="put the source here")
    add("--speed", type=float, default=3.0, help="times real time, at most (default: 3)")
    add("--seconds", type=float, default=600.0, help="give up after this long (default: 600)")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change robot.yaml")
    add("--no-nodes", action="store_true", help="you start them, with robot.launch.py")
    arguments = parser.parse_args()
    if not 0.5 <= arguments.speed <= 100 or arguments.seed < 0:
        parser.error("--speed is from 0.5 to 100, and --seed is from 0")
    return arguments


def pursue(arguments: argparse.Namespace) -> tuple[bool, str]:
    """Whether the robot has found the source, and how it went."""
    values = {"autostart": True, **parse_assignments(arguments.set)}
    config = str(Path(__file__).with_name("robot.yaml"))
    graph = NodeGraph.for_robot(config, values, NAMESPACE, use_sim_time=True)
    os.environ.update(loopback_variables())  # No real robot should hear this cmd_vel.
    require_ros()
    try:
        from bridge import Bridge
        from room import Room
    except ModuleNotFoundError as error:
        raise InputError(f"{error.name} is missing; run `pip install '.[irsim]'`") from None
    import rclpy

    from olfactory_pursuit.nodes.common.context import ros_context

    room, supervisor = Room(arguments.seed, arguments.source, arguments.view), Supervisor()
    with ros_context([]), supervisor.running(graph, () if arguments.no_nodes else ROBOT_NODES):
        bridge, drawn_at = Bridge(room, NAMESPACE, arguments.speed), None
        room.sim.draw_points([room.source], s=150, c="green", refresh=False, marker="*")
        while not (ending := _ending(room, bridge, arguments.seconds)):
            supervisor.check()
            rclpy.spin_once(bridge, timeout_sec=0.1)
            if arguments.view and drawn_at != room.sim.time:
                drawn_at = room.sim.time
                room.sim.render(0.001)
    gap = f"It kept {room.least_gap:.2f} m from the furniture."
    return room.is_found and not room.has_collided, f"{ending} {gap}"


def _ending(room: "Room", bridge: "Bridge", most_seconds: float) -> str | None:
    seconds = 0.0 if bridge.started_at is None else room.sim.time - bridge.started_at
    if room.has_collided:
        return f"The robot collided after {seconds:.0f} s."
    if room.is_found and not bridge.is_driven:
        return f"The robot found the source after {seconds:.0f} s, and stopped."
    return f"The robot gave up after {seconds:.0f} s." if seconds >= most_seconds else None


def main() -> int:
    with contextlib.suppress(KeyboardInterrupt):
        try:
            is_found, report = pursue(read_arguments())
        except PursuitError as error:
            print(error, file=sys.stderr)
            return error.exit_code
        print(report)
        return 0 if is_found else 1
    return 130


if __name__ == "__main__":
    sys.exit(main())
