"""The arguments of the launch files. Here they can be tested without launch."""

import shutil
from collections.abc import Mapping, Sequence
from typing import Any

from ...errors import InputError, shown
from ...settings import DECLARED, parse_assignments
from ...settings.kinds import Flag
from ...settings.policy_names import POLICY_NAMES
from ..main import SHARED
from .graph import ROBOT_NODES, NodeGraph

ARGUMENTS = {
    "world": ("discrete", "A bundled world's name, or the path of a world file"),
    "seed": ("", "The random seed; empty for the world's"),
    "policy": ("", f"{', '.join(POLICY_NAMES)} or a plug-in; empty for the world's"),
    "fast": ("", "true to step on simulated time, as soon as the robot has answered"),
    "namespace": ("", "The nodes' namespace"),
    "rviz": ("false", "true to open RViz; the launch then lasts until RViz is closed"),
}
ROBOT_ARGUMENTS = {
    "config": ("", "The path of the robot's file, or the name of a bundled one"),
    "policy": ARGUMENTS["policy"],
    "driver": ("", "direct, or nav2 to send goals to Nav2; empty for the file's"),
    "share_process": ("false", "true to run the filter and the planner in one process"),
    "namespace": ARGUMENTS["namespace"],
    "use_sim_time": ("false", "true under a simulator that publishes /clock, such as Gazebo"),
    "rviz": ("false", "true to open RViz"),
}
_SETTING_OF = {"policy": "policy.name", "fast": "sim.fast"}
# They describe the robot as a whole, so by ROS's custom a parent's value holds for all its parts.
_INHERITED = ("config", "namespace", "use_sim_time")


def meant_for_us(
    configurations: Mapping[str, object], handed: Sequence[str] | None, command_line: Sequence[str]
) -> dict[str, object]:
    """Of all of launch's configurations, those that are ours.

    `handed` are the names that our file was included with. None: it was run by no include.
    """
    typed = [word.partition(":=")[0] for word in command_line]
    if handed is None:
        handed = [*typed, *ARGUMENTS, *ROBOT_ARGUMENTS, *(n for n in configurations if "." in n)]
    # Nobody else has a setting's dotted key.
    names = {*handed, *_INHERITED, *(name for name in typed if "." in name and name in DECLARED)}
    ours = {name: value for name, value in configurations.items() if name in names}
    if configurations.get("ros_namespace") and not (
        "namespace" in handed and ours.get("namespace")
    ):
        ours["namespace"] = configurations["ros_namespace"]  # A parent's PushRosNamespace.
    parameters: Any = configurations.get("global_params", ())
    for each in parameters:
        if isinstance(each, tuple) and each[0] == "use_sim_time" and each[0] not in handed:
            ours["use_sim_time"] = each[1]
    return ours


def read_arguments(given: Mapping[str, object]) -> tuple[NodeGraph, bool]:
    """The graph, and whether to open RViz."""
    given = _with_defaults(given, ARGUMENTS)
    with_rviz = _flag(given, "rviz")
    overrides = {"sim.exit_at_end": not with_rviz} | _overrides(given)
    world, namespace = str(given["world"]), str(given["namespace"])
    graph = NodeGraph.for_simulation(world, overrides, namespace, with_rviz)
    _check_rviz(with_rviz, "or use `olfactory-pursuit sim WORLD --view`")
    return graph, with_rviz


def read_robot_arguments(given: Mapping[str, object]) -> tuple[NodeGraph, bool]:
    given = _with_defaults(given, ROBOT_ARGUMENTS)
    if not given["config"]:
        raise InputError("give config:=my_robot.yaml; copy one from the package's config/robots")
    with_rviz, sim_time = _flag(given, "rviz"), _flag(given, "use_sim_time")
    config, namespace = str(given["config"]), str(given["namespace"])
    graph = NodeGraph.for_robot(config, _overrides(given), namespace, sim_time)
    _check_rviz(with_rviz, "or run RViz on another computer")
    return graph, with_rviz


def robot_processes(given: Mapping[str, object]) -> tuple[str, ...]:
    """The executables that hold the robot's nodes."""
    if not _flag(_with_defaults(given, ROBOT_ARGUMENTS), "share_process"):
        return ROBOT_NODES
    process_of = {node: process for process, nodes in SHARED.items() for node in nodes}
    return tuple(dict.fromkeys(process_of.get(node, node) for node in ROBOT_NODES))


def _with_defaults(
    given: Mapping[str, object], declared: Mapping[str, tuple[str, str]]
) -> dict[str, object]:
    return {name: default for name, (default, _) in declared.items()} | dict(given)


def _flag(given: Mapping[str, object], name: str) -> bool:
    value = Flag().parse(given[name])
    if value is None:
        raise InputError(f"{name} must be true or false, not {shown(given[name])}")
    return value


def _overrides(given: Mapping[str, object]) -> dict[str, object]:
    values = {_SETTING_OF.get(name, name): value for name, value in given.items() if value != ""}
    return parse_assignments(
        f"{key}={value}" for key, value in values.items() if "." in key or key in DECLARED
    )


def _check_rviz(is_wanted: bool, otherwise: str) -> None:
    if is_wanted and shutil.which("rviz2") is None:
        raise InputError(f"rviz2 is not installed; install ros-$ROS_DISTRO-rviz2, {otherwise}")
