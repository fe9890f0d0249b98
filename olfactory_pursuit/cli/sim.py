"""Run one pursuit as five ROS 2 nodes."""

import argparse
import contextlib
import os
import time
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..nodes.common.peers import company_notice
from ..nodes.launching.environment import loopback_variables, require_ros
from ..nodes.launching.graph import NodeGraph
from .common import Report, add_seed, add_world, overrides, warn_if_outrun
from .displays import Displays, gif_path
from .progress import late_bar

if TYPE_CHECKING:
    from ..nodes.launching.observer import Observer

USUAL_DISCOVERY_SECONDS = 1.0
LONGEST_DISCOVERY_SECONDS = 10.0
# DDS may drop what a listener has not yet read when its publisher goes.
LAST_WORD_SECONDS = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_world(parser)
    add_seed(parser)
    parser.add_argument(
        "--fast", action="store_true", help="step as soon as the robot has answered"
    )
    parser.add_argument("--view", action="store_true", help="watch it in a window")
    parser.add_argument("--record", metavar="FILE.gif", help="save it as an animation")
    parser.add_argument("--namespace", default="", metavar="NS", help="the nodes' ROS namespace")


def run(arguments: argparse.Namespace) -> Report:
    observed = arguments.view or arguments.record is not None
    values = overrides(arguments) | {"sim.exit_at_end": False, "sim.wait_for_observer": observed}
    if arguments.fast:
        values["sim.fast"] = True
    graph = NodeGraph.for_simulation(arguments.world, values, arguments.namespace, arguments.view)
    record = None if arguments.record is None else gif_path(arguments.record)
    os.environ.update(loopback_variables())
    require_ros()
    displays = Displays(arguments.view, record)
    warn_if_outrun(graph.settings)

    try:
        status = _pursue(graph, displays)
    finally:
        displays.save()  # An interrupted run keeps what it has recorded.
    displays.linger()

    steps, seconds = status["steps"], status["steps"] * graph.settings.step_period
    verdict = "Caught the target" if status["captured"] else "Gave up"
    text = f"{verdict} after {steps} steps ({seconds:g} s of simulated time)."
    facts = {"captured": status["captured"], "steps": steps, "seed": graph.settings.seed}
    return Report(facts, text if record is None else f"{text}\nThe animation is in {record}")


def _pursue(graph: NodeGraph, displays: Displays) -> dict[str, Any]:
    from ..nodes.common.context import ros_context
    from ..nodes.launching.observer import Observer
    from ..nodes.launching.supervisor import Supervisor
    from ..simulation.episode import EpisodeRunner

    supervisor, started = Supervisor(), time.monotonic()
    on_frame = displays.add if graph.settings.sim.wait_for_observer else None
    with ros_context([]), contextlib.ExitStack() as stack:
        observer = Observer(graph.namespace, on_frame)
        stack.callback(observer.destroy_node)
        EpisodeRunner(graph.settings)  # Fills the caches once, for all the nodes.
        time.sleep(max(started + USUAL_DISCOVERY_SECONDS - time.monotonic(), 0))
        _refuse_company(graph, observer, ours=0)
        newcomer_until = time.monotonic() + LONGEST_DISCOVERY_SECONDS
        stack.enter_context(supervisor.running(graph))
        counter = stack.enter_context(late_bar(1, bar_format="step {n}\r", disable=None))
        while not observer.status["over"]:
            supervisor.check()
            observer.poll(0.05)
            if time.monotonic() < newcomer_until:
                _refuse_company(graph, observer, ours=1)
            displays.refresh()
            counter.update(observer.status["steps"] - counter.n)
        observer.finish()
        time.sleep(LAST_WORD_SECONDS)
        return observer.status


def _refuse_company(graph: NodeGraph, observer: "Observer", ours: int) -> None:
    """Two runs would steer each other's robots, and a real base would obey our cmd_vel."""
    if max(observer.count_publishers("odom"), observer.count_publishers("odor/raw")) > ours:
        raise InputError(company_notice(graph.namespace))
    if graph.settings.sim.fast and observer.count_publishers("/clock") > ours:
        raise InputError("something else publishes /clock; stop it, or use another ROS_DOMAIN_ID")
