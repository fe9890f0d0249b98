"""Keeps what a parent launch file sets for others away from our nodes. Only launch files use it.

launch has one table of configurations for all files, and Nav2's put `autostart: true` into it.
"""

import inspect
import os
from collections.abc import Mapping
from typing import Any

from launch.actions import IncludeLaunchDescription
from launch.utilities import normalize_to_list_of_substitutions, perform_substitutions
from launch_ros.actions import Node

from .arguments import meant_for_us


def arguments_of(launch_file: str, context: Any) -> dict[str, object]:
    """Call this while launch visits that file."""
    return meant_for_us(context.launch_configurations, _handed(launch_file, context), context.argv)


def _handed(launch_file: str, context: Any) -> list[str] | None:
    """The names in the include of this file, which `ros2 launch` makes of its command line.

    The context does not tell them. But launch visits by recursion, so that include is on the stack.
    """
    includes = [
        value
        for frame in inspect.stack(context=0)
        for value in frame.frame.f_locals.values()
        if isinstance(value, IncludeLaunchDescription)
    ]
    if not includes:
        return None
    included = includes[0].launch_description_source.location
    if os.path.realpath(included) != os.path.realpath(launch_file):
        return []
    names = (normalize_to_list_of_substitutions(name) for name, _ in includes[0].launch_arguments)
    return [perform_substitutions(context, name) for name in names]


class OwnNode(Node):
    """A node that starts with the configurations in `scope`, but for a parent's parameters.

    Those would come after the node's own, and overrule them. And by the time of a restart, the
    group that held a parent's remappings has ended.
    """

    def __init__(self, scope: Mapping[str, Any], **options: Any) -> None:
        super().__init__(**options)
        self._own_scope = {key: value for key, value in scope.items() if key != "global_params"}

    def execute(self, context: Any) -> Any:
        configurations, outer = context.launch_configurations, dict(context.launch_configurations)
        try:
            configurations.clear()
            configurations.update(self._own_scope)
            return super().execute(context)
        finally:
            configurations.clear()
            configurations.update(outer)
