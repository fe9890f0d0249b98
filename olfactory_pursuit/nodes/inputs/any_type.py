"""A subscription in whichever of some types the topic's publisher uses."""

import importlib.util
from collections.abc import Callable, Sequence
from typing import Any

from rclpy.qos import DurabilityPolicy, ReliabilityPolicy

from ..common.pursuit_node import PursuitNode
from ..messages import qos

LOOK_SECONDS = 0.2


class AnyType:
    """It subscribes at once, in the first of `types`, and changes when it sees the publisher.

    A discovery server tells a node of a topic's publishers only once it has subscribed. With
    `may_latch`, it also takes the last message of a publisher that keeps one.
    """

    def __init__(
        self,
        node: PursuitNode,
        topic: str,
        types: Sequence[str],
        callback: Callable[[Any], None],
        profile: Any,
        may_latch: bool = False,
    ) -> None:
        self._node, self._topic, self._types, self._callback = node, topic, types, callback
        self._profile, self._may_latch = profile, may_latch
        self.awaited = topic
        """The topic, and what is wrong with its type, in words that follow "waiting for"."""
        self._subscribe(types[0], is_latched=False)
        node.every_real(LOOK_SECONDS, self._follow_publisher)

    def _subscribe(self, name: str, is_latched: bool) -> None:
        self._kind, profile = (name, is_latched), qos.LATCHED if is_latched else self._profile
        self._subscription = self._node.listen(
            _message_type(name), self._topic, self._callback, profile, needed=False
        )

    def _follow_publisher(self) -> None:
        offers = self._node.get_publishers_info_by_topic(self._subscription.topic_name)
        offered, self.awaited = {offer.topic_type for offer in offers}, self._topic
        if not offered:
            return
        name = next((name for name in (self._kind[0], *self._types) if name in offered), None)
        if name is None:
            known = " or ".join(each.rpartition("/")[2] for each in self._types)
            self._refuse(min(offered), f"publish a {known} there")
        elif importlib.util.find_spec(package := name.partition("/")[0]) is None:
            self._refuse(name, f"build {package}, source its workspace and restart")
        else:
            ours = (offer.qos_profile for offer in offers if offer.topic_type == name)
            is_latched = self._may_latch and all(map(_is_latched, ours))
            if (name, is_latched) != self._kind:
                # A process cannot hold one topic in two types, so the old one goes first.
                self._node.destroy_subscription(self._subscription)
                self._subscribe(name, is_latched)

    def _refuse(self, name: str, cure: str) -> None:
        self.awaited = f"{self._topic}, which carries {name}; {cure}"
        self._node.complain(f"waiting for {self.awaited}")


def _is_latched(profile: Any) -> bool:
    is_reliable = profile.reliability == ReliabilityPolicy.RELIABLE
    return bool(is_reliable and profile.durability == DurabilityPolicy.TRANSIENT_LOCAL)


def _message_type(name: str) -> Any:
    package, _, kind = name.split("/")
    return getattr(importlib.import_module(f"{package}.msg"), kind)
