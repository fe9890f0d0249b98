"""Looks at a live graph, and only listens: it publishes nothing and calls no service that acts."""

import time
from collections import defaultdict
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import Parameter
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy
from rosgraph_msgs.msg import Clock

from ...settings import DECLARED, Settings, settings_from
from ..launching.graph import NODES, ROBOT_NODES
from ..messages import qos
from .diagnosis import Endpoint, Graph


def survey(namespace: str, seconds: float, fallback: Settings) -> Graph:
    """Half of the time is for finding the nodes, and half for listening."""
    node = rclpy.create_node("doctor", namespace=namespace, start_parameter_services=False)
    try:
        return _Survey(node).take(seconds, fallback)
    finally:
        node.destroy_node()


class _Survey:
    def __init__(self, node: Any) -> None:
        self._node = node
        self._heard: dict[str, list[tuple[float, Any]]] = defaultdict(list)

    def take(self, seconds: float, fallback: Settings) -> Graph:
        node, namespace = self._node, self._node.get_namespace()
        self._listen(DiagnosticArray, "/diagnostics")
        self._listen(Clock, "/clock")
        self._spin(seconds / 2)
        wanted = {(name, namespace) for name in ROBOT_NODES}  # DDS can take seconds to find one.
        self._spin(seconds, lambda: wanted <= set(node.get_node_names_and_namespaces()))
        everyone = node.get_node_names_and_namespaces()
        ours = sorted(name for name, space in everyone if name in NODES and space == namespace)
        parameters = self._parameters(set(ours), seconds)
        sim_time = {name: bool(values.pop("use_sim_time")) for name, values in parameters.items()}
        settings = {name: settings_from(values) for name, values in parameters.items()}
        leading = settings.get("grid_controller") or next(iter(settings.values()), fallback)

        odometry = self._listen(Odometry, leading.pose.odom_topic)
        self._spin(seconds / 2)
        self._spin(2 * seconds, lambda: self._reports().keys() >= parameters.keys())
        topics = [topic for topic, _ in node.get_topic_names_and_types()]
        return Graph(
            namespace=namespace,
            nodes=ours,
            elsewhere=sorted({space for name, space in everyone if name in NODES} - {namespace}),
            settings=leading,
            settings_by_node=settings,
            sim_time=sim_time,
            clock_runs=len({(m.clock.sec, m.clock.nanosec) for _, m in self._heard["/clock"]}) > 1,
            publishers={t: self._endpoints(node.get_publishers_info_by_topic(t)) for t in topics},
            subscribers={
                t: self._endpoints(node.get_subscriptions_info_by_topic(t)) for t in topics
            },
            odometry_times=[at for at, _ in odometry],
            odometry_frames={message.header.frame_id for _, message in odometry},
            reports={name: report for name, report in self._reports().items() if name in ours},
        )

    def _reports(self) -> dict[str, tuple[bool, str]]:
        prefix = self._node.get_namespace().rstrip("/") + "/"
        return {
            each.name.removeprefix(prefix): (each.level != each.OK, each.message)
            for _, report in self._heard["/diagnostics"]
            for each in report.status
        }

    def _listen(self, message_type: Any, topic: str) -> list[tuple[float, Any]]:
        heard = self._heard[topic]
        self._node.create_subscription(
            message_type, topic, lambda m: heard.append((time.monotonic(), m)), qos.BEST_EFFORT
        )
        return heard

    def _spin(self, seconds: float, is_done: Any = lambda: False) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end and not is_done():
            rclpy.spin_once(self._node, timeout_sec=0.05)

    def _parameters(self, nodes: set[str], seconds: float) -> dict[str, dict[str, object]]:
        names = ["use_sim_time", *DECLARED]
        answers: dict[str, Any] = {}
        clients = {n: self._node.create_client(GetParameters, f"{n}/get_parameters") for n in nodes}
        for _ in range(4):  # A request is lost if it comes before the node has found us.
            calls = {
                name: client.call_async(GetParameters.Request(names=names))
                for name, client in clients.items()
                if name not in answers and client.wait_for_service(seconds / 4)
            }
            self._spin(seconds / 4, lambda calls=calls: all(c.done() for c in calls.values()))
            answers |= {name: call.result().values for name, call in calls.items() if call.done()}
        return {
            node: {name: _value(value) for name, value in zip(names, values, strict=True)}
            for node, values in sorted(answers.items())
            if len(values) == len(names) and all(value.type for value in values)
        }

    def _endpoints(self, found: list[Any]) -> list[Endpoint]:
        return [
            Endpoint(
                each.node_name,
                each.node_name in NODES and each.node_namespace == self._node.get_namespace(),
                each.topic_type,
                each.qos_profile.reliability == ReliabilityPolicy.RELIABLE,
                each.qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL,
            )
            for each in found
            if each.node_name != self._node.get_name()
        ]


def _value(value: Any) -> object:
    if Parameter.Type(value.type).name == "BYTE_ARRAY":  # An empty list may come as this.
        return []
    return getattr(value, f"{Parameter.Type(value.type).name.lower()}_value")
