"""The settings as a node's ROS parameters."""

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node

from ...settings import DECLARED, Declaration, Settings, settings_from
from ...settings.declaration import ASSUME
from ...settings.kinds import Choices, Integer, Number

_ROS_OWN = ("use_sim_time", "start_type_description_service", "qos_overrides.")


def declare_settings(node: Node) -> Settings:
    """Check the parameters that the node was started with, and declare them all as read-only."""
    # rclpy has no public list of overrides, and would ignore a misspelt one or refuse 3 for 3.0.
    settings = settings_from(
        {
            key: parameter.value
            for key, parameter in node._parameter_overrides.items()
            if not key.startswith(_ROS_OWN)
        }
    )
    values, assumed = settings.to_dict(), settings.assumed().to_dict()
    for key, declaration in DECLARED.items():
        value = values[key] if key in values else assumed[key.removeprefix(ASSUME)]
        typed = list(value) if isinstance(value, tuple) else value
        node.declare_parameter(key, typed, _descriptor(declaration), ignore_override=True)
    return settings


def _descriptor(declaration: Declaration) -> ParameterDescriptor:
    kind, unit = declaration.kind, f" [{declaration.unit}]" if declaration.unit else ""
    descriptor = ParameterDescriptor(description=declaration.description + unit, read_only=True)
    if isinstance(kind, Integer):
        descriptor.integer_range = [IntegerRange(from_value=kind.low, to_value=kind.high)]
    elif isinstance(kind, Number):
        bounds = FloatingPointRange(from_value=float(kind.low), to_value=float(kind.high))
        descriptor.floating_point_range = [bounds]
    else:
        descriptor.additional_constraints = kind.allowed
        descriptor.dynamic_typing = isinstance(kind, Choices)  # An empty list has no type.
    return descriptor
