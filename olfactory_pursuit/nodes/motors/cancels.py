"""Cancels an action's goal by its ID, which takes neither the action's type nor its client."""

from collections import deque
from typing import Any

from action_msgs.srv import CancelGoal
from rclpy.node import Node

_MOST_UNANSWERED = 100


class Cancels:
    def __init__(self, node: Node, action: str) -> None:
        """`action` is the name in full."""
        self._client = node.create_client(CancelGoal, f"{action}/_action/cancel_goal")
        self._requests: deque[Any] = deque()

    @property
    def is_ready(self) -> bool:
        return bool(self._client.service_is_ready())

    def send(self, goal: str) -> Any:
        """Returns the future of the answer."""
        request = CancelGoal.Request()
        request.goal_info.goal_id.uuid = list(bytes.fromhex(goal))
        if len(self._requests) == _MOST_UNANSWERED:  # rclpy would keep it for ever.
            self._client.remove_pending_request(self._requests.popleft())
        self._requests.append(self._client.call_async(request))
        return self._requests[-1]
