"""The pursuit as the action `pursue`.

Its type is Nav2's Wait, whose goal is a length of time, so that the stock node of that name can
run it from a behaviour tree.
"""

from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future
from std_srvs.srv import Trigger

from ..common.pursuit_node import PursuitNode
from ..messages import actions
from .orders import Orders

TICK_SECONDS = 0.1


class PursuitAction:
    """A goal begins a new search. It succeeds at a capture, and is aborted by any other halt."""

    def __init__(self, node: PursuitNode, orders: Orders) -> None:
        self._node, self._orders = node, orders
        self._goal: Any = None
        self._ended = Future()
        self._began_at = 0.0
        self._reset = node.create_client(Trigger, "reset")
        self._server = ActionServer(
            node,
            actions.wait(),
            "pursue",
            self._execute,
            goal_callback=self._on_goal,
            handle_accepted_callback=self._begin,
            cancel_callback=self._on_cancel,
        )
        orders.listeners.append(self._on_orders)
        node.every_real(TICK_SECONDS, self._watch)

    @property
    def is_open(self) -> bool:
        return self._goal is not None

    def abort(self) -> None:
        if self.is_open and not self._ended.done():
            self._ended.set_result((self._orders.state, self._orders.halted_because or "stopped"))

    def _on_goal(self, _: Any) -> GoalResponse:
        if self.is_open or not self._reset.service_is_ready():
            cause = "another is under way" if self.is_open else "belief_filter is not running"
            self._node.complain(f"refused a goal on pursue: {cause}")
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT

    def _begin(self, goal: Any) -> None:
        self._goal, self._began_at, self._ended = goal, self._node.seconds(), Future()

        def start(_: Any) -> None:
            if self._goal is goal and not self._ended.done():
                self._orders.start()

        self._reset.call_async(Trigger.Request()).add_done_callback(start)
        goal.execute()

    def _on_cancel(self, _: Any) -> CancelResponse:
        self._orders.halt("stopped, because the action was cancelled")
        return CancelResponse.ACCEPT

    def _on_orders(self) -> None:
        if self._orders.halted_because:
            self.abort()

    def _watch(self) -> None:
        if not self.is_open or self._ended.done():
            return
        limit = actions.decode_limit(self._goal.request)
        left = limit - (self._node.seconds() - self._began_at)
        if limit > 0 and left <= 0:
            self._orders.halt(f"stopped, because the action's {limit:g} s have passed")
        else:
            self._goal.publish_feedback(actions.encode_feedback(max(left, 0)))

    async def _execute(self, goal: Any) -> Any:
        state, reason = await self._ended
        is_caught = state in ("found", "believed")
        if goal.is_cancel_requested:
            goal.canceled()
        elif is_caught:
            goal.succeed()
        else:
            goal.abort()
        self._goal, seconds = None, max(self._node.seconds() - self._began_at, 0)
        return actions.encode_result(seconds, "" if is_caught else reason)
