"""The publisher of velocity commands, in the type that the base subscribes to."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped
from rclpy.node import Node

from ..common.peers import COMMAND_TYPES, is_onlooker
from ..messages import qos


class Commands:
    def __init__(self, node: Node, topic: str, stamped: bool, frame: str) -> None:
        self._node, self._topic, self.is_stamped, self.frame = node, topic, stamped, frame
        self._publisher = self._create()

    @property
    def topic(self) -> str:
        """In full, after any remapping."""
        return str(self._publisher.topic_name)

    @property
    def is_heard(self) -> bool:
        return bool(self._publisher.get_subscription_count())

    def send(self, forward: float, left: float, turn: float) -> None:
        message = Twist()
        message.linear.x, message.linear.y, message.angular.z = forward, left, turn
        if self.is_stamped:
            message = TwistStamped(twist=message)
            message.header.stamp = self._node.get_clock().now().to_msg()
            message.header.frame_id = self.frame
        self._publisher.publish(message)

    def use_stamps(self, stamped: bool) -> None:
        if stamped != self.is_stamped:
            # DDS lets a process have a topic in one type only, so the old publisher goes first.
            self._node.destroy_publisher(self._publisher)
            self.is_stamped = stamped
            self._publisher = self._create()

    def follow_base(self, may_switch: bool) -> str | None:
        """What is missing, in words that follow "waiting for"."""
        found = self._node.get_subscriptions_info_by_topic(self.topic)
        types = {each.topic_type for each in found if not is_onlooker(each.node_name)}
        if may_switch and types & set(COMMAND_TYPES.values()):
            self.use_stamps(COMMAND_TYPES["stamped"] in types)
        ours = COMMAND_TYPES["stamped" if self.is_stamped else "twist"]
        if ours in types:
            return None
        other = f" as {ours} and not {min(types)} (see cmd_vel_type)" if types else ""
        return f"a base that subscribes to {self._topic}{other}"

    def _create(self) -> Any:
        kind = TwistStamped if self.is_stamped else Twist
        return self._node.create_publisher(kind, self._topic, qos.RELIABLE)
