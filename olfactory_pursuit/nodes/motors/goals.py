"""A client of NavigateToPose that loses track of no goal.

It goes by Nav2's SimpleActionServer. That refuses goals while it is inactive, aborts a goal when
the next one takes its place, and, while a goal waits to take over, heeds only that one's cancel.
"""

import functools
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from rclpy.action import ActionClient
from unique_identifier_msgs.msg import UUID

from ...model.pose import Pose
from ..common.pursuit_node import PursuitNode
from ..messages import actions, codecs
from .cancels import Cancels

REPEAT_SECONDS = 0.2
# Nav2 sends feedback all the while. After so long without a word, it has been restarted.
LOST_SECONDS = 10.0
# A goal that arrives while Nav2 winds up a cancelled one is aborted with it.
WIND_UP_SECONDS = 1.0
_OUTCOMES = {GoalStatus.STATUS_SUCCEEDED: "succeeded", GoalStatus.STATUS_CANCELED: "cancelled"}
_NOT_THERE = (CancelGoal.Response.ERROR_UNKNOWN_GOAL_ID, CancelGoal.Response.ERROR_GOAL_TERMINATED)


@dataclass
class _Goal:
    replaces_another: bool
    id: str = field(default_factory=lambda: uuid.uuid4().hex)
    heard_at: float = field(default_factory=time.monotonic)
    is_accepted: bool = False
    cancelled_at: float | None = None


class Goals:
    """Calls `report` when `open` changes, and `on_end(outcome)` when the latest goal ends unasked.

    The outcome is succeeded, refused, aborted, cancelled (by another client), lost, or doubtful.
    That is the success of a goal that took another's place. Nav2's trees plan only once a second,
    and if they finish the old path before then, they report it as the new goal's success.
    """

    def __init__(
        self, node: PursuitNode, report: Callable[[], None], on_end: Callable[[str], None]
    ) -> None:
        self._node, self._report, self._on_end = node, report, on_end
        # Actions are not remapped as a whole, so one name in full serves the client and the guard.
        self.action = str(node.resolve_topic_name(node.settings.drive.action))
        self._client = ActionClient(node, actions.navigate_to_pose(), self.action)
        self._cancels = Cancels(node, self.action)
        self._open: dict[str, _Goal] = {}
        self._latest: _Goal | None = None
        self._repeated_at = 0.0

    @property
    def open(self) -> tuple[str, ...]:
        """The IDs of the goals that are not known to have ended."""
        return tuple(self._open)

    @property
    def has_server(self) -> bool:
        return bool(self._client.server_is_ready()) and self._cancels.is_ready

    @property
    def is_winding_up(self) -> bool:
        since = time.monotonic() - WIND_UP_SECONDS
        return any((goal.cancelled_at or since) > since for goal in self._open.values())

    def send(self, pose: Pose) -> None:
        goal = self._latest = _Goal(replaces_another=bool(self._open))
        self._open[goal.id] = goal
        self._report()
        # With no stamp, Nav2 takes the latest transform each time that it plans again.
        request = actions.encode_goal(codecs.encode_pose(pose._replace(stamp=0), self._node.frame))
        self._client.send_goal_async(
            request,
            feedback_callback=functools.partial(self._on_word, goal),
            goal_uuid=UUID(uuid=list(bytes.fromhex(goal.id))),
        ).add_done_callback(functools.partial(self._on_answer, goal))

    def cancel(self) -> None:
        self._latest = None
        for goal in self._open.values():
            if goal.cancelled_at is None:
                goal.cancelled_at = time.monotonic()
                self._cancel(goal)

    def watch(self) -> None:
        now = time.monotonic()
        if now - self._repeated_at < REPEAT_SECONDS:
            return
        self._repeated_at = now
        for goal in list(self._open.values()):
            if goal.cancelled_at is not None:
                self._cancel(goal)
                if now - goal.cancelled_at > WIND_UP_SECONDS:
                    self._node.complain(f"{self.action} has not confirmed that the robot stops")
            # An open goal may still be driven to, so one is given up only after it was cancelled.
            if now - goal.heard_at > LOST_SECONDS and goal is self._latest:
                self.cancel()
                self._on_end("lost")
            elif now - max(goal.heard_at, goal.cancelled_at or 0) > LOST_SECONDS:
                self._end(goal, "lost")

    def _cancel(self, goal: _Goal) -> None:
        was_accepted = goal.is_accepted  # Or the cancel may have overtaken the goal.

        def on_answer(future: Any) -> None:
            if was_accepted and future.result() and future.result().return_code in _NOT_THERE:
                self._end(goal, "lost")

        self._cancels.send(goal.id).add_done_callback(on_answer)

    def _on_word(self, goal: _Goal, _: Any) -> None:
        goal.heard_at = time.monotonic()

    def _on_answer(self, goal: _Goal, future: Any) -> None:
        handle = future.result()
        if not handle.accepted:
            self._end(goal, "refused")
            return
        goal.is_accepted, goal.heard_at = True, time.monotonic()
        handle.get_result_async().add_done_callback(
            lambda result: self._end(goal, _OUTCOMES.get(result.result().status, "aborted"))
        )
        if goal.cancelled_at is not None:
            self._open[goal.id] = goal  # Even if it had been given up.
            self._cancel(goal)

    def _end(self, goal: _Goal, outcome: str) -> None:
        self._open.pop(goal.id, None)
        if outcome == "succeeded" and goal.replaces_another:
            outcome = "doubtful"
        if goal is self._latest:
            self.cancel()  # After a refusal, the goal before it is still under way.
            self._on_end(outcome)
        self._report()
