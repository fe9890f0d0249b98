"""A real action server that treats goals as Nav2's SimpleActionServer and navigator do.

nav2_msgs has no wheel. Where it is missing, its two actions travel as test_msgs/NestedMessage, and
only the few lines of messages/actions.py that fill in the fields are replaced.
"""

import importlib.util
import math
from typing import Any

from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.task import Future

from olfactory_pursuit.model.pose import Pose
from olfactory_pursuit.nodes.messages import actions, codecs
from olfactory_pursuit.nodes.motors.cancels import Cancels

IS_INSTALLED = importlib.util.find_spec("nav2_msgs") is not None


def kind(name) -> Any:
    package, name = ("nav2_msgs", name) if IS_INSTALLED else ("test_msgs", "NestedMessage")
    return getattr(importlib.import_module(f"{package}.action"), name)


def use_stand_ins():
    if IS_INSTALLED:
        return

    def encode_goal(message):
        goal, pose = kind("").Goal(), codecs.decode_pose(message, message.header.frame_id, 0)
        fields = goal.nested_field
        fields.float64_value, fields.float32_value = pose.x, pose.y
        fields.int64_value, fields.uint64_value = round(pose.yaw * 1e9), pose.stamp
        return goal

    actions.navigate_to_pose = actions.wait = lambda: kind("")
    actions.encode_goal = encode_goal
    actions.decode_limit = lambda goal: goal.nested_field.float64_value
    actions.encode_feedback = lambda _: kind("").Feedback()
    actions.encode_result = lambda *_: kind("").Result()


def _pose_of(goal):
    if IS_INSTALLED:
        assert goal.pose.header.frame_id == "odom" and not goal.behavior_tree
        return codecs.decode_pose(goal.pose, "odom", 0)
    fields = goal.nested_field
    return Pose(
        fields.uint64_value, fields.float64_value, fields.float32_value, fields.int64_value * 1e-9
    )


class Nav2:
    """It carries the base to its goal at `speed`, and drives on until that ends or is cancelled.

    As in Nav2's trees, a goal that takes another's place is planned for only at the next of the
    plans that it makes every `ticks_per_plan`.
    """

    def __init__(self, base, speed=0.0, tolerance=0.02):
        self.base, self.speed, self.tolerance = base, speed, tolerance
        self.refuses = self.fails = lambda pose: False
        self.asked, self.endings = [], []
        self.ticks_per_plan, self._ticks, self._planned = 20, 0, None
        self.current = self._pending = None
        self._ends, node = {}, base.bench.node
        self._server = ActionServer(
            node,
            kind("NavigateToPose"),
            "navigate_to_pose",
            self._execute,
            goal_callback=self._on_goal,
            handle_accepted_callback=self._on_accepted,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self._cancels = Cancels(node, "/bench/navigate_to_pose")
        self.loop = node.create_timer(0.05, self._tick)

    @property
    def is_driving(self):
        return bool(self.current or self._pending)

    @property
    def goal(self):
        return self.current and _pose_of(self.current.request)

    def cancel_as_a_person(self, handle):
        self._cancels.send(bytes(handle.goal_id.uuid).hex())

    def _on_goal(self, goal):
        self.asked.append(_pose_of(goal))
        return GoalResponse.REJECT if self.refuses(self.asked[-1]) else GoalResponse.ACCEPT

    def _on_accepted(self, handle):
        self._ends[bytes(handle.goal_id.uuid)] = Future()
        handle.execute()
        if self.current is None:
            self.current, self._ticks = handle, 0
        else:
            self._end(self._pending)
            self._pending = handle

    async def _execute(self, handle):
        await self._ends[bytes(handle.goal_id.uuid)]
        return kind("NavigateToPose").Result()

    def _end(self, handle, how=None):
        if handle is not None:
            how = how or ("canceled" if handle.is_cancel_requested else "abort")
            getattr(handle, how)()
            self.endings.append(how)
            self._ends[bytes(handle.goal_id.uuid)].set_result(None)

    def _tick(self):
        if self.current is None:
            return
        if (self._pending or self.current).is_cancel_requested:
            self._end(self.current), self._end(self._pending)
            self.current = self._pending = None
            return
        if self._pending:
            self._end(self.current, "abort")
            self.current, self._pending = self._pending, None
        if self._ticks % self.ticks_per_plan == 0:
            self._planned = self.goal
        goal, pose, self._ticks = self._planned, self.base.pose, self._ticks + 1
        way = math.dist(goal[1:3], pose[1:3])
        if self.fails(self.goal) or way <= self.tolerance:
            self._end(self.current, "abort" if self.fails(self.goal) else "succeed")
            self.current = None
        else:
            share = min(self.speed * 0.05 / way, 1)
            x, y = pose.x + share * (goal.x - pose.x), pose.y + share * (goal.y - pose.y)
            self.base.pose = Pose(pose.stamp, x, y, goal.yaw if share else pose.yaw)
            self.current.publish_feedback(kind("NavigateToPose").Feedback())


class Tree:
    """Calls `pursue`, as a behaviour tree's Wait does."""

    def __init__(self, bench):
        self._bench, self._client = bench, ActionClient(bench.node, kind("Wait"), "pursue")

    def pursue(self, seconds=0):
        goal = kind("Wait").Goal()
        if IS_INSTALLED:
            goal.time.sec = seconds
        else:
            goal.nested_field.float64_value = float(seconds)
        self._bench.until(self._client.server_is_ready)
        return self._bench.result(self._client.send_goal_async(goal))

    def status(self, handle):
        return self._bench.result(handle.get_result_async()).status
