"""From what `doctor` saw of a graph to what is wrong with it. This needs no ROS."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...driving.pace import pace_warning
from ...settings import Settings
from ..common.peers import COMMAND_TYPES, is_onlooker
from ..launching.graph import ROBOT_NODES

_EVERY_NODES_TOPICS = ("/rosout", "/parameter_events", "/diagnostics")


class Problem(NamedTuple):
    kind: str
    cause: str
    cure: str


class Endpoint(NamedTuple):
    node: str
    is_ours: bool
    type: str
    is_reliable: bool
    is_latched: bool


@dataclass(frozen=True)
class Graph:
    namespace: str
    nodes: Sequence[str]
    elsewhere: Sequence[str]
    """Other namespaces that have some of our nodes."""
    settings: Settings
    settings_by_node: Mapping[str, Settings]
    sim_time: Mapping[str, bool]
    clock_runs: bool
    publishers: Mapping[str, Sequence[Endpoint]]
    subscribers: Mapping[str, Sequence[Endpoint]]
    odometry_times: Sequence[float]
    odometry_frames: set[str]
    reports: Mapping[str, tuple[bool, str]]
    """By node: whether it is in trouble, and what it says."""

    @property
    def sees_whole_graph(self) -> bool:
        """Every node publishes /rosout, which `doctor` does not read."""
        return bool(self.publishers.get("/rosout"))

    def full(self, topic: str) -> str:
        return topic if topic.startswith("/") else f"{self.namespace.rstrip('/')}/{topic}"

    def used_by(self, node: str, topic: str, *types: str) -> str:
        """The topic in full. If the node has it under another name, as by a remapping, that."""
        found = [
            name
            for ends in (self.publishers, self.subscribers)
            for name, endpoints in ends.items()
            if any(e.is_ours and e.node == node and e.type in types for e in endpoints)
        ]
        return self.full(topic) if self.full(topic) in found or len(found) != 1 else found[0]


def diagnose(graph: Graph, server: str | None = None) -> list[Problem]:
    """`server` is the variable that names a discovery server."""
    if server and not graph.sees_whole_graph:
        cause = f"doctor is blind: {server} names a discovery server, which does not show the graph"
        cure = (
            "check that the server and the nodes run, and make this shell a super client: with "
            "ROS_DISCOVERY_SERVER, or SUPER_CLIENT in the profile"
        )
        return [Problem("discovery", cause, cure)]
    checks = (_nodes, _clock, _pose, _sensor, _base, _mismatches, _world)
    problems = [problem for check in checks for problem in check(graph)]
    # What a node waits for is mostly a consequence of the above, and would bury it.
    for node, (in_trouble, message) in graph.reports.items():
        is_consequence = bool(problems) and message.startswith("waiting for")
        if in_trouble and not is_consequence and all(p.cause not in message for p in problems):
            problems.append(Problem("report", f"{node} says: {message}", "its log tells more"))
    return problems


def _nodes(graph: Graph) -> Iterator[Problem]:
    if missing := [name for name in ROBOT_NODES if name not in graph.nodes]:
        cure = "start robot.launch.py, with this shell's ROS_DOMAIN_ID"
        if graph.elsewhere:
            cure = f"try `doctor --namespace {graph.elsewhere[0]}`, or {cure}"
        yield Problem("node", f"not running in {graph.namespace}: {', '.join(missing)}", cure)
    for name in sorted({name for name in graph.nodes if graph.nodes.count(name) > 1}):
        cure = "stop one; after a crash, its name lingers for some 20 s"
        yield Problem("node", f"two nodes are named {name}", cure)
    for name in sorted(set(graph.nodes) - set(graph.settings_by_node)):
        cure = "if it is starting, wait; if it has crashed or hangs, restart it"
        yield Problem("node", f"{name} does not give its parameters", cure)
    for (one, ours), (other, theirs) in itertools.pairwise(graph.settings_by_node.items()):
        these, those = ours.to_dict(), theirs.to_dict()
        shared = ("arena.", "step_period", "assume.target.", "learn")
        for key in [k for k in these if k.startswith(shared) and these[k] != those[k]][:1]:
            cause = f"{key} is {these[key]} in {one} and {those[key]} in {other}"
            yield Problem("settings", cause, "give all nodes the same file")


def _clock(graph: Graph) -> Iterator[Problem]:
    on = [name for name, uses in graph.sim_time.items() if uses]
    if on and not graph.clock_runs:
        state = "stands still" if graph.publishers.get("/clock") else "has no publisher"
        cure = (
            "on a real robot, set use_sim_time to false; otherwise start or unpause the simulator"
        )
        yield Problem("clock", f"use_sim_time is on in {', '.join(on)}, and /clock {state}", cure)
    elif graph.clock_runs and (off := [name for name in graph.sim_time if name not in on]):
        cause = f"/clock is running, and use_sim_time is off in {', '.join(off)}"
        yield Problem("clock", cause, "launch with use_sim_time:=true")


def _pose(graph: Graph) -> Iterator[Problem]:
    settings, odometry = graph.settings, "nav_msgs/msg/Odometry"
    if settings.pose.source != "odom":
        needed = graph.full(settings.pose.topic)
        if settings.pose.source == "topic" and not graph.publishers.get(needed):
            cure = "start the localiser, or change pose.topic"
            yield Problem("pose", f"no pose: nothing publishes {needed}", cure)
        for wait in _waits(graph, settings.pose.topic, settings.pose.odom_topic, "the transform")[
            :1
        ]:
            cure = (
                "start the base and the localiser, give that an initial pose, and check arena.frame"
            )
            yield Problem("pose", f"no pose: {wait}", cure)
        return

    topic = graph.used_by("grid_controller", settings.pose.odom_topic, odometry)
    gaps = [later - earlier for earlier, later in itertools.pairwise(graph.odometry_times)]
    if not graph.publishers.get(topic):
        cure = _or_try("start the base's driver", "pose.odom_topic", graph.publishers, odometry)
        yield Problem("pose", f"no pose: nothing publishes {topic}", cure)
    elif topic != graph.full(settings.pose.odom_topic):
        return  # It is remapped, so we have not listened to it. The nodes' own reports will tell.
    elif not graph.odometry_times:
        yield Problem("pose", f"no pose: {topic} is silent", "check the base's driver and its link")
    elif frames := sorted(graph.odometry_frames - {settings.arena.frame, ""}):
        cause = (
            f"the pose on {topic} is in the frame {frames[0]}, and not in {settings.arena.frame}"
        )
        yield Problem("pose", cause, f"set arena.frame to {frames[0]}")
    elif not settings.sim.fast and gaps and min(gaps) > settings.drive.pose_timeout:
        cause = f"a pose comes on {topic} only every {min(gaps):.1f} s, so the robot keeps stopping"
        yield Problem("pose", cause, "publish it at 10 Hz or more")


def _sensor(graph: Graph) -> Iterator[Problem]:
    settings = graph.settings_by_node.get("odor_sensor", graph.settings)
    sensor, topic = settings.sensor, graph.full(settings.sensor.topic)
    _, message = graph.reports.get("odor_sensor", (False, ""))
    topics = settings.pose.odom_topic, settings.pose.topic, settings.wind.topic
    other_waits = (*topics, "the transform", "the map", "/clock")
    waits = message.partition("waiting for ")[2].split(", ")
    waits = [wait for wait in waits if wait and not wait.startswith(other_waits)]
    if sensor.source == "topic" and not graph.publishers.get(topic) and (waits or not message):
        cure = "start the sensor's driver, or change sensor.source or sensor.topic"
        yield Problem("sensor", f"the sensor is silent: nothing publishes {topic}", cure)
    elif any(wait.startswith("the sensor to warm up") for wait in waits):
        cure = "wait for sensor.warm_up and sensor.onset.calibration to pass, in clean air"
        yield Problem("sensor", "the sensor is read, but is still warming up", cure)
    elif waits:
        cure = {
            "topic": "check the sensor's driver",
            "serial": "check the cable, sensor.serial.*, and that you are in the group dialout",
            "iio": "check that the kernel's driver is loaded, and sensor.iio.*",
            "log": "check sensor.log.*; a log that has ended is silent",
        }[sensor.source]
        cause = f"the sensor is silent: odor_sensor is waiting for {', '.join(waits)}"
        yield Problem("sensor", cause, cure)


def _base(graph: Graph) -> Iterator[Problem]:
    settings, types = graph.settings, tuple(COMMAND_TYPES.values())
    if settings.driver == "nav2":
        action = graph.full(settings.drive.action)
        if not graph.publishers.get(f"{action}/_action/status"):
            cure = "start Nav2 in this namespace, or change drive.action"
            yield Problem("nav2", f"no server offers the action {action}", cure)
        return
    topic = graph.used_by("grid_controller", settings.drive.topic, *types)
    bases = [each for each in graph.subscribers.get(topic, ()) if not is_onlooker(each.node)]
    ours = [each for each in graph.publishers.get(topic, ()) if each.is_ours]
    offered = ours[0].type if ours else COMMAND_TYPES.get(settings.cmd_vel_type)
    if not bases:
        cure = _or_try("start the base's driver", "drive.topic", graph.subscribers, *types)
        yield Problem("cmd_vel", f"no base subscribes to {topic}", cure)
    elif offered is not None and all(each.type != offered for each in bases):
        cause = f"type mismatch on {topic}: {bases[0].node} takes {bases[0].type}, not {offered}"
        name = {full: name for name, full in COMMAND_TYPES.items()}.get(bases[0].type)
        cure = f"set cmd_vel_type to {name}, or to auto" if name else "change drive.topic"
        yield Problem("cmd_vel", cause, cure)


def _mismatches(graph: Graph) -> Iterator[Problem]:
    for topic, publishers in sorted(graph.publishers.items()):
        found: dict[Problem, None] = {}
        for sender, reader in itertools.product(publishers, graph.subscribers.get(topic, ())):
            is_ours = (sender.is_ours or reader.is_ours) and not is_onlooker(reader.node)
            if is_ours and topic not in _EVERY_NODES_TOPICS:
                found |= dict.fromkeys(_mismatch(topic, sender, reader))
        yield from found


def _mismatch(topic: str, sender: Endpoint, reader: Endpoint) -> Iterator[Problem]:
    if sender.type != reader.type:
        if sender.type not in COMMAND_TYPES.values():  # `_base` has that.
            cause = f"type mismatch on {topic}: {sender.node} sends {sender.type}"
            cure = "change the type at the other end, or use another topic"
            yield Problem("type", f"{cause}, and {reader.node} takes {reader.type}", cure)
    elif reader.is_reliable and not sender.is_reliable:
        cause = f"QoS mismatch on {topic}: {sender.node} is best effort, {reader.node} reliable"
        is_input = reader.is_ours and not topic.endswith(("waypoint", "sample", "joint"))
        cure = "set reliable_inputs to false" if is_input else "make the publisher reliable"
        yield Problem("qos", cause, cure)
    elif reader.is_latched and not sender.is_latched:
        cause = f"QoS mismatch on {topic}: {sender.node} is volatile, {reader.node} transient local"
        cure = (
            "make the publisher transient local"
            if reader.is_ours
            else f"make {reader.node} volatile"
        )
        yield Problem("qos", cause, cure)


def _world(graph: Graph) -> Iterator[Problem]:
    if not graph.settings_by_node:
        return
    if graph.settings.arena.boundary == "periodic" and "simulator" not in graph.nodes:
        cause = "the arena is periodic, and a real base cannot wrap round but would drive on"
        yield Problem("arena", cause, "set arena.boundary to walls")
    if graph.settings.driver == "direct" and (warning := pace_warning(graph.settings)):
        cause, _, cure = warning.partition("; ")
        yield Problem("pace", cause, cure)


def _waits(graph: Graph, *names: str) -> list[str]:
    return [
        f"{node} is waiting for {wait}"
        for node, (_, message) in graph.reports.items()
        for wait in message.partition("waiting for ")[2].split(", ")
        if wait.startswith(names)
    ]


def _or_try(cure: str, key: str, ends: Mapping[str, Sequence[Endpoint]], *types: str) -> str:
    others = [
        topic
        for topic, endpoints in sorted(ends.items())
        if any(each.type in types and not is_onlooker(each.node) for each in endpoints)
    ]
    return (
        f"{cure}, or set {key} to {' or '.join(others[:3])}"
        if others
        else f"{cure}, or change {key}"
    )
