"""The robot's four nodes. Any setting works as an argument too: sensor.serial.baud:=115200."""

import sys
from collections.abc import Callable
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, TimerAction
from launch_ros.actions import Node

from olfactory_pursuit.errors import InputError
from olfactory_pursuit.nodes.launching.arguments import (
    ROBOT_ARGUMENTS,
    read_robot_arguments,
    robot_processes,
)
from olfactory_pursuit.nodes.launching.graph import NodeGraph, death_notice
from olfactory_pursuit.nodes.launching.including import OwnNode, arguments_of
from olfactory_pursuit.processes import LAUNCHED_VARIABLE

RESTART_SECONDS = 1.0
MOST_RESTARTS = 10


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ROBOT_ARGUMENTS.items()
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    try:
        given = arguments_of(__file__, context)
        (graph, with_rviz), processes = read_robot_arguments(given), robot_processes(given)
    except InputError as error:
        print(f"robot.launch.py: {error}", file=sys.stderr)
        sys.exit(error.exit_code)

    scope = dict(context.launch_configurations)
    nodes = [_node(name, graph, scope, MOST_RESTARTS) for name in processes]
    if with_rviz:
        from olfactory_pursuit.nodes.launching.rviz import rviz_config

        nodes.append(
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=graph.namespace,
                arguments=["-d", str(rviz_config(graph.settings))],
                parameters=[{"use_sim_time": graph.use_sim_time}],
            )
        )
    return nodes


def _node(name: str, graph: NodeGraph, scope: dict[str, Any], restarts: int) -> Node:
    return OwnNode(
        scope,
        package="olfactory_pursuit",
        executable=name,
        namespace=graph.namespace,
        ros_arguments=graph.parameter_arguments,
        additional_env={LAUNCHED_VARIABLE: "1"},
        output="screen",
        on_exit=_restart(name, graph, scope, restarts),
    )


def _restart(
    name: str, graph: NodeGraph, scope: dict[str, Any], restarts: int
) -> Callable[[Any, LaunchContext], Any]:
    """launch's own `respawn` would also repeat, for ever, a node that refuses its settings."""

    def on_exit(event: Any, context: LaunchContext) -> TimerAction | None:
        if context.is_shutdown:
            return None
        if event.returncode == InputError.exit_code or not restarts:
            raise RuntimeError(death_notice(name, event.returncode))
        return TimerAction(
            period=RESTART_SECONDS, actions=[_node(name, graph, scope, restarts - 1)]
        )

    return on_exit
