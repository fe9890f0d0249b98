"""A simulated pursuit. Any setting with a dot works as an argument too: odor.rate:=2."""

import sys
from collections.abc import Callable
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from olfactory_pursuit.errors import InputError
from olfactory_pursuit.nodes.launching.arguments import ARGUMENTS, read_arguments
from olfactory_pursuit.nodes.launching.environment import loopback_variables
from olfactory_pursuit.nodes.launching.graph import NODES, death_notice
from olfactory_pursuit.nodes.launching.including import OwnNode, arguments_of
from olfactory_pursuit.nodes.launching.rviz import rviz_config
from olfactory_pursuit.processes import LAUNCHED_VARIABLE


def generate_launch_description() -> LaunchDescription:
    arguments = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, (default, description) in ARGUMENTS.items()
    ]
    return LaunchDescription([*arguments, OpaqueFunction(function=_nodes)])


def _nodes(context: LaunchContext) -> list[Node]:
    try:
        graph, with_rviz = read_arguments(arguments_of(__file__, context))
    except InputError as error:
        print(f"sim.launch.py: {error}", file=sys.stderr)
        sys.exit(error.exit_code)

    variables = loopback_variables() | {LAUNCHED_VARIABLE: "1"}
    shared = {"namespace": graph.namespace, "additional_env": variables}
    nodes = [
        OwnNode(
            context.launch_configurations,
            package="olfactory_pursuit",
            executable=name,
            ros_arguments=graph.parameter_arguments,
            output="screen",
            on_exit=_end_the_run(name, name == "simulator" and graph.settings.sim.exit_at_end),
            **shared,
        )
        for name in NODES
    ]
    if with_rviz:
        nodes.append(
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["-d", str(rviz_config(graph.settings))],
                parameters=[{"use_sim_time": graph.settings.sim.fast}],
                on_exit=_end_the_run("rviz2", may_finish=True),
                **shared,
            )
        )
    return nodes


def _end_the_run(name: str, may_finish: bool) -> Callable[[Any, LaunchContext], Shutdown | None]:
    def on_exit(event: Any, context: LaunchContext) -> Shutdown | None:
        if context.is_shutdown:
            return None
        if may_finish and event.returncode == 0:
            return Shutdown(reason=f"{name} has finished")
        # Raising is the one way to make `ros2 launch` shut down with a failing exit code.
        raise RuntimeError(death_notice(name, event.returncode))

    return on_exit
