"""The publisher of velocity commands, in the type that the base subscribes to."""

from typing import Any

from geometry_msgs.msg import Twist, TwistStamped

from ...model.pose import Velocity
from ..common.peers import COMMAND_TYPES, is_onlooker
from ..common.pursuit_node import PursuitNode
from ..messages import codecs, qos


class Commands:
    def __init__(self, node: PursuitNode, topic: str, stamped: bool) -> None:
        self._node, self._topic, self.is_stamped = node, topic, stamped
        self._publisher = self._create()

    @property
    def topic(self) -> str:
        """In full, after any remapping."""
        return str(self._publisher.topic_name)

    def send(self, velocity: Velocity) -> None:
        message = codecs.encode_velocity(velocity)
        if self.is_stamped:
            stamped = codecs.header(self._node.now(), self._node.settings.pose.base_frame)
            message = TwistStamped(header=stamped, twist=message)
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
