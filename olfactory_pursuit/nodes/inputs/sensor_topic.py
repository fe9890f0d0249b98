"""Readings from a topic, in whichever type its publisher uses."""

from collections.abc import Callable

from ...sensing.messages import reading_in
from ..common.pursuit_node import PursuitNode
from .any_type import AnyType

TYPES = (
    *(f"std_msgs/msg/{kind}" for kind in ("Float64", "Float32", "Bool")),
    "olfaction_msgs/msg/GasSensor",
)


class SensorTopic(AnyType):
    """Calls `on_reading(value, unit)` from the subscription. A Bool's value stays a bool."""

    def __init__(self, node: PursuitNode, on_reading: Callable[[float, str | None], None]) -> None:
        topic = node.settings.sensor.topic
        super().__init__(node, topic, TYPES, lambda m: on_reading(*reading_in(m)), node.driver_qos)
