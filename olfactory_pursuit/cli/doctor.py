"""Look at the running nodes, and name what is wrong and its cure."""

import argparse
import os

from ..errors import InputError, shown
from ..nodes.launching.environment import discovery_server, require_ros
from ..nodes.launching.graph import absolute_namespace
from ..settings import load_world
from ..settings.kinds import Number
from .common import Report, overrides

SECONDS = Number(1, 600)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "world", metavar="CONFIG", nargs="?", help="the settings to go by if no node is running"
    )
    parser.add_argument("--namespace", default="", metavar="NS", help="the nodes' ROS namespace")
    parser.add_argument("--seconds", default="6", metavar="S", help="how long to look (default: 6)")


def run(arguments: argparse.Namespace) -> Report:
    fallback = load_world(arguments.world or "discrete", overrides(arguments))
    namespace, seconds = absolute_namespace(arguments.namespace), SECONDS.parse(arguments.seconds)
    if seconds is None:
        raise InputError(f"--seconds must be {SECONDS.allowed}, not {shown(arguments.seconds)}")
    server = discovery_server()
    if server:  # A plain client is told only of the topics that it uses itself.
        os.environ["ROS_SUPER_CLIENT"] = "TRUE"
    require_ros()

    from ..nodes.common.context import ros_context
    from ..nodes.doctor.diagnosis import diagnose
    from ..nodes.doctor.survey import survey

    with ros_context([]):
        graph = survey(namespace, seconds, fallback)
    problems = diagnose(graph, server)
    states = {node: message for node, (_, message) in sorted(graph.reports.items())}
    lines = [f"{node:<16} {message}" for node, message in states.items()]
    if server:
        lines.append(f"Through a discovery server ({server}), only its clients can be seen.")
    lines += [""] * bool(lines)
    lines += [f"problem: {each.cause}\n   cure: {each.cure}" for each in problems]
    facts = {"ok": not problems, "problems": [each._asdict() for each in problems], "nodes": states}
    facts["discovery_server"] = server is not None
    text = "\n".join(
        lines if problems else [*lines, "Nothing is wrong that can be seen from here."]
    )
    return Report(facts, text, exit_code=int(bool(problems)))
