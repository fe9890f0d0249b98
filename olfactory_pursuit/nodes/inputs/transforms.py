"""The robot's TF tree: in its own namespace, as Nav2 has it there, or else the global one."""

import time
from typing import Any
from weakref import WeakKeyDictionary

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time

_PROFILES = {
    "tf": QoSProfile(depth=100),
    "tf_static": QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL),
}
# The global tree may be another robot's, with the same frames. Our own gets this long to turn up.
HEAD_START_SECONDS = 1.0
_made: "WeakKeyDictionary[Node, Transforms | None]" = WeakKeyDictionary()


def transforms_of(node: Node) -> "Transforms | None":
    """A node's one listener. None where tf2_ros is not installed."""
    if node not in _made:
        try:
            _made[node] = Transforms(node)
        except ImportError:
            _made[node] = None
    return _made[node]


class Transforms:
    """tf2_ros's own listener knows only the global topics."""

    def __init__(self, node: Node) -> None:
        import tf2_ros
        from tf2_msgs.msg import TFMessage

        self._node, self._buffer, self._error = node, tf2_ros.Buffer(), tf2_ros.TransformException
        self._began_at = time.monotonic()
        self._own: dict[str, Any] = {}
        self._global: dict[str, Any] = {}
        for topic, profile in _PROFILES.items():
            self._own[topic] = node.create_subscription(
                TFMessage, topic, lambda message, t=topic: self._on_own(t, message), profile
            )
            if node.resolve_topic_name(f"/{topic}") != self._own[topic].topic_name:
                self._global[topic] = node.create_subscription(
                    TFMessage, f"/{topic}", lambda m, t=topic: self._on_global(t, m), profile
                )

    def find(self, parent: str, child: str) -> Any:
        """The latest TransformStamped, or None."""
        if self._global and time.monotonic() - self._began_at < HEAD_START_SECONDS:
            return None
        try:
            return self._buffer.lookup_transform(parent, child.lstrip("/"), Time())
        except self._error:
            return None

    def clear(self) -> None:
        self._buffer.clear()

    def keep_only_static(self) -> None:
        """The moving frames come hundreds of times a second, which is dear on a small computer."""
        for subscriptions in (self._own, self._global):
            if "tf" in subscriptions:
                self._node.destroy_subscription(subscriptions.pop("tf"))

    def _on_own(self, topic: str, message: Any) -> None:
        if topic in self._global:
            self._node.destroy_subscription(self._global.pop(topic))
            self.clear()
        self._add(topic, message)

    def _on_global(self, topic: str, message: Any) -> None:
        if topic in self._global and not self._node.count_publishers(self._own[topic].topic_name):
            self._add(topic, message)

    def _add(self, topic: str, message: Any) -> None:
        add = self._buffer.set_transform if topic == "tf" else self._buffer.set_transform_static
        for transform in message.transforms:
            add(transform, topic)
